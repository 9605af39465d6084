// Runs a ParallelKernel job on the light workers. It stands in for LoopRunner and JobImage, with JavaScript's objects for .NET's.
import { OUT_OF_MEMORY } from "../../../Treadle/wwwroot/kernels/instance.js";
import { CHANGED, READ } from "../../../Treadle/wwwroot/kernels/loop.js";
import { KernelPool } from "../../../Treadle/wwwroot/kernels/pool.js";
import { fault } from "../errors.js";
import { decode, once } from "../kernels/call.js";
import { ARRAY_DATA, bytesOf, Space } from "../kernels/space.js";
import { poolOptions } from "../workers/start.js";

/** @typedef {import("../kernels/values.js").Type} Type */
/** @typedef {{ target: unknown, shape?: Type, method: number }} Delegate */

const BINDINGS = 16;
const MOST_BYTES = 0x7f00_0000;
/** Typed arrays go after everything else. Until its size is known, their addresses count from here. */
const LATER = 2 ** 32;

const align = (/** @type {number} */ size) => Math.ceil(size / 16) * 16;

/** Only the small things are written here. The pool copies typed arrays straight from the caller's memory. */
class Image extends Space {
  size = 0;
  arraysSize = 0;
  /** @type {number[]} */
  values = [];
  /** @type {number[]} */
  links = [];

  /** @param {number} size */
  reserve(size) {
    const address = this.size;
    if ((this.size += align(size || 1)) > this.view.byteLength) {
      const larger = new Uint8Array(2 * this.size);
      larger.set(bytesOf(this.view));
      this.view = new DataView(larger.buffer);
    }
    return address;
  }

  /** @param {Uint8Array} bytes */
  admit(bytes) {
    return LATER + (this.arraysSize += ARRAY_DATA + align(bytes.length)) - align(bytes.length);
  }

  /** @param {number} at @param {number} value */
  setInt(at, value) {
    if (at < LATER) super.setInt(at, value);
    else this.values.push(at, value);
  }

  /** @param {number} at @param {number} target */
  link(at, target) {
    this.links.push(at, target);
  }

  describe() {
    const size = this.size + this.arraysSize;
    if (size > MOST_BYTES) throw fault(OUT_OF_MEMORY);
    const offset = (/** @type {number} */ at) => (at < LATER ? at : at - LATER + this.size);
    const pieces = [
      { bytes: bytesOf(this.view).subarray(0, this.size), address: 0, written: this.afterwards.length > 0 },
      ...this.placed,
    ]
      .filter(({ bytes }) => bytes.length > 0)
      .map((piece) => ({ ...piece, address: offset(piece.address) }));

    // The pool knows one heap. Here an address in it is an offset in the image, and leads to the piece that lies there.
    function subarray(/** @type {number} */ start, end = Infinity) {
      let low = 0;
      for (let high = pieces.length; high - low > 1;) {
        const middle = (low + high) >> 1;
        if (pieces[middle].address <= start) low = middle;
        else high = middle;
      }
      return pieces[low].bytes.subarray(start - pieces[low].address, end - pieces[low].address);
    }
    const heap = /** @type {Uint8Array} */ ({ subarray, set: (bytes, at = 0) => subarray(at).set(bytes) });
    return {
      size,
      regions: Int32Array.from(
        pieces.flatMap(({ bytes, address, written }) => [address, bytes.length, address, written ? CHANGED : READ]),
      ),
      values: Int32Array.from(this.values, offset),
      links: Int32Array.from(this.links, offset),
      heap: () => heap,
    };
  }
}

/** A job's kernel finds a delegate's target in the delegate's place. @type {Type} */
export const delegate = {
  size: 4,
  check: (value) => value,
  write: (space, at, /** @type {Delegate} */ { shape, target }) =>
    shape ? shape.write(space, at, target, true) : space.setInt(at, 1),
  read: (_, __, old) => old,
};

/**
 * @param {() => import("../workers/start.js").Script} script
 * @param {() => [number, Record<string, number>, import("../kernels/call.js").Compiled][]} list Each job's class, the methods behind its delegates, and its kernel.
 */
export function jobRunner(script, list) {
  const pool = once(() => new KernelPool(poolOptions(script())));
  const known = once(() =>
    list().map(([type, methods, compiled]) => ({
      type,
      methods: Object.entries(methods),
      compiled,
      kernel: once(() => ({
        bytes: decode(compiled.code),
        dataSize: compiled.dataSize,
        usesAtomics: Boolean(compiled.usesAtomics),
      })),
    })),
  );

  /** @param {any} job @param {number} from @param {number} to @param {AbortSignal | null} signal @returns {Promise<void>} */
  const run = (job, from, to, signal) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      if (from >= to) return resolve();
      const found = known().find(
        ({ type, methods }) => type === job.$ && methods.every(([key, method]) => job[key].method === method),
      );
      if (!found) throw new Error("This loop's lambda was not compiled. Write it at the call of ParallelKernel.");
      const { parameters, bindings, uses, thrown } = found.compiled;

      const image = Object.assign(new Image(), { uses });
      const bound = bindings();
      image.reserve(BINDINGS + 4 * bound.length);
      bound.forEach((binding, i) =>
        typeof binding === "number"
          ? image.setInt(BINDINGS + 4 * i, binding)
          : binding[0].box.write(image, BINDINGS + 4 * i, binding[0], binding[1]),
      );
      parameters[0][0].write(image, 0, job, false);

      const cancel = () => loop.cancel();
      const loop = pool().start({ kernel: found.kernel(), from, to, ...image.describe() }, (error, code) => {
        signal?.removeEventListener("abort", cancel);
        for (const read of image.afterwards) read();
        if (code) reject(fault(code, thrown));
        else if (error) reject(signal?.aborted ? signal.reason : error);
        else resolve();
      });
      signal?.addEventListener("abort", cancel);
    });

  return { run, workers: () => pool().core.maxWorkers, warmUp: () => pool().core.warmUp() };
}
