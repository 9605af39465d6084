// Each contender resolves with its digests, joined by commas.
import * as hashWasm from "/node_modules/hash-wasm/dist/index.esm.js";

const creators = { md5: hashWasm.createMD5, sha1: hashWasm.createSHA1, sha256: hashWasm.createSHA256 };
const hashers = {};
const buffers = [];
let workers, npm, pool;

const hex = (bytes) => [...new Uint8Array(bytes)].map((byte) => byte.toString(16).padStart(2, "0")).join("");
const filesOf = (selector) => [...document.querySelector(selector).files];

/** Gives both sides the same random buffers, each in its own memory. */
export function fill(count, size) {
  const noise = crypto.getRandomValues(new Uint8Array(65521));
  while (buffers.length < count) {
    const buffer = new Uint8Array(size);
    for (let at = 0; at < size; at += noise.length) buffer.set(noise.subarray(0, size - at), at);
    buffer[0] = buffers.length;
    buffers.push(buffer);
    globalThis.bench.Add(buffer);
  }
}

export const one = (kind) => globalThis.bench.One(kind);
export const many = (kind, count) => globalThis.bench.Many(kind, count);
export const manyOnWorkers = () => globalThis.bench.ManyOnWorkers();
export const files = (selector) => globalThis.bench.Files(selector);

export async function loadNpm() {
  npm = { ...(await import("/npm/index.js")), ...(await import("/npm/sha1.js")), ...(await import("/npm/sha256.js")) };
  pool = new npm.Md5CalculatorPool(navigator.hardwareConcurrency);
}

export const npmOne = (kind) => npm[`${kind}Sync`](buffers[0]);
export const npmMany = () => npm.md5ManySync(buffers).join();
export const npmOnWorkers = async () => (await npm.md5Many(buffers)).join();
export const npmPool = async () => (await pool.calculateMd5Batch(buffers)).join();
export const npmFiles = async (selector) => (await npm.md5Many(filesOf(selector))).join();

export async function peer(kind, count) {
  const hasher = (hashers[kind] ??= await creators[kind]());
  return buffers
    .slice(0, count)
    .map((buffer) => hasher.init().update(buffer).digest())
    .join();
}

export const subtle = async (kind) => hex(await crypto.subtle.digest(kind.replace("sha", "SHA-"), buffers[0]));
export const spark = () => buffers.map(({ buffer }) => globalThis.SparkMD5.ArrayBuffer.hash(buffer)).join();

/** `way` is one of peer-worker.js's. The files are split between two workers. */
export async function peerFiles(selector, way, setting) {
  workers ??= [0, 1].map(() => new Worker("peer-worker.js", { type: "module" }));
  const all = filesOf(selector),
    half = Math.ceil(all.length / 2);
  const digests = await Promise.all(
    workers.map(
      (worker, i) =>
        new Promise((resolve) => {
          worker.onmessage = ({ data }) => resolve(data);
          worker.postMessage([way, all.slice(i * half, (i + 1) * half), setting]);
        }),
    ),
  );
  return digests.flat().join();
}
