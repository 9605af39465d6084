// JxlDecoder's side of decoder.js. A view of .NET's memory lasts only as long as a call, hence the steps.
import { decode } from "./decoder.js";

/** @typedef {{ slice(): Uint8Array<ArrayBuffer>, set(source: Uint8Array): void }} MemoryView */
/** @typedef {{ stop: AbortController, outcome?: Promise<string | null>, width?: number, height?: number, bytes?: Uint8Array }} Job */

/** @param {MemoryView} file */
export function start(file) {
  /** @type {Job} */
  const job = { stop: new AbortController() };
  job.outcome = decode(file.slice(), "pixels", job.stop.signal).then(
    (picture) => {
      Object.assign(job, picture);
      return null;
    },
    (error) => `${error.name}:${error.message}`,
  );
  return job;
}

/** Resolves with null, or with "kind:cause". @param {Job} job */
export const finish = (job) => job.outcome;

/** @param {Job} job */
export const cancel = (job) => job.stop.abort();

/** @param {Job} job @param {MemoryView} destination */
export const copyPixels = (job, destination) => destination.set(/** @type {Uint8Array} */ (job.bytes));
