/// <reference path="./modules.d.ts" />
// The functions that each algorithm has. The state's layout is HashState.cs's.
import openReader from "treadle:chunks";

const STATE_BYTES = 112,
  OPEN = 40;
/** As many as the widest kernel has lanes. */
export const LANES = 16;
/** What is copied to the kernel's memory at a time, so that it is still in the cache when it is hashed. */
const STEP_BYTES = 512 << 10;
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

/** @typedef {ReturnType<typeof openReader>} Reader */
/** @typedef {{ signal?: AbortSignal, priority?: number, onProgress?: (bytesDone: number, bytesTotal: number) => void }} Options */

/** @type {Reader | undefined} */
let shared;

/** @param {unknown} data */
function bytesOf(data) {
  if (typeof data === "string") return new TextEncoder().encode(data);
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  const kind = Object.prototype.toString.call(data).slice(8, -1);
  if (kind.endsWith("ArrayBuffer")) return new Uint8Array(/** @type {ArrayBuffer} */ (data));
  throw new TypeError(
    `The data must be a string, an ArrayBuffer, a typed array or, for the async functions, a Blob. It is ${kind}.`,
  );
}

/** @param {unknown} data */
export const sourceOf = (data) => (data instanceof Blob ? data : bytesOf(data));

/** @param {Blob | Uint8Array} source */
export const sizeOf = (source) => (source instanceof Blob ? source.size : source.length);

/** @param {Iterable<unknown>} inputs */
export function listOf(inputs) {
  if (typeof inputs !== "object" || !inputs?.[Symbol.iterator] || ArrayBuffer.isView(inputs))
    throw new TypeError("The inputs must be an array or a FileList.");
  return [...inputs];
}

/**
 * @param {number} size The digest's.
 * @param {(states: Uint8Array, chunks: Uint8Array[]) => void} append @param {() => { bytes: Uint8Array<ArrayBuffer>, dataSize: number }} kernel
 */
export function algorithm(size, append, kernel) {
  /** Calls that have the same program share SIMD lanes. @type {Parameters<Reader["read"]>[0]["program"] | undefined} */
  let program;

  /** @param {Uint8Array} states */
  function hex(states, at = 0) {
    let text = "";
    for (let i = 0; i < size; i++) text += HEX[states[at + i]];
    return text;
  }

  /** @param {Iterable<unknown>} inputs */
  function manySync(inputs) {
    // The longest go first, so that none of them is left to run alone at the end.
    const waiting = listOf(inputs)
      .map((data, index) => ({ rest: bytesOf(data), index }))
      .sort((a, b) => a.rest.length - b.rest.length);
    /** @type {string[]} */
    const digests = new Array(waiting.length);
    const states = new Uint8Array(STATE_BYTES * Math.min(LANES, waiting.length));
    for (const running = waiting.splice(-LANES); running.length > 0;) {
      const step = Math.floor(STEP_BYTES / running.length / 64) * 64;
      running.forEach(({ rest }, lane) => {
        states[lane * STATE_BYTES + OPEN] = Number(rest.length > step);
      });
      append(
        states,
        running.map(({ rest }) => (rest.length > step ? rest.subarray(0, step) : rest)),
      );
      for (let lane = running.length - 1; lane >= 0; lane--) {
        const input = running[lane],
          at = lane * STATE_BYTES;
        if (input.rest.length > step) {
          input.rest = input.rest.subarray(step);
          continue;
        }
        digests[input.index] = hex(states, at);
        if (waiting.length > 0) {
          states.fill(0, at, at + STATE_BYTES);
          running[lane] = /** @type {typeof input} */ (waiting.pop());
        } else {
          states.copyWithin(at, at + STATE_BYTES);
          running.splice(lane, 1);
        }
      }
    }
    return digests;
  }

  /** Starts a hash that takes its data in parts, on this thread. */
  function start() {
    const state = new Uint8Array(STATE_BYTES);
    state[OPEN] = 1;
    return {
      /** @param {unknown} data */
      update(data) {
        const bytes = bytesOf(data);
        for (let at = 0; at < bytes.length; at += STEP_BYTES) append(state, [bytes.subarray(at, at + STEP_BYTES)]);
      },
      finish() {
        state[OPEN] = 0;
        append(state, [new Uint8Array(0)]);
        return hex(state);
      },
    };
  }

  /** @param {Reader} reader @param {(Blob | Uint8Array)[]} sources @param {Options} options */
  async function read(reader, sources, { signal, priority, onProgress }) {
    if (onProgress !== undefined && typeof onProgress !== "function")
      throw new TypeError("onProgress must be a function.");
    signal?.throwIfAborted();
    const total = sources.reduce((sum, source) => sum + sizeOf(source), 0);
    const stop = new AbortController(),
      abort = () => stop.abort(signal?.reason);
    signal?.addEventListener("abort", abort);
    const report =
      onProgress &&
      ((/** @type {number} */ done) => {
        try {
          onProgress(done, total);
        } catch (error) {
          queueMicrotask(() => stop.abort(error));
        }
      });
    try {
      const outcomes = await reader.read(
        { program: (program ??= { kernel: kernel(), stateSize: STATE_BYTES }), sources, priority, onProgress: report },
        stop.signal,
      );
      return outcomes.map((outcome, i) => {
        if (!(outcome instanceof Error)) return hex(outcome);
        throw new Error(
          `${/** @type {File} */ (sources[i]).name ?? `Input ${i}`} could not be read. ${outcome.message}`,
          { cause: outcome },
        );
      });
    } catch (error) {
      throw stop.signal.aborted ? stop.signal.reason : error;
    } finally {
      signal?.removeEventListener("abort", abort);
    }
  }

  /** @param {Iterable<unknown>} inputs @param {Options} [options] */
  const many = async (inputs, options = {}) => read((shared ??= openReader({})), listOf(inputs).map(sourceOf), options);

  return {
    read,
    start,
    many,
    manySync,
    one: async (/** @type {unknown} */ data, /** @type {Options | undefined} */ options) =>
      (await many([data], options))[0],
    oneSync: (/** @type {unknown} */ data) => manySync([data])[0],
  };
}
