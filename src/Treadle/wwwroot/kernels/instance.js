// Runs a kernel's module on some memory. The page and the workers both use it, so it imports nothing.

export const STACK_BYTES = 1 << 20;
/** In a worker, this much below the stack holds the arguments of a call. */
export const FRAME_BYTES = 32;
export const PAGE_BYTES = 1 << 16;

// These are FaultCode's, in C#.
const STACK_OVERFLOW = 5;
export const OUT_OF_MEMORY = 6;
const TRAP = 15;

/** @typedef {(frame: number, bindings: number) => number} Run Returns 0, or a fault's code. It never throws. */

/** What all kernels on one thread share: a stack, and chunks of memory for the arrays that they create. */
export class Machine {
  /** The start and end of each chunk, in the order in which a call uses them. @type {[number, number][]} */
  chunks = [];

  /**
   * @param {WebAssembly.Memory} memory
   * @param {number} stack The address of STACK_BYTES bytes, a multiple of 16.
   * @param {(bytes: number) => number} allocate Returns a multiple of 16, or 0 if there is no room.
   */
  constructor(memory, stack, allocate) {
    this.memory = memory;
    this.stack = stack;
    this.allocate = allocate;
  }

  /**
   * @param {Uint8Array<ArrayBuffer>} bytes The module, which this may change.
   * @param {number} data Where its constants go.
   * @param {Record<string, Function>} [more] What a module with objects imports besides.
   * @returns {Run}
   */
  load(bytes, data, more) {
    if (!(this.memory.buffer instanceof ArrayBuffer)) markShared(bytes);
    const env = {
      memory: this.memory,
      data,
      ...more,
      stackLow: this.stack,
      stackHigh: this.stack + STACK_BYTES,
      fmod: (/** @type {number} */ x, /** @type {number} */ y) => x % y,
      scratch: (/** @type {number} */ end, /** @type {number} */ size) => this.#nextChunk(end, size),
    };
    const imports = /** @type {WebAssembly.Imports} */ (/** @type {unknown} */ ({ env, Math }));
    const run = /** @type {Run} */ (new WebAssembly.Instance(new WebAssembly.Module(bytes), imports).exports.run);
    return (frame, bindings) => {
      try {
        return run(frame, bindings);
      } catch (error) {
        // Engines disagree on the error for a full stack, but none uses RuntimeError.
        return error instanceof WebAssembly.RuntimeError ? TRAP : STACK_OVERFLOW;
      }
    };
  }

  /** @param {number} currentEnd @param {number} size */
  #nextChunk(currentEnd, size) {
    const { chunks } = this;
    const next = chunks.findIndex(([, end]) => end === currentEnd) + 1;
    const fitting = chunks.findIndex(([start, end], i) => i >= next && end - start >= size);
    let [chunk] = fitting < 0 ? [] : chunks.splice(fitting, 1);
    if (!chunk) {
      // Powers of two that grow, so that there are few chunks and a slightly larger request finds one that fits.
      let bytes = 2 ** Math.max(Math.ceil(Math.log2(size)), Math.min(18 + chunks.length, 26));
      const start =
        (bytes < 2 ** 30 && this.allocate(bytes)) || this.allocate((bytes = Math.ceil(size / PAGE_BYTES) * PAGE_BYTES));
      if (!start) return 0;
      new DataView(this.memory.buffer).setUint32(start, start + bytes, true);
      chunk = [start, start + bytes];
    }
    chunks.splice(next, 0, chunk);
    return chunk[0];
  }
}

/** Adds whole pages to a memory. Returns their address, or 0. @param {WebAssembly.Memory} memory @param {number} bytes */
export function grow(memory, bytes) {
  try {
    return memory.grow(Math.ceil(bytes / PAGE_BYTES)) * PAGE_BYTES;
  } catch {
    return 0;
  }
}

/**
 * Writes the addresses into a job's image.
 * @param {ArrayBufferLike} buffer @param {number} base The image's address.
 * @param {Int32Array} links Pairs of offsets in the image: where an address goes, and what it points at.
 */
export function link(buffer, base, links) {
  const view = new DataView(buffer);
  for (let i = 0; i < links.length; i += 2) view.setInt32(base + links[i], base + links[i + 1], true);
}

/** One build serves both kinds of memory. Its first import is the memory, whose flags differ by a bit. @param {Uint8Array} bytes */
function markShared(bytes) {
  let at = 9;
  const number = () => {
    let value = 0;
    for (let shift = 0, more = 0x80; more & 0x80; shift += 7) value |= ((more = bytes[at++]) & 0x7f) << shift;
    return value;
  };
  const typesLength = number();
  at += typesLength + 1;
  number();
  number();
  bytes[at + "\x03env\x06memory\x02".length] |= 2;
}
