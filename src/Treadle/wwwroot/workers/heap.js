// Moves packets between .NET's memory and messages; the other half is Heap.cs.

/** A packet's bytes, then its blocks. Blocks are transferred; small things are cheaper to copy. @typedef {Uint8Array<ArrayBuffer>[]} Parts */

/** @type {() => Uint8Array<ArrayBuffer>} */
let memory;
/** @type {Parts} */
let blocks = [];
/** @type {Parts | undefined} */
let incoming;

/** @param {import("./runtime.js").Runtime} runtime */
export function connectHeap(runtime) {
  // The view is fetched for each copy, since growing the memory detaches it.
  memory = runtime.localHeapViewU8;
  runtime.setModuleImports("treadle/workers/heap", {
    put(/** @type {number} */ index, /** @type {number} */ address, /** @type {number} */ length) {
      blocks.length = index;
      blocks.push(copyOut(address, length));
    },
    take: (/** @type {number} */ part, /** @type {number} */ address) =>
      memory().set(/** @type {Parts} */ (incoming)[part], address >>> 0),
    // A blob takes the place of a block. It has no `length`, so it is posted as a handle and not transferred.
    putBlob(/** @type {number} */ index, /** @type {any} */ blob) {
      blocks.length = index;
      blocks.push(blob);
    },
    takeBlob: (/** @type {number} */ index) => incoming?.[index + 1],
    /** @param {Blob} blob @param {number} from @param {number} length @param {number} address */
    readBlob(blob, from, length, address) {
      // @ts-expect-error Only workers have FileReaderSync, and these files are checked against a page's types.
      const bytes = new Uint8Array(new globalThis.FileReaderSync().readAsArrayBuffer(blob.slice(from, from + length)));
      memory().set(bytes, address >>> 0);
      return bytes.length;
    },
  });
}

/** @param {number} address @param {number} length */
const copyOut = (address, length) => memory().slice(address >>> 0, (address >>> 0) + length);

/** Completes the packet whose blocks C# has just put. @param {number} address @param {number} length @returns {Parts} */
export function pack(address, length) {
  const parts = [copyOut(address, length), ...blocks];
  blocks = [];
  return parts;
}

/** @param {Parts} parts */
export const transferOf = (parts) => parts.filter((part) => part.length >= 16384).map((part) => part.buffer);

/**
 * Lets C# take a packet for the length of one call of its listener.
 * @param {(kind: number, id: number, length: number) => void} listener @param {number} kind @param {number} id @param {Parts} [parts]
 */
export function offer(listener, kind, id, parts) {
  const outer = incoming;
  incoming = parts;
  try {
    listener(kind, id, parts?.[0].length ?? 0);
  } finally {
    incoming = outer;
  }
}
