// .NET loads this initializer before the app's first line of C#, on the page and in workers.

/** @param {import("./workers/runtime.js").Runtime} runtime */
export function onRuntimeReady(runtime) {
  runtime.setModuleImports("treadle/kernels", {});
  runtime.setModuleImports("treadle/workers", workerImports(runtime));
}

/** What `WorkerPool` needs before its first call. The rest is loaded then, so that it does not delay the app's start. @param {import("./workers/runtime.js").Runtime} runtime */
function workerImports(runtime) {
  let attempts = 0;
  return {
    cores: () => navigator.hardwareConcurrency || 2,
    resolve: (/** @type {string} */ url) => import.meta.resolve(new URL(url, globalThis.document?.baseURI ?? new URL("../..", import.meta.url)).href),
    async load(/** @type {number} */ timeout, /** @type {(error: string | null) => void} */ loaded) {
      // A browser remembers a failed import, so another try needs another URL.
      const url = import.meta.resolve("./workers/page.js") + (attempts++ ? `?try=${attempts}` : "");
      let timer, error = null;
      try {
        const late = new Promise((_, reject) => { timer = setTimeout(reject, timeout, `Nothing came for ${timeout} ms.`); });
        (await Promise.race([import(url), late])).connect(runtime, import.meta.url);
      } catch (reason) {
        error = `start:${url}, or a module that it imports, could not be loaded. ${reason}`;
      }
      clearTimeout(timer);
      loaded(error);
    },
  };
}
