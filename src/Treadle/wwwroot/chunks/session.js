// The page's end of one task that lasts for as long as its worker has inputs.
import { PoolError } from "../pool/pool.js";

/** @typedef {import("./reader.js").Input} Input */

/** A worker has room for 16 long inputs of one priority, which fills its lanes, or for more short ones. */
export const WEIGHT = { smallBlob: 1, oneChunk: 6, long: 12 };
const ROOM = 16 * WEIGHT.long;

/** @type {WeakMap<object, number>} */
const ids = new WeakMap();
let lastId = 0;
const idOf = (/** @type {object} */ thing) => ids.get(thing) ?? (ids.set(thing, ++lastId), lastId);

/** @returns {import("./protocol.js").ToWorker} */
const emptyMessage = () => ({ kernels: [], programs: [], inputs: [], answers: [], drops: [] });

/** Opening an input costs about as much as 64 KiB. One of unknown size is taken to be large. @param {Input} input */
const costOf = (input) => (input.size ?? 2 ** 28) + 2 ** 16;

export class Session {
  /** @type {Map<number, Input>} */
  inputs = new Map();
  bytes = 0;
  failed = false;

  /** The room that is taken, by priority. @type {Map<number, number>} */
  #taken = new Map();
  /** How many inputs use each program. @type {Map<import("./protocol.js").Program, number>} */
  #programs = new Map();
  #message = emptyMessage();
  #task;
  #chunkBytes;
  #changed;

  /** @param {import("../pool/pool.js").Pool} pool @param {number} chunkBytes @param {() => void} changed Asks for more inputs, and a flush. */
  constructor(pool, chunkBytes, changed) {
    this.#chunkBytes = chunkBytes;
    this.#changed = changed;
    this.#task = pool.submit(
      { build: () => changed(), onMessage: (message) => this.#receive(message) },
      (error, _, { worker }) => {
        this.failed = true;
        // A worker that failed in its own script may hold half a state.
        if (error && worker && !worker.gone) pool.remove(worker, new PoolError("lost", error.message));
        for (const input of this.inputs.values()) input.abort(/** @type {Error} */ (error));
      },
    );
  }

  /** Inputs of a lower priority take no room from this one. @param {Input} input */
  hasRoom({ priority, weight }) {
    for (const [other, taken] of this.#taken) if (other >= priority) weight += taken;
    return weight <= ROOM;
  }

  /** @param {Input} input */
  add(input) {
    const {
      order: id,
      priority,
      source,
      size,
      request: { program, seed },
    } = input;
    input.session = this;
    this.inputs.set(id, input);
    if (this.#count(input, 1) === 1)
      this.#message.programs.push([idOf(program), { ...program, kernel: idOf(program.kernel) }]);
    this.#message.inputs.push({
      id,
      program: idOf(program),
      priority,
      seed,
      size,
      blob: source instanceof Blob ? source : undefined,
      small: input.weight === WEIGHT.smallBlob,
    });
  }

  /** @param {Input} input */
  drop(input) {
    this.#remove(input);
    const unsent = this.#message.inputs.findIndex(({ id }) => id === input.order);
    if (unsent < 0) this.#message.drops.push(input.order);
    else this.#message.inputs.splice(unsent, 1);
  }

  flush() {
    const { worker } = this.#task;
    const message = this.#message;
    if (!worker || Object.values(message).every((list) => list.length === 0)) return;
    this.#message = emptyMessage();
    /** @type {Set<object>} */
    const known = (worker.state.kernels ??= new Set());
    for (const { kernel } of this.#programs.keys()) {
      if (!known.has(kernel) && known.add(kernel)) message.kernels.push([idOf(kernel), kernel]);
    }
    this.#task.send(
      message,
      message.answers.flatMap(([, , buffer]) => buffer ?? []),
    );
  }

  /** Frees the worker. If its kernel never returns, the pool replaces it. */
  close() {
    this.#task.cancel();
  }

  /** @param {Input} input @param {1 | -1} sign @returns {number} How many inputs now use its program. */
  #count(input, sign) {
    /** @type {<K>(sums: Map<K, number>, key: K, more: number) => number} */
    const add = (sums, key, more) => {
      const sum = (sums.get(key) ?? 0) + more;
      if (sum === 0) sums.delete(key);
      else sums.set(key, sum);
      return sum;
    };
    this.bytes += sign * costOf(input);
    add(this.#taken, input.priority, sign * input.weight);
    return add(this.#programs, input.request.program, sign);
  }

  /** @param {Input} input */
  #remove(input) {
    input.session = undefined;
    this.inputs.delete(input.order);
    if (this.#count(input, -1) === 0) this.#message.programs.push([idOf(input.request.program)]);
    this.#changed();
  }

  /** @param {import("./protocol.js").ToPage} message */
  #receive({ requests, news, bufferBytes }) {
    /** @type {import("../pool/worker.js").PoolWorker} */ (this.#task.worker).state.bufferBytes = bufferBytes;
    for (const request of requests) this.#answer(...request);
    this.flush();
    for (const [id, bytes, outcome] of news) {
      const input = this.inputs.get(id);
      if (!input) continue;
      if (outcome !== undefined) this.#remove(input);
      input.advance(
        bytes,
        typeof outcome === "string"
          ? new Error(outcome)
          : typeof outcome === "number"
            ? Object.assign(new Error(`The kernel failed with fault ${outcome}.`), { fault: outcome })
            : outcome,
      );
    }
  }

  /** @param {number} id @param {number} offset @param {number | ArrayBuffer} into */
  async #answer(id, offset, into) {
    const input = this.inputs.get(id);
    if (!input) return;
    try {
      const length = Math.min(this.#chunkBytes, (input.size ?? Infinity) - offset);
      let bytes = /** @type {import("./reader.js").Supplier} */ (input.source).read(offset, length);
      if (!(bytes instanceof Uint8Array)) bytes = await bytes;
      if (!input.session) return;
      if (bytes.length < length && input.size !== undefined)
        throw new Error(`It ended after ${offset + bytes.length} of its ${input.size} bytes.`);
      const shared = typeof into === "number";
      const memory = this.#task.worker?.state.memory;
      // The worker has grown its memory, and this thread may not have noticed yet.
      if (shared && memory.buffer.byteLength < into + length) memory.grow(0);
      new Uint8Array(shared ? memory.buffer : into, shared ? into : 0, length).set(bytes);
      this.#message.answers.push([id, bytes.length, shared ? undefined : into]);
      this.#changed();
    } catch (error) {
      if (!input.session) return;
      this.drop(input);
      input.advance(0, error instanceof Error ? error : new Error(String(error)));
    }
  }
}
