// Copies a loop's results back to the caller. Only bytes that the loop changed are written, so that what the page or
// another loop wrote meanwhile stays.

/** `before` is absent where every byte is a result. @typedef {{ address: number, before?: Uint8Array, after: Uint8Array }} Change */

const PIECE_BYTES = 1 << 20;
const SLICE_MS = 8;

/** Returns a promise only if it takes long enough to give the page a turn. @param {Change[]} changes @param {() => Uint8Array} heap @returns {Promise<void> | undefined} */
export function copyBack(changes, heap, index = 0, done = 0) {
  for (const started = changes.length && performance.now(); index < changes.length; index++, done = 0) {
    const { address, before, after } = changes[index];
    for (; done < after.length; done += PIECE_BYTES) {
      if ((done > 0 || index % 64 === 63) && performance.now() > started + SLICE_MS) return nextTask().then(() => copyBack(changes, heap, index, done));
      const piece = after.subarray(done, done + PIECE_BYTES);
      if (before) merge(heap().subarray(address + done), before.subarray(done), piece);
      else heap().set(piece, address + done);
    }
  }
  return undefined;
}

/** @param {Uint8Array} target @param {Uint8Array} before @param {Uint8Array} after */
function merge(target, before, after) {
  const count = (target.byteOffset | before.byteOffset | after.byteOffset) % 4 === 0 ? after.length >> 2 : 0;
  if (count > 0) {
    const [now, old, fresh] = [target, before, after].map((bytes) => new Int32Array(bytes.buffer, bytes.byteOffset, count));
    for (let i = 0; i < count; i++) {
      const was = old[i], is = fresh[i];
      if (now[i] === was) now[i] = is;
      else if (is !== was) mergeBytes(target, before, after, 4 * i, 4 * i + 4);
    }
  }
  mergeBytes(target, before, after, 4 * count, after.length);
}

/** @param {Uint8Array} target @param {Uint8Array} before @param {Uint8Array} after @param {number} from @param {number} to */
function mergeBytes(target, before, after, from, to) {
  for (let i = from; i < to; i++) if (after[i] !== before[i]) target[i] = after[i];
}

/** Unlike a timer, a message is not held back in a hidden tab. @returns {Promise<void>} */
export function nextTask() {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}
