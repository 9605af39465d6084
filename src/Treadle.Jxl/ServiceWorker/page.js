// The page's half of JPEG XL in treadle-sw.js. A service worker cannot start workers, so it sends its images here.

/**
 * Resolves with whether this page's images need decoding.
 * @param {string} assets The folder of decoder.js, relative to the script.
 */
export function pageHandler(assets) {
  const { src, dataset } = /** @type {HTMLScriptElement} */ (document.currentScript);
  const onePixel = Uint8Array.from(atob("/woAEBBQXAgIAgEAHABLGIsVggMA"), (letter) => letter.charCodeAt(0));
  const lacksFormat = () =>
    createImageBitmap(new Blob([onePixel], { type: "image/jxl" })).then(
      () => false,
      () => true,
    );
  const decodes = dataset.jxl?.toLowerCase() === "always" ? Promise.resolve(true) : lacksFormat();

  /** @param {{ url: string, milliseconds?: number, warning?: string, error?: string }} detail */
  function report(detail) {
    if (detail.error) console.error(`Treadle: the JPEG XL image ${detail.url} cannot be shown. ${detail.error}`);
    if (detail.warning)
      console.warn(`Treadle: the JPEG XL image ${detail.url} is not shown exactly. ${detail.warning}`);
    dispatchEvent(new CustomEvent("treadle-jxl", { detail }));
  }

  /** @param {{ url: string, file?: Uint8Array<ArrayBuffer>, error?: string, warning?: string }} request @param {MessagePort} port */
  async function answer(request, port) {
    const { url, file } = request;
    if (!port) return report(request);
    if (!file) return port.postMessage(await decodes);
    try {
      /** @type {typeof import("../wwwroot/decoder.js")} */
      const { decode } = await import(new URL(`${assets}decoder.js`, src).href);
      const { bytes, milliseconds, warning } = await decode(file, "png");
      report({ url, milliseconds, warning });
      port.postMessage({ bytes, warning }, [bytes.buffer]);
    } catch (failure) {
      report({ url, error: /** @type {Error} */ (failure).message });
      port.postMessage(null);
    }
  }

  try {
    navigator.serviceWorker.addEventListener(
      "message",
      ({ data, ports }) => data?.treadleJxl && answer(data.treadleJxl, ports[0]),
    );
    navigator.serviceWorker.startMessages();
  } catch {
    // There are no service workers here, and startPage says why.
  }
  return decodes;
}
