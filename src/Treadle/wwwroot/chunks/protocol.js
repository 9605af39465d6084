// What a session (session.js) and its worker (lanes.js) say to each other. Only types live here, so nothing loads this file.
//
// The page deals out inputs. The worker reads a blob itself, and asks the page for each chunk of any other source.
// A request is answered once, or its input is dropped; after either, the page no longer writes to that buffer.

/**
 * A kernel with what it captured. Inputs that have the same program object share calls of the kernel.
 * @typedef {object} Program
 * @property {{ bytes: Uint8Array<ArrayBuffer>, dataSize: number }} kernel
 * @property {number} stateSize
 * @property {Uint8Array} [image] As in kernels/loop.js. A kernel that captures nothing needs none.
 * @property {Int32Array} [links]
 */

/** @typedef {{ id: number, program: number, priority: number, seed?: Uint8Array, blob?: Blob, size?: number, small: boolean }} Dealt */

/**
 * @typedef {object} ToWorker
 * @property {[id: number, kernel: Program["kernel"]][]} kernels Those that are new to the worker.
 * @property {[id: number, program?: Omit<Program, "kernel"> & { kernel: number }][]} programs An id alone is to be forgotten.
 * @property {Dealt[]} inputs
 * @property {[id: number, length: number, buffer?: ArrayBuffer][]} answers
 * @property {number[]} drops
 */

/** Why an input failed: a fault's code, or what the browser said about a read. @typedef {number | string} Failure */

/**
 * @typedef {object} ToPage
 * @property {[id: number, offset: number, into: number | ArrayBuffer][]} requests A number is an address in the worker's shared memory.
 * @property {[id: number, bytes: number, outcome?: Uint8Array | Failure][]} news How far inputs have come. An outcome ends one.
 * @property {number} bufferBytes
 */

export {};
