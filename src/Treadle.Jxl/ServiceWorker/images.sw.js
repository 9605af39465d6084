// The service worker's half of JPEG XL: asks servers for the format, and answers with a PNG that the page has decoded.

/** @returns {import("../../Treadle.Hosting/ServiceWorker/headers.sw.js").Handler} */
export function workerHandler() {
  const { clients } = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
  const cache = pngCache();
  let allDecoded = Promise.resolve();
  const isOwn = (/** @type {Request} */ request) => request.url.startsWith(`${origin}/`);

  /** For each page, whether it decodes: undefined if it has not said so in time. @type {Map<string, Promise<boolean | undefined>>} */
  const pages = new Map();

  /** Resolves with the page's answer, or with undefined after `patience` ms. @param {Client} page @param {object} message @param {number} patience @param {Transferable[]} [transfer] */
  const ask = (page, message, patience, transfer = []) =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      const timer = setTimeout(resolve, patience);
      port1.onmessage = ({ data }) => {
        clearTimeout(timer);
        resolve(data);
      };
      page.postMessage({ treadleJxl: message }, [port2, ...transfer]);
    });

  /** A page without the script tag never answers, and a busy one answers late. @param {Client} page */
  function decodes(page) {
    if (!pages.has(page.id)) {
      if (pages.size >= 100) pages.clear();
      const answer = ask(page, {}, 60_000);
      answer.then((given) => given !== undefined && pages.set(page.id, answer));
      pages.set(page.id, Promise.race([answer, new Promise((resolve) => setTimeout(resolve, 3000))]));
    }
    return pages.get(page.id);
  }

  /** Requests the image so that its bytes can be read, and with JPEG XL on offer. @param {Request} request @param {boolean} native */
  async function fetchReadable(request, native) {
    const { referrer, referrerPolicy } = request;
    if (!isOwn(request)) {
      return request.mode === "cors"
        ? fetch(request)
        : fetch(request.url, { credentials: "omit", referrer, referrerPolicy }).catch(() => fetch(request));
    }
    if (native) return fetch(request);
    const headers = new Headers(request.headers);
    headers.set("Accept", `image/jxl,${headers.get("Accept") ?? "*/*"}`);
    const response = await fetch(request, { headers, referrer, referrerPolicy });
    // It was redirected to another origin, which may have taken up the offer where its answer cannot be read.
    return response.type === "opaque" ? fetch(request) : response;
  }

  /** Resolves with nothing if the image could not be decoded. @param {FetchEvent} event @param {Client} page @param {Response} response @param {number} patience */
  async function toPng(event, page, response, patience) {
    const { url } = event.request;
    const file = await response.arrayBuffer().then(
      (buffer) => new Uint8Array(buffer),
      () => undefined,
    );
    if (!file) return page.postMessage({ treadleJxl: { url, error: "Its download broke off." } });
    const headers = new Headers({ "Content-Type": "image/png" });
    // With these the browser reuses the picture for as long as it would have reused the file.
    for (const name of ["Cache-Control", "Expires", "Date", "Age", "Last-Modified", "Vary"]) {
      const value = response.headers.get(name);
      if (value) headers.set(name, value);
    }

    const key = await cache.keyOf(file);
    const known = await cache.get(key);
    if (known) {
      if (known.headers.has("X-Warning"))
        page.postMessage({ treadleJxl: { url, warning: known.headers.get("X-Warning") } });
      return new Response(known.body, { headers });
    }
    const decoding = ask(page, { url, file }, patience, [file.buffer]);
    allDecoded = Promise.allSettled([allDecoded, decoding]).then(() => {});
    const picture = await decoding;
    if (picture === undefined)
      console.error(
        `Treadle: the JPEG XL image ${url} cannot be shown. Its page did not answer. Does ${page.url} load treadle-sw.js?`,
      );
    if (!picture) return undefined;
    if (!headers.get("Cache-Control")?.includes("no-store")) {
      // Writing to the cache would take a core from the images that are still to be decoded and drawn.
      event.waitUntil(
        allDecoded
          .then(() => new Promise((resolve) => setTimeout(resolve, 250)))
          .then(() => cache.put(key, picture.bytes, picture.warning)),
      );
    }
    // A stream goes straight to the page. Chromium takes any other body by way of its main process.
    return new Response(
      new ReadableStream({
        start(stream) {
          stream.enqueue(picture.bytes);
          stream.close();
        },
      }),
      { headers },
    );
  }

  return {
    destination: "image",

    // Another origin's image cannot be read without CORS, so it is left alone unless its name says what it is.
    wants: (request) =>
      request.destination === "image" && (isOwn(request) || /^https?:[^?#]*\.jxl([?#]|$)/i.test(request.url)),

    async respond(event, answer) {
      const { request } = event;
      const native = /image\/jxl/.test(request.headers.get("Accept") ?? "");
      const findPage = async () => (await clients.get(event.clientId)) ?? (await clients.matchAll())[0];
      if (!answer && native && !isOwn(request) && !(await findPage().then((page) => page && decodes(page))))
        return fetch(request);

      const response = await (answer ?? fetchReadable(request, native));
      const page =
        response.type === "opaque"
          ? !isOwn(request) && (await findPage())
          : (await isJxl(response)) && (await findPage());
      if (!page) return response;
      const willing = await decodes(page);
      if (willing === false || (native && !willing)) return response;
      if (response.type === "opaque") {
        page.postMessage({
          treadleJxl: {
            url: request.url,
            error: "It comes from another origin, which must allow CORS (Access-Control-Allow-Origin).",
          },
        });
        return response;
      }

      // If the server has another form of the image, that is better than a wait or a failure.
      const negotiated =
        !answer && !native && isOwn(request) && /accept(?!-)/i.test(response.headers.get("Vary") ?? "");
      const png = negotiated && !willing ? undefined : await toPng(event, page, response, willing ? 240_000 : 20_000);
      return png ?? (negotiated ? fetch(request) : Response.error());
    },
  };
}

/** Goes by the first bytes, since many servers do not know the MIME type. The response stays unread. @param {Response} response */
async function isJxl(response) {
  const reader = response.ok ? response.clone().body?.getReader() : undefined;
  if (!reader) return false;
  let start = "";
  try {
    for (let part; start.length < 12 && !(part = await reader.read()).done;)
      start += String.fromCharCode(...part.value.subarray(0, 12));
  } catch {
    // The browser meets the same failure when it reads the response.
  }
  reader.cancel().catch(() => {});
  return start.startsWith("\xff\n") || start.startsWith("\0\0\0\fJXL \r\n\x87\n");
}

/** Decoded images by the hash of their files, so that none is ever stale. The oldest make room. Storage may fail at any time. */
function pngCache() {
  const [name, byteLimit, countLimit] = ["treadle-jxl-1", 128 << 20, 256];
  let writing = Promise.resolve();

  /** @param {string} key @param {Uint8Array<ArrayBuffer>} png @param {string} [warning] */
  async function store(key, png, warning) {
    const cache = await caches.open(name);
    const sizeOf = (/** @type {Request} */ entry) => Number(entry.headers.get("X-Size"));
    const entries = [...(await cache.keys())];
    let total = entries.reduce((sum, entry) => sum + sizeOf(entry), png.length);
    for (
      let oldest;
      (total > byteLimit || entries.length >= countLimit) && (oldest = entries.shift());
      total -= sizeOf(oldest)
    )
      await cache.delete(oldest);
    await cache.put(
      new Request(key, { headers: { "X-Size": String(png.length) } }),
      new Response(png, { headers: warning ? { "X-Warning": warning } : {} }),
    );
  }

  return {
    /** @param {Uint8Array<ArrayBuffer>} file */
    keyOf: async (file) =>
      `${origin}/treadle-jxl/${new Uint32Array(await crypto.subtle.digest("SHA-256", file)).join("-")}`,

    /** @param {string} key */
    get: (key) =>
      Promise.resolve()
        .then(() => caches.match(key, { cacheName: name }))
        .catch(() => undefined),

    /** One at a time, or each would count on the same free room. @param {string} key @param {Uint8Array<ArrayBuffer>} png @param {string} [warning] */
    put: (key, png, warning) =>
      (writing = writing
        .then(() => (png.length <= byteLimit / 2 ? store(key, png, warning) : undefined))
        .catch(() => {})),
  };
}
