// Starts an app's .NET runtime in a worker, without its Main. Knows nothing of what is called there afterwards.

/**
 * The part of .NET's `RuntimeAPI` that workers use.
 * @typedef {object} Runtime
 * @property {(name: string, imports: object) => void} setModuleImports
 * @property {(assembly: string) => Promise<any>} getAssemblyExports
 * @property {() => any} getConfig
 * @property {() => Uint8Array<ArrayBuffer>} localHeapViewU8
 * @property {any} Module
 */

/**
 * What a worker must know of an app. It can be posted.
 * @typedef {object} App
 * @property {string} loader The absolute URL of dotnet.js.
 * @property {string[]} initializers The URLs of the modules whose `onRuntimeReady` is to run. The app's own list is ignored.
 * @property {string} [build] The hash of the app's resources; a worker that finds another refuses to start.
 * @property {object} [config] Settings of .NET's loader.
 */

/** What this worker was started with, for workers of its own. @type {App | undefined} */
let inherited;

/** Whether the app runs under `dotnet watch`. @param {Runtime} runtime */
export function isWatched(runtime) {
  const { environmentVariables, resources } = runtime.getConfig();
  return (
    Boolean(environmentVariables.__ASPNETCORE_BROWSER_TOOLS) &&
    resources.assembly.some((/** @type {any} */ each) => each.name.startsWith("Microsoft.DotNet.HotReload.WebAssembly"))
  );
}

/** Describes the app that `runtime` runs. @param {Runtime} runtime @param {string} ownInitializer @returns {App} */
export function describeApp(runtime, ownInitializer) {
  if (inherited) return inherited;
  const { resources, environmentVariables, applicationCulture, applicationEnvironment, debugLevel } =
    runtime.getConfig();
  // A worker sees no import map, so it needs the fingerprinted URL that the page came to.
  const loader =
    runtime.Module.mainScriptUrlOrBlob ??
    import.meta.resolve(new URL("dotnet.js", resources.jsModuleRuntime[0].resolvedUrl).href);
  const willing = [...(resources.modulesAfterConfigLoaded ?? []), ...(resources.modulesAfterRuntimeReady ?? [])]
    .filter((module) => module.moduleExports?.runsInTreadleWorkers)
    .map((module) => import.meta.resolve(new URL(module.name, loader).href));
  return {
    loader,
    initializers: [...new Set([ownInitializer, ...willing])],
    build: resources.hash,
    config: { environmentVariables, applicationCulture, applicationEnvironment, debugLevel },
  };
}

/** The part of .NET's configuration that reports its end. @param {import("../pool/serve.js").Link} link */
export function crashHooks(link) {
  const onExit = (/** @type {number} */ code) => link.crash(`.NET exited with code ${code}.`);
  return {
    onAbort: (/** @type {unknown} */ reason) =>
      link.crash(`.NET aborted. ${/** @type {Error} */ (reason)?.message ?? (reason || "The console tells why.")}`),
    onExit,
    // Emscripten's way out. If .NET catches the usual error for code 0, it starts a clean-up that never returns.
    quit(/** @type {number} */ code, /** @type {unknown} */ error) {
      if (code !== 0) throw error;
      onExit(code);
      throw new Error(".NET exited with code 0.");
    },
  };
}

/** @param {App} app @param {import("../pool/serve.js").Link} link @returns {Promise<Runtime>} */
export async function startRuntime(app, link) {
  inherited = app;
  /** What has been asked for and has not come yet, oldest first. @type {Set<string>} */
  const pending = new Set();
  let reported = 0;
  function progress(/** @type {boolean} */ always) {
    if (!always && performance.now() < reported + 200) return;
    reported = performance.now();
    link.loading([...pending][0] ?? app.loader);
  }

  /** @template T @param {string} url @param {() => Promise<T>} load @returns {Promise<T>} */
  async function watch(url, load) {
    pending.add(url);
    progress(pending.size === 1);
    try {
      const loaded = await load();
      const wasBlamed = pending.values().next().value === url;
      pending.delete(url);
      progress(wasBlamed);
      return loaded;
    } catch (error) {
      link.crash(`${url} could not be loaded: ${/** @type {Error} */ (error).message}`);
      // The pool now ends this worker. .NET's own retries and console errors would add nothing.
      return new Promise(() => {});
    }
  }

  const load = (/** @type {string} */ url) =>
    watch(url, () => import(/* webpackIgnore: true */ /* @vite-ignore */ url));
  // Unless it is told so, the loader takes a worker that listens to messages for one of its own threads, and waits for ever.
  Object.assign(globalThis, { dotnetSidecar: true });
  const initializers = Promise.all(app.initializers.map(load));
  const { dotnet } = await load(app.loader);
  const runtime = await dotnet
    .withConfig({
      ...app.config,
      resources: { modulesAfterConfigLoaded: undefined, modulesAfterRuntimeReady: undefined },
    })
    .withModuleConfig({
      ...crashHooks(link),
      onConfigLoaded(/** @type {any} */ config) {
        const { resources } = config;
        if (app.build && resources.hash !== app.build)
          throw new Error(`${app.loader} is of another build of the app than the page runs. Reload the page.`);
        // The page may load these at any time, and then send a call that needs them.
        resources.assembly.push(...(resources.lazyAssembly?.splice(0) ?? []));
        config.loadAllSatelliteResources = true;
        for (const module of [...resources.jsModuleRuntime, ...resources.jsModuleNative])
          module.moduleExports ??= load(new URL(module.name, app.loader).href);
      },
    })
    .withResourceLoader(
      (
        /** @type {string} */ type,
        /** @type {string} */ name,
        /** @type {string} */ url,
        /** @type {string} */ integrity,
      ) =>
        type === "dotnetjs" || type === "manifest" || !url.startsWith("http")
          ? undefined
          : watch(url, () => download(url, type, integrity, () => progress(false))),
    )
    .create();
  await Promise.all((await initializers).map((module) => module.onRuntimeReady?.(runtime)));
  return runtime;
}

/**
 * `fetch` with `integrity` is silent until the last byte, so a slow link would look like a dead one.
 * @param {string} url @param {string} type @param {string} integrity @param {() => void} onProgress
 */
export async function download(url, type, integrity, onProgress) {
  // The page has just loaded the same files. A stale copy fails the check, and is fetched again.
  for (const cache of /** @type {RequestCache[]} */ (
    integrity && crypto.subtle ? ["force-cache", "reload"] : ["no-cache"]
  )) {
    const response = await fetch(url, { cache, credentials: type === "configuration" ? "include" : "same-origin" });
    const mediaType = response.headers.get("Content-Type") ?? "";
    const problem = !response.ok
      ? `it answered with status ${response.status}.`
      : mediaType.startsWith("text/html")
        ? "it was served as an HTML page. Is the file missing from the server?"
        : "";
    const bytes = problem ? undefined : await readAll(response, onProgress);
    if (bytes && (await matches(bytes, integrity))) {
      return type === "dotnetwasm"
        ? new Response(bytes, { headers: { "Content-Type": "application/wasm" } })
        : { ok: true, url, arrayBuffer: () => bytes.buffer };
    }
    if (cache !== "force-cache") throw new Error(problem || "it is not the file that the app was built with.");
  }
}

/** @param {Response} response @param {() => void} onProgress */
async function readAll(response, onProgress) {
  const chunks = [];
  let length = 0;
  for (
    let reader = response.body?.getReader(), chunk;
    (chunk = (await reader?.read())?.value);
    length += chunk.length
  ) {
    chunks.push(chunk);
    onProgress();
  }
  const bytes = new Uint8Array(length);
  chunks.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0);
  return bytes;
}

/** @param {Uint8Array<ArrayBuffer>} bytes @param {string} integrity */
async function matches(bytes, integrity) {
  if (!integrity.startsWith("sha256-") || !crypto.subtle) return true;
  return (
    btoa(String.fromCharCode(...new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)))) === integrity.slice(7)
  );
}
