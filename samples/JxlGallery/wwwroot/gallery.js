// The gallery's link to the service worker's events, and its benchmark.

/** Resolves with why the service worker is not in charge, or with "". @param {{ invokeMethodAsync(name: string, ...args: unknown[]): unknown }} gallery */
export function watch(gallery) {
  addEventListener("treadle-jxl", (event) => {
    const { url, milliseconds = 0, error } = /** @type {CustomEvent} */ (event).detail;
    gallery.invokeMethodAsync("Decoded", url, milliseconds, error);
  });
  return /** @type {any} */ (globalThis).treadleIsolation;
}

const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
  new OffscreenCanvas(256, 192).getContext("2d", { willReadFrequently: true })
);

/** @param {string} src */
async function draw(src) {
  const image = new Image();
  await new Promise((resolve, reject) =>
    Object.assign(image, { onload: resolve, onerror: () => reject(new Error(`${src} did not load.`)), src }),
  );
  context.drawImage(await createImageBitmap(image), 0, 0);
  context.getImageData(0, 0, 1, 1);
}

/** Times `work` on fresh URLs, with nothing left in the cache of decoded images. @param {string[]} urls @param {(urls: string[]) => Promise<unknown>} work */
async function time(urls, work) {
  // The service worker fills its cache a moment after the last image.
  await new Promise((resolve) => setTimeout(resolve, 1000));
  await caches.delete("treadle-jxl-1");
  const start = performance.now();
  await work(urls.map((url) => `${url}?${Math.random()}`));
  return performance.now() - start;
}

/** From the request to the drawn picture, through the service worker. @param {string[]} urls */
export async function timeTreadle(urls) {
  let decoded = 0;
  const count = () => decoded++;
  addEventListener("treadle-jxl", count);
  const milliseconds = await time(urls, (fresh) => Promise.all(fresh.map(draw))).finally(() =>
    removeEventListener("treadle-jxl", count),
  );
  // A round that the cache helped does not count.
  return decoded >= urls.length ? milliseconds : Infinity;
}

/** The same with the unchanged decoder, one image after another. Fetching and drawing overlap with it. @param {string[]} urls */
export async function timeDecoderAlone(urls) {
  /** @type {typeof import("jxl-oxide-wasm")} */
  const decoder = await import(
    new URL("_content/Treadle.Jxl/vendor/jxl-oxide-wasm-0.12.5/jxl_oxide_wasm.js", import.meta.url).href
  );
  await decoder.default();
  return time(urls, (fresh) =>
    Promise.all(
      fresh.map(async (url) => {
        const file = new Uint8Array(await (await fetch(url)).arrayBuffer());
        const image = new decoder.JxlImage();
        image.feedBytes(file);
        image.tryInit();
        const png = URL.createObjectURL(
          new Blob([/** @type {Uint8Array<ArrayBuffer>} */ (image.render().encodeToPng())], { type: "image/png" }),
        );
        image.free();
        await draw(png);
        URL.revokeObjectURL(png);
      }),
    ),
  );
}

/** The better of two rounds for each. @param {string[]} urls */
export async function benchmark(urls) {
  const first = [await timeDecoderAlone(urls), await timeTreadle(urls)];
  const alone = Math.min(first[0], await timeDecoderAlone(urls));
  const treadle = Math.min(first[1], await timeTreadle(urls));
  if (treadle === Infinity)
    throw new Error("The service worker did not decode the images, so there is nothing to compare.");
  return [treadle, alone];
}
