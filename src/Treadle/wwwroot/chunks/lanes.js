// The worker's end of a session. Each input reads one chunk ahead; whatever chunks are ready go to the kernel together,
// so that lanes fill by themselves as soon as computing is slower than reading.
import { grow } from "../kernels/instance.js";
import { BlobReader, canReuseBuffers } from "./blobs.js";
import { Buffers, STAGGER } from "./buffers.js";
import { Runner } from "./runner.js";

/** Chromium takes about a millisecond to open a blob, but far less to move on to a blob's next part. */
const FILES_PER_BLOB = 64;
const NEWS_MS = 25;

/** @typedef {import("./buffers.js").Buffer} Buffer */

/**
 * @typedef {object} Progress
 * @property {import("./runner.js").Program} code
 * @property {Uint8Array} state
 * @property {number} done Bytes.
 * @property {number} [fault]
 * @property {boolean} [dropped]
 * @property {Promise<void>} [consumed] Settles when the kernel has had the chunk that is waiting for it.
 * @property {(answer: [number, ArrayBuffer?]) => void} [answer]
 * @typedef {import("./protocol.js").Dealt & Progress} Input
 */

/** @type {Runner} */
let runner;
/** @type {Buffers} */
let buffers;
let chunkBytes = 0;
/** @type {import("../pool/serve.js").Running} */
let task;
/** @type {Map<number, import("./runner.js").Program>} */
const programs = new Map();
/** @type {Map<number, Input>} */
const inputs = new Map();
/** @type {(import("./runner.js").Chunk & { input: Input, release: () => void })[]} */
let ready = [];
/** @type {import("./protocol.js").ToPage["requests"]} */
const requests = [];
/** @type {import("./protocol.js").ToPage["news"]} */
const news = [];
let newsAt = 0,
  stepping = false;

// Reads can settle without a turn of the event loop, so each step takes one: messages must get through.
const { port1: turns, port2: askForTurn } = new MessageChannel();

function stepSoon() {
  if (!stepping) askForTurn.postMessage(0);
  stepping = true;
}

function step() {
  stepping = false;
  report();
  if (ready.length === 0) return;
  const { code, priority } = ready.reduce((best, chunk) =>
    chunk.input.priority > best.input.priority ? chunk : best,
  ).input;
  const batch = ready.filter(({ input }) => input.code === code && input.priority === priority);
  ready = ready.filter((chunk) => !batch.includes(chunk));
  const live = batch.filter(({ input }) => !input.dropped);
  // After a fault each chunk runs alone, so that only the input at fault fails.
  if (live.length > 0 && runner.run(code, live))
    for (const chunk of live) chunk.input.fault = runner.run(code, [chunk]);
  for (const { input, length, release } of batch) {
    input.done += length;
    release();
  }
  stepSoon();
}

function report() {
  if (performance.now() >= newsAt) {
    newsAt = performance.now() + NEWS_MS;
    news.unshift(
      ...[...inputs.values()].flatMap(({ id, done }) => (done ? [/** @type {[number, number]} */ ([id, done])] : [])),
    );
  }
  if (requests.length + news.length === 0) return;
  const transfer = requests.flatMap(([, , into]) => (typeof into === "number" ? [] : into));
  task.send({ requests: requests.splice(0), news: news.splice(0), bufferBytes: buffers.bytes }, transfer);
}

/** @param {Input} input @param {import("./protocol.js").Failure} [failure] */
async function finish(input, failure) {
  await input.consumed;
  if (inputs.delete(input.id)) news.push([input.id, input.done, input.fault || failure || input.state]);
  stepSoon();
}

/** @param {Input} input */
function drop(input) {
  inputs.delete(input.id);
  input.dropped = true;
  input.answer?.([0]);
}

/**
 * Reads an input to its end, and queues its chunks for the kernel. Resolves with false if the input no longer needed them.
 * @param {Input} input @param {(buffer: Buffer, offset: number) => Promise<number>} fill Resolves with the chunk's length.
 */
async function feed(input, fill) {
  await input.consumed;
  input.done = input.fault = 0;
  input.state.fill(0).set(input.seed ?? []);
  for (let offset = 0; ;) {
    const buffer = await buffers.take(input.priority);
    let queued = false;
    try {
      if (input.dropped) return false;
      const length = await fill(buffer, offset);
      await input.consumed;
      if (input.dropped || input.fault) return false;
      const last = length < chunkBytes || (offset += length) === input.size;
      input.consumed = new Promise((resolve) => {
        ready.push({
          input,
          state: input.state,
          address: buffer.address,
          length,
          last,
          release: () => resolve(buffers.give(buffer)),
        });
      });
      queued = true;
      stepSoon();
      if (last) return true;
    } finally {
      if (!queued) buffers.give(buffer);
    }
  }
}

/** @param {Input} input */
async function readFromPage(input) {
  await feed(input, async (buffer, offset) => {
    requests.push([input.id, offset, runner.shared ? buffer.address : buffer.takeTwin()]);
    stepSoon();
    /** @type {[number, ArrayBuffer?]} */
    const [length, twin] = await new Promise((resolve) => {
      input.answer = resolve;
    });
    if (twin) new Uint8Array(runner.memory.buffer).set(new Uint8Array((buffer.twin = twin), 0, length), buffer.address);
    return length;
  });
  finish(input);
}

/** Reads blobs as one. None is trusted until all have had the expected length; if anything is amiss, each is read alone. @param {Input[]} group */
async function readBlobs(group) {
  const blobs = group.map((input) => /** @type {Blob} */ (input.blob));
  let reader,
    failure,
    whole = true;
  try {
    const source = (reader = new BlobReader(group.length > 1 ? new Blob(blobs) : blobs[0]));
    for (const input of group) {
      whole &&= await feed(input, async (buffer, offset) => {
        const bytes = await source.read(Math.min(chunkBytes, /** @type {number} */ (input.size) - offset), buffer);
        new Uint8Array(runner.memory.buffer).set(bytes, buffer.address);
        return bytes.length;
      });
    }
    if (whole) await source.end();
  } catch (error) {
    failure = `It may be a folder, or have been changed or removed since it was picked; pick it again. (${error})`;
  }
  reader?.close();
  for (const input of group) {
    if (group.length === 1 || (whole && !failure)) finish(input, failure);
    else if (!input.dropped) readBlobs([input]);
  }
}

/** @param {import("./protocol.js").ToWorker} message */
function receive(message) {
  for (const [id, kernel] of message.kernels) runner.load(id, kernel);
  for (const [id, program] of message.programs) {
    if (program) programs.set(id, program);
    else programs.delete(id);
  }
  for (const [id, length, twin] of message.answers) inputs.get(id)?.answer?.([length, twin]);
  for (const input of message.drops.flatMap((id) => inputs.get(id) ?? [])) drop(input);

  /** @type {Input[][]} */
  const groups = [];
  for (const dealt of message.inputs) {
    const code = /** @type {import("./runner.js").Program} */ (programs.get(dealt.program));
    const input = { ...dealt, code, state: new Uint8Array(code.stateSize), done: 0 };
    const group = groups.at(-1);
    inputs.set(input.id, input);
    if (!input.blob) readFromPage(input);
    else if (
      canReuseBuffers &&
      input.small &&
      group?.[0].small &&
      group[0].priority === input.priority &&
      group.length < FILES_PER_BLOB
    )
      group.push(input);
    else groups.push([input]);
  }
  groups.forEach(readBlobs);
}

/** @type {import("../pool/serve.js").Handlers} */
export const handlers = {
  /** @param {{ chunkBytes: number, buffers: number, memory?: WebAssembly.Memory }} init */
  start(init) {
    runner = new Runner(init.memory);
    chunkBytes = init.chunkBytes;
    const address = grow(runner.memory, init.buffers * (chunkBytes + STAGGER));
    if (!address) throw new Error("There is no memory for its buffers.");
    buffers = new Buffers(address, chunkBytes, init.buffers);
    turns.onmessage = step;
  },

  run: (_, running) =>
    new Promise((resolve) => {
      task = running;
      task.onMessage = receive;
      task.onCancel = () => {
        inputs.forEach(drop);
        programs.clear();
        resolve(undefined);
      };
    }),
};
