// Under `dotnet watch`, repeats in workers the edits that the page has taken. Nothing loads this file otherwise.

/** The edits since this runtime started, each as JSON. The SDK's agent fetches the earlier ones itself. @type {string[]} */
export const edits = [];

/** Starts recording edits, and resolves with a function that tells whether there has been any, now or earlier. */
export async function recordEdits() {
  // The SDK's initializer may set its function before or after this runs.
  const page = /** @type {any} */ (globalThis);
  const hooks = ((page.Blazor ??= {})._internal ??= {});
  let apply = hooks.applyHotReloadDeltas;
  const record = (/** @type {unknown} */ deltas, /** @type {number} */ level) => {
    edits.push(JSON.stringify(deltas));
    return apply(deltas, level);
  };
  Object.defineProperty(hooks, "applyHotReloadDeltas", {
    get: () => apply && record,
    set(value) {
      apply = value;
    },
    configurable: true,
  });
  const earlier = await fetch("/_framework/blazor-hotreload")
    .then((response) => response.json())
    .catch(() => []);
  return () => earlier.length + edits.length > 0;
}

/** Resolves with the function that applies an edit in a worker. @param {import("./runtime.js").Runtime} runtime @param {string} loader */
export async function acceptEdits(runtime, loader) {
  const agent = (await runtime.getAssemblyExports("Microsoft.DotNet.HotReload.WebAssembly.Browser")).Microsoft.DotNet
    .HotReload.WebAssembly.Browser.WebAssemblyHotReload;
  // Earlier edits must find the app's assembly loaded, as they do on the page.
  await runtime.getAssemblyExports(runtime.getConfig().mainAssemblyName);
  await agent.InitializeAsync(new URL("..", loader).href);
  return (/** @type {string} */ edit) => {
    edits.push(edit);
    agent.ApplyHotReloadDeltas(edit, 0);
  };
}
