// The first module of every worker. It gives one of Node's threads the two globals that a web worker's script expects.
const builtIn = (/** @type {string} */ name) => Reflect.get(globalThis, "process")?.getBuiltinModule?.(name);
const port = builtIn("node:worker_threads")?.parentPort;
if (port) {
  Object.defineProperty(globalThis, "self", { value: port, configurable: true });
  if (!globalThis.navigator)
    Object.assign(globalThis, { navigator: { hardwareConcurrency: builtIn("node:os").availableParallelism() } });
}

export {};
