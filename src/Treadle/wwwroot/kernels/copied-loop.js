// A loop without shared memory. Each worker gets a copy of the image, asks the page for ranges, and returns what it changed.
import { Loop, READ } from "./loop.js";
import { copyBack } from "./merge.js";

/** Copying more than this for each of many workers in one go would be a long task. */
const PACED_BYTES = 1 << 20;

/** Buffers of earlier loops, until they are collected: the first use of a new one costs more than filling it. @type {WeakRef<ArrayBuffer>[]} */
const spare = [];

/** Bytes with any content. @param {number} size */
function takeBuffer(size) {
  for (let buffer; spare.length > 0;) {
    if ((buffer = spare.pop()?.deref()) && buffer.byteLength >= size) return new Uint8Array(buffer, 0, size);
  }
  return new Uint8Array(size);
}

export class CopiedLoop extends Loop {
  #image = new Uint8Array(0);
  #next = this.job.from;
  /** @type {import("./merge.js").Change[]} */
  #changes = [];
  /** @type {Uint8Array<ArrayBuffer>[]} */
  #returned = [];

  prepare() {
    const { job } = this;
    // An atomic operation on a copy would not be seen by the other workers.
    if (job.kernel.usesAtomics) this.workers = 1;
    try {
      this.#image = takeBuffer(job.size);
    } catch {
      return false;
    }
    this.copyIn(this.#image, 0);
    this.paced = job.size > PACED_BYTES;
    return true;
  }

  /** @param {number} _ @param {Transferable[]} transfer */
  describe(_, transfer) {
    const { regions, links } = this.job;
    const image = takeBuffer(this.#image.length);
    image.set(this.#image);
    transfer.push(image.buffer);
    const written = regions.filter((_, i) => regions[i | 3] !== READ);
    return { image, links, written, range: this.#deal(1) };
  }

  /** @param {number} wanted @param {import("../pool/task.js").Task} task */
  receive(wanted, task) {
    task.send(this.#deal(wanted));
  }

  /** @param {{ pieces: number[], image: Uint8Array<ArrayBuffer> }} reply Each piece is an address in the heap, an offset in the image, a length and a grain. */
  accept({ pieces, image }) {
    this.#returned.push(image);
    for (let i = 0; i < pieces.length; i += 4) {
      const [address, offset, length, grain] = pieces.slice(i, i + 4);
      this.#changes.push({
        address,
        grain,
        before: this.#image.subarray(offset, offset + length),
        after: image.subarray(offset, offset + length),
      });
    }
  }

  finish() {
    const release = () => [this.#image, ...this.#returned].forEach(({ buffer }) => spare.push(new WeakRef(buffer)));
    const copying = copyBack(this.#changes, this.job.heap);
    return copying ? copying.then(release) : release();
  }

  /** Ranges shrink toward the end, so that the workers finish together. @param {number} wanted @returns {[number, number] | undefined} */
  #deal(wanted) {
    const { from, to } = this.job;
    const left = to - this.#next;
    if (left === 0 || this.stopped) return undefined;
    const most = this.workers === 1 ? left : Math.ceil(Math.min(left / 4, (to - from) / 16) / this.workers);
    return [this.#next, (this.#next += Math.min(wanted, most))];
  }
}
