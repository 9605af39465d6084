// What Kernels/Chunks/ChunkHost.cs imports: chunk readers, on .NET's memory.
import { readPlan } from "../kernels/dotnet.js";
import { describe } from "../pool/pool.js";
import { ChunkReader } from "./reader.js";

/** @typedef {import("./protocol.js").Program} Program */

// These are ChunkHost's, in C#.
const PROGRESS = 0,
  PULL = 1,
  FAILED = 2,
  ENDED = 3;
const BLOB = -1,
  STREAM = -2;

/** @typedef {(call: number, text: string | null) => void} Listener */

/** @param {() => Uint8Array<ArrayBuffer>} heap @param {Listener} listener @param {number} numbers The address of four doubles for the listener: a kind, and its details. */
export function chunkImports(heap, listener, numbers) {
  /** @type {Map<number, ChunkReader>} */
  const readers = new Map();
  /** The last program of each kernel, by its module's address. @type {Map<number, Program>} */
  const programs = new Map();
  /** @type {Map<number, { stop: AbortController, pulls: Map<number, (bytes: Uint8Array | Promise<never>) => void> }>} */
  const calls = new Map();

  /** @param {number} call @param {number[]} values @param {string | null} [text] */
  function tell(call, values, text = null) {
    new Float64Array(heap().buffer, numbers, 4).set(values);
    listener(call, text);
  }

  /** Calls whose kernel and captures are the same get one program, and so share lanes. @param {number} address @param {number} stateSize */
  function programAt(address, stateSize) {
    const { buffer } = heap();
    const { module, moduleSize, dataSize, size, regions, values, links } = readPlan(buffer, address);
    const image = new Uint8Array(size),
      view = new DataView(image.buffer);
    for (let i = 0; i < regions.length; i += 4)
      image.set(new Uint8Array(buffer, regions[i], regions[i + 1]), regions[i + 2]);
    for (let i = 0; i < values.length; i += 2) view.setInt32(values[i], values[i + 1], true);

    const same = (/** @type {Uint8Array | Int32Array} */ a, /** @type {Uint8Array | Int32Array | undefined} */ b) =>
      a.length === b?.length && a.every((value, i) => value === b[i]);
    const last = programs.get(module);
    if (last && same(image, last.image) && same(links, last.links)) return last;
    const program = {
      kernel: last?.kernel ?? { bytes: heap().slice(module, module + moduleSize), dataSize },
      stateSize,
      image,
      links,
    };
    // Comparing and keeping a large image would cost more than sharing lanes gains.
    programs.set(module, size <= 1 << 16 ? program : { kernel: program.kernel, stateSize });
    return program;
  }

  return {
    /** @param {number} id @param {number} maxWorkers @param {number} maxBufferBytes */
    open(id, maxWorkers, maxBufferBytes) {
      readers.set(id, new ChunkReader({ url: import.meta.resolve("./worker.js"), maxWorkers, maxBufferBytes }));
    },

    close(/** @type {number} */ id) {
      readers.get(id)?.dispose();
      readers.delete(id);
    },

    status: (/** @type {number} */ id) => Object.values(readers.get(id)?.status() ?? [0, 0, 0, 0]),

    /**
     * @param {number} reader @param {number} id @param {number} description Of the numbers that JobImage writes.
     * @param {number} states Each holds the seed, and gets a result. @param {number} stateSize
     * @param {number[]} table Threes: an address, BLOB or STREAM; an offset; and a length, which is -1 for all that there is.
     * @param {Blob[]} blobs @param {number} priority @param {boolean} reports
     */
    start(reader, id, description, states, stateSize, table, blobs, priority, reports) {
      const call = { stop: new AbortController(), pulls: new Map() };
      let nextBlob = 0;
      const sources = Array.from({ length: table.length / 3 }, (_, index) => {
        const [where, from, size] = table.slice(3 * index, 3 * index + 3);
        if (where === BLOB) return size < 0 ? blobs[nextBlob++] : blobs[nextBlob++].slice(from, from + size);
        /** @type {import("./reader.js").Supplier["read"]} */
        const read =
          where !== STREAM
            ? (offset, length) => heap().subarray(where + offset, where + offset + length)
            : (offset, length) =>
                new Promise((resolve) => {
                  call.pulls.set(index, resolve);
                  tell(id, [PULL, index, offset, length]);
                });
        return { size: size < 0 ? undefined : size, read };
      });

      const onProgress = reports
        ? (/** @type {number} */ bytes, /** @type {number} */ ended) => tell(id, [PROGRESS, ended, bytes])
        : undefined;
      const request = {
        program: programAt(description, stateSize),
        seed: heap().slice(states, states + stateSize),
        sources,
        priority,
        onProgress,
      };
      calls.set(id, call);
      /** @type {ChunkReader} */ (readers.get(reader))
        .read(request, call.stop.signal)
        .then((outcomes) => {
          outcomes.forEach((outcome, index) => {
            if (outcome instanceof Error) tell(id, [FAILED, index, outcome.fault ?? 0], outcome.message);
            else heap().set(outcome, states + index * stateSize);
          });
          return null;
        }, describe)
        .then((error) => {
          calls.delete(id);
          tell(id, [ENDED], error);
        });
    },

    /** Answers a PULL. A length of -1 fails the source. @param {number} id @param {number} index @param {number} address @param {number} length */
    supply(id, index, address, length) {
      // A view could be detached before the promise's reaction runs.
      calls.get(id)?.pulls.get(index)?.(
        length < 0 ? Promise.reject(new Error()) : heap().slice(address, address + length),
      );
    },

    cancel: (/** @type {number} */ id) => calls.get(id)?.stop.abort(),

    /** For kernels that run as C#. @param {Blob} blob @param {number} from @param {number} length @param {number} address */
    async readBlob(blob, from, length, address) {
      const bytes = new Uint8Array(await (blob.size === 0 ? blob : blob.slice(from, from + length)).arrayBuffer());
      heap().set(bytes.subarray(0, length), address);
      return bytes.length;
    },
  };
}
