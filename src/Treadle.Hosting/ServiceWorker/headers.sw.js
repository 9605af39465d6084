// What treadle-sw.js does as a service worker, alone or imported into another: adds headers to pages and worker scripts.

/**
 * Takes over requests of one destination.
 * @typedef {object} Handler
 * @property {RequestDestination} destination
 * @property {(request: Request) => boolean} wants
 * @property {(event: FetchEvent, answer?: Response | PromiseLike<Response>) => Promise<Response>} respond `answer` is the app's own, if it gave one.
 */

/** @param {Record<string, string>} headers @param {Handler} [handler] */
export function startWorker(headers, handler) {
  const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
  const isOurs = (url = "") => /\/treadle-sw\.js(\?|$)/.test(url);
  const alone = isOurs(location.href);
  const destinations = ["worker", "sharedworker"];
  // No script can test for credentialless before the page that uses it has loaded. require-corp isolates everywhere.
  const [, chrome, firefox] = /Chrome\/(\d+)|^(?!.*Android).*Firefox\/(\d+)/.exec(navigator.userAgent) ?? [];
  const knowsCredentialless = +chrome >= 96 || +firefox >= 119;

  /** @param {Response} response */
  function addHeaders(response) {
    if (!response?.status) return response;
    const all = new Headers(response.headers);
    let changed = false;
    for (const [name, wanted] of Object.entries(headers)) {
      const sent = all.get(name);
      const isolating = /^Cross-Origin-(Opener|Embedder)-Policy$/.test(name);
      // What the server sends stands, unless it keeps the page from being isolated.
      let value = sent && (!isolating || /^(same-origin|require-corp|credentialless)(;|$)/.test(sent)) ? sent : wanted;
      if (isolating && !knowsCredentialless) value = value.replace("credentialless", "require-corp");
      changed ||= value !== sent;
      all.set(name, value);
    }
    const { status, statusText } = response;
    return changed
      ? new Response([204, 205, 304].includes(status) ? null : response.body, { status, statusText, headers: all })
      : response;
  }

  /** Returns nothing for a request that is none of our business. @param {FetchEvent} event @param {Response | PromiseLike<Response>} [answer] */
  function respond(event, answer) {
    const { request } = event;
    if (handler?.wants(request)) return handler.respond(event, answer);
    if (
      request.mode !== "navigate" &&
      !(destinations.includes(request.destination) && request.url.startsWith(`${origin}/`))
    )
      return undefined;
    return (async () => {
      const response = await (answer ?? (await event.preloadResponse) ?? fetch(request));
      // A new Response has no URL, and a worker resolves its imports against the one that it was redirected to.
      return !answer && response.redirected ? Response.redirect(response.url) : addHeaders(response);
    })();
  }

  // The app's own listeners answer as they always did, and their answers pass through here.
  const { respondWith } = FetchEvent.prototype;
  /** @param {Response | PromiseLike<Response>} answer */
  FetchEvent.prototype.respondWith = function (answer) {
    respondWith.call(this, respond(this, answer) ?? answer);
  };
  const listen = () =>
    worker.addEventListener("fetch", (event) => {
      const response = respond(event);
      if (response) respondWith.call(event, response);
    });
  // Once the importing script has run, this listener comes last, and gets only what the app left unanswered.
  if (alone) listen();
  else queueMicrotask(listen);

  worker.addEventListener("install", (event) => {
    if (alone || isOurs(worker.registration.active?.scriptURL)) worker.skipWaiting();
    // Where the browser has static routes, all other requests go straight to the network without waking this worker.
    const or = [
      { requestMode: "navigate" },
      ...destinations.concat(handler?.destination ?? []).map((requestDestination) => ({ requestDestination })),
    ];
    const route = async () =>
      /** @type {{ addRoutes?(rule: object): Promise<void> }} */ (event).addRoutes?.({
        condition: { not: { or } },
        source: "network",
      });
    if (alone) event.waitUntil(route().catch(() => {}));
  });
}
