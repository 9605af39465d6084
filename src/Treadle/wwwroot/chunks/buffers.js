// A worker's fixed set of chunk buffers.

/** Buffers whose addresses differ by a power of two would compete for the same cache lines. */
export const STAGGER = 192;

export class Buffer {
  /** What a read fills before the bytes are copied to `address`. It is away during the read. @type {ArrayBuffer | undefined} */
  twin;
  hasTwin = false;
  used = false;

  /** @param {number} address In the kernel's memory. @param {number} size */
  constructor(address, size) {
    this.address = address;
    this.size = size;
  }

  takeTwin() {
    const twin = this.twin ?? new ArrayBuffer(this.size);
    this.twin = undefined;
    this.hasTwin = true;
    return twin;
  }
}

export class Buffers {
  #all;
  #free;
  /** @type {{ priority: number, resolve: (buffer: Buffer) => void }[]} */
  #waiting = [];

  /** @param {number} address @param {number} size @param {number} count */
  constructor(address, size, count) {
    this.#all = Array.from({ length: count }, (_, i) => new Buffer(address + i * (size + STAGGER), size));
    this.#free = [...this.#all];
  }

  /** A buffer that was never used has no pages behind it. */
  get bytes() {
    return this.#all.reduce((sum, { size, used, hasTwin }) => sum + (used ? size : 0) + (hasTwin ? size : 0), 0);
  }

  /** @param {number} priority @returns {Buffer | Promise<Buffer>} */
  take(priority) {
    const buffer = this.#free.pop();
    if (buffer) buffer.used = true;
    return (
      buffer ??
      new Promise((resolve) => {
        let place = this.#waiting.length;
        while (place > 0 && this.#waiting[place - 1].priority < priority) place--;
        this.#waiting.splice(place, 0, { priority, resolve });
      })
    );
  }

  /** @param {Buffer} buffer */
  give(buffer) {
    const next = this.#waiting.shift();
    if (next) next.resolve(buffer);
    else this.#free.push(buffer);
  }
}
