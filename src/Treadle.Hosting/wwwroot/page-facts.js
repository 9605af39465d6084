// What only the browser knows about its page, for Isolation.DiagnoseAsync. Lists are lines of text.

const patience = 10_000;

/** @param {string} url */
const isForeign = (url) => /^https?:/.test(url) && new URL(url).origin !== location.origin;

/** @param {string} selector @returns {any[]} */
const elements = (selector) => [...(globalThis.document?.querySelectorAll(selector) ?? [])];

/** The final URL, the status and the headers, or "" if there was no answer. @param {string | undefined} url */
async function describe(url) {
  if (!url) return "";
  try {
    const response = await fetch(url, {
      headers: { Accept: "text/html,*/*" },
      cache: "no-store",
      signal: AbortSignal.timeout(patience),
    });
    response.body?.cancel();
    return [response.url || url, response.status, ...[...response.headers].map((header) => header.join(" "))].join(
      "\n",
    );
  } catch {
    return "";
  }
}

/** An isolated page's fetch obeys the same rule as its elements. @param {string} url */
async function isBlocked(url) {
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), patience);
  // A CSP or a dead server fails this request too, but then the element would not have its resource either.
  const blocked = await fetch(url, { mode: "no-cors", signal: stop.signal }).then(
    () => false,
    () => !stop.signal.aborted,
  );
  clearTimeout(timer);
  stop.abort();
  return blocked;
}

export async function gather() {
  const loaders = elements(
    ":is(img, video, audio, source, script:not([type=module]), link[rel~=stylesheet]):not([crossorigin])",
  );
  // An image that is showing needs no second request.
  const named = loaders
    .filter((element) => !globalThis.crossOriginIsolated || !element.naturalWidth)
    .map((element) => element.currentSrc || element.src || element.href || "");
  const foreign = [...new Set(named.filter(isForeign))].slice(0, 100);
  const module = performance
    .getEntriesByType("resource")
    .find(({ name }) => /\.wasm(\?|$)/.test(name) && !isForeign(name));
  const [page, script, wasm, blocked] = await Promise.all([
    describe(location.href),
    describe(isForeign(import.meta.url) ? undefined : import.meta.url),
    describe(module?.name),
    Promise.all(foreign.map((url) => !globalThis.crossOriginIsolated || isBlocked(url))),
  ]);
  const { treadleIsolation, document } = /** @type {any} */ (globalThis);
  return {
    url: location.href,
    isolated: Boolean(globalThis.crossOriginIsolated),
    secure: isSecureContext,
    framed: Boolean(document) && top !== self,
    denied: (document?.permissionsPolicy ?? document?.featurePolicy)?.allowsFeature("cross-origin-isolated") === false,
    controlled: Boolean(treadleIsolation && navigator.serviceWorker?.controller),
    serviceWorkerProblem: (await Promise.race([treadleIsolation, ""])) ?? "",
    metaPolicies: elements("meta[http-equiv=content-security-policy i]")
      .map((meta) => meta.content.replace(/\s+/g, " "))
      .join("\n"),
    foreign: foreign.filter((_, index) => blocked[index]).join("\n"),
    frames: elements("iframe")
      .filter((frame) => isForeign(frame.src))
      .map((frame) => `${frame.src} ${(frame.getAttribute("allow") ?? "").replace(/\s+/g, " ")}`)
      .join("\n"),
    page,
    script,
    wasm,
  };
}
