// What treadle-sw.js does as a script tag: puts a service worker in charge of the page, with one reload at most.

/**
 * Sets `treadleIsolation`, a promise of "" or of why the worker could not do its job. It stays pending if the page reloads.
 * @param {boolean} isolates Whether the headers are meant to isolate the page.
 * @param {Promise<boolean>} [handlerNeeded] Whether a handler needs the worker even on a page that is isolated already.
 */
export function startPage(isolates, handlerNeeded) {
  const { src } = /** @type {HTMLScriptElement} */ (document.currentScript);
  const before = remember("loaded");

  async function takeCharge() {
    const unmet = isolates && !self.crossOriginIsolated;
    if (!unmet && !handlerNeeded) return "";
    const workers = navigator.serviceWorker;
    const appsOwn = workers && watchRegistration(workers);
    if (!unmet && !(await handlerNeeded)) return "";
    if (!isSecureContext) return "It is not a secure context. Serve it over HTTPS or from localhost.";
    if (!workers) return "Service workers are off here, as in some private windows.";
    const { controller } = workers;
    if (!unmet && controller) return "";

    // An app that has a service worker of its own gets to register it first.
    if (document.readyState === "loading")
      await new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
    const folder = new URL(".", src).href;
    const scope = location.href.startsWith(folder) ? folder : new URL(".", location.href).href;
    let registration = await workers.getRegistration();
    if (appsOwn.pending) registration = await appsOwn.pending.catch(() => {}).then(() => workers.getRegistration());
    const first = !registration || registration.scope.length < scope.length;
    if (!registration || first) {
      try {
        registration = await workers.register(src, { scope });
      } catch (error) {
        return scope === folder
          ? `${src} could not be registered: ${error}`
          : `The scope of ${src} does not cover it. Move that file up to ${scope}.`;
      }
    }
    for (const end = Date.now() + 30_000; !registration.active;) {
      if (Date.now() > end) return "The service worker did not start within 30 s.";
      await new Promise((resolve) => setTimeout(resolve, 20));
    }

    // Whatever storage forgets or refuses, a reload of ours is never followed by another.
    const [{ type = "reload" } = {}] = /** @type {PerformanceNavigationTiming[]} */ (
      performance.getEntriesByType("navigation")
    );
    if ((first || !controller) && (type !== "reload" || before === "loaded" || (first && !before))) {
      remember("reloaded");
      location.reload();
      return new Promise(() => {});
    }
    if (!controller) return "It was loaded past the service worker, as by a hard reload. Reload it normally.";
    if (top !== self)
      return 'It is in a frame. The page around it must be isolated, and the iframe needs allow="cross-origin-isolated".';
    return controller.scriptURL.split("?")[0] === src.split("?")[0]
      ? "The browser ignored the headers that the service worker added."
      : `${controller.scriptURL} controls it. Add importScripts("${src}") there, then close the site's tabs.`;
  }

  const outcome = takeCharge()
    .catch(String)
    .then((problem) => {
      if (problem)
        console.warn(
          `Treadle: the service worker cannot ${isolates && !self.crossOriginIsolated ? "isolate" : "serve"} this page. ${problem}`,
        );
      return problem;
    });
  Object.assign(self, { treadleIsolation: outcome });
}

/** A registration that is under way does not show in `getRegistration` yet, and a second one would replace it. @param {ServiceWorkerContainer} workers */
function watchRegistration(workers) {
  /** @type {{ pending?: Promise<unknown> }} */
  const latest = {};
  const register = workers.register.bind(workers);
  workers.register = (...args) => (latest.pending = register(...args));
  return latest;
}

/**
 * Notes how this load of the page ends, and returns the last load's note. Chromium gives an isolated page another
 * process, and with it a sessionStorage that the first process does not see change.
 * @param {string} note
 */
function remember(note) {
  try {
    const key = top === self ? "treadle-sw" : "treadle-sw frame";
    const before = localStorage.getItem(key);
    localStorage.setItem(key, note);
    return before;
  } catch {
    return "unknown";
  }
}
