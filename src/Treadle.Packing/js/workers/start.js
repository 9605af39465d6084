// Starts a package's workers: under any bundler or none, from any origin, and in Node.
import { startScript } from "../../../Treadle/wwwroot/pool/script.js";

/** Node's modules are asked for at run time, so that a browser build has nothing to resolve. @param {string} name @returns {any} */
export const builtIn = (name) => Reflect.get(globalThis, "process")?.getBuiltinModule?.(name);

/** @returns {number} */
export const cores = () => globalThis.navigator?.hardwareConcurrency || builtIn("node:os")?.availableParallelism() || 2;

/** A worker's script. It can be posted. @typedef {{ url: string, options?: WorkerOptions }} Script */

/**
 * Bundlers follow a worker only when it is written as `new Worker(new URL(...))`, and none tells where it has put it.
 * So that expression is run once, on a stand-in that only notes its arguments.
 * @param {() => unknown} construct @returns {Script}
 */
export function locate(construct) {
  const real = Object.getOwnPropertyDescriptor(globalThis, "Worker");
  const value = function (/** @type {URL | string} */ url, /** @type {WorkerOptions} */ options) {
    return {
      url: new URL(url, globalThis.document?.baseURI ?? (url instanceof URL ? undefined : globalThis.location?.href))
        .href,
      options,
    };
  };
  Object.defineProperty(globalThis, "Worker", { value, configurable: true });
  try {
    return /** @type {Script} */ (construct());
  } finally {
    if (real) Object.defineProperty(globalThis, "Worker", real);
    else Reflect.deleteProperty(globalThis, "Worker");
  }
}

/** @param {string} url @param {any} threads @returns {import("../../../Treadle/wwwroot/pool/worker.js").Thread} */
function startThread(url, threads) {
  if (!threads) throw new Error("There are no workers here. Node needs version 20.16 or later.");
  // The flags of the main script, such as --input-type, need not suit a worker.
  const thread = new threads.Worker(new URL(url), { execArgv: [] });
  thread.addEventListener = (/** @type {string} */ _, /** @type {(event: { message: string }) => void} */ listener) => {
    thread
      .on("error", listener)
      .on("exit", (/** @type {number} */ code) => listener({ message: `It exited with code ${code}.` }));
  };
  return thread;
}

/** The options of a `Pool` that say how its workers start. @param {Script} script */
export function poolOptions({ url, options }) {
  // Before the pool makes its ports: Deno's let the process end only once this module is loaded.
  const threads = builtIn("node:worker_threads");
  const create = () => {
    if (!globalThis.Worker || (url.startsWith("file:") && !globalThis.document && threads))
      return startThread(url, threads);
    return new URL(url).origin === globalThis.origin ? new Worker(url, options) : startScript(url);
  };
  return { url, create, maxWorkers: cores() };
}
