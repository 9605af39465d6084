// Reads a blob from start to end, in a worker.

/** WebKit has no BYOB reader for blobs. Its plain stream would load a whole file, however slowly that is consumed. */
export const canReuseBuffers = (() => {
  try {
    new Blob().stream().getReader({ mode: "byob" }).cancel();
    return true;
  } catch {
    return false;
  }
})();

const CHANGED = "Its length is not what it was.";
const LONG_READ = 8 << 20;
const STALL_MS = 2000;

export class BlobReader {
  #blob;
  /** @type {ReadableStreamBYOBReader | undefined} */
  #stream;
  #offset = 0;

  /** @param {Blob} blob */
  constructor(blob) {
    this.#blob = blob;
    this.#stream = canReuseBuffers ? blob.stream().getReader({ mode: "byob" }) : undefined;
  }

  /** Gives exactly `length` bytes. @param {number} length @param {import("./buffers.js").Buffer} buffer Lends its twin. */
  async read(length, buffer) {
    const start = this.#offset;
    this.#offset += length;
    let twin = this.#stream && buffer.takeTwin();
    for (let filled = 0; twin && filled < length;) {
      const part = await this.#next(new Uint8Array(twin, filled, length - filled));
      if (part?.length === 0) throw new Error(CHANGED);
      twin = part?.buffer;
      filled += part?.length ?? 0;
    }
    if (twin) return new Uint8Array((buffer.twin = twin), 0, length);

    // An empty slice would succeed even if the file were gone.
    const bytes = new Uint8Array(
      await (length === 0 ? this.#blob : this.#blob.slice(start, start + length)).arrayBuffer(),
    );
    if (bytes.length !== length) throw new Error(CHANGED);
    buffer.hasTwin = true;
    return bytes;
  }

  /**
   * Chromium's stream of a blob sometimes falls silent for good. This then gives undefined, and slices take over.
   * @param {Uint8Array<ArrayBuffer>} view @returns {Promise<Uint8Array<ArrayBuffer> | undefined>} Empty at the end.
   */
  async #next(view) {
    // Cancelling ends the read that is waiting.
    const timer = setTimeout(() => this.close(), STALL_MS);
    try {
      // @ts-expect-error TypeScript does not know `min` yet. A browser that does not either comes round again.
      const result = await this.#stream?.read(view, { min: view.length });
      return this.#stream && (result?.value ?? new Uint8Array(0));
    } finally {
      clearTimeout(timer);
    }
  }

  /** Checks that nothing is left. A file that has changed may say so only now. */
  async end() {
    if (this.#stream && (await this.#next(new Uint8Array(1)))?.length) throw new Error(CHANGED);
    // A browser compares a file's time only when it opens it, so one that took a while to read is opened again.
    if (this.#blob.size >= LONG_READ) await this.#blob.slice(0, 1).arrayBuffer();
  }

  close() {
    this.#stream?.cancel().catch(() => {});
    this.#stream = undefined;
  }
}
