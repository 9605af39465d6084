// Lets a worker use the page's `loadBootResource`. A function cannot be posted, so the worker asks over a port.
import { readAll } from "./download.js";

/**
 * Blazor's `loadBootResource`: it gives another URL, the response itself, or nothing for the usual URL.
 * @typedef {(type: string, name: string, url: string, integrity: string, behavior: string) => any} BootLoader
 */

/** @typedef {{ id: number, isProgress?: boolean, url?: string, bytes?: Uint8Array<ArrayBuffer>, error?: string }} Answer */

/** The page's end. @param {BootLoader} loader @param {MessagePort} port */
export function answerRequests(loader, port) {
  port.onmessage = async ({ data: { id, request } }) => {
    try {
      const answer = await resolve(loader, request, () => port.postMessage({ id, isProgress: true }));
      port.postMessage({ id, ...answer }, answer.bytes ? [answer.bytes.buffer] : []);
    } catch (error) {
      port.postMessage({ id, error: `the page's loadBootResource failed. ${error}` });
    }
  };
}

/** @param {BootLoader} loader @param {Parameters<BootLoader>} request @param {() => void} onProgress */
async function resolve(loader, request, onProgress) {
  const given = await loader(...request);
  if (!given) return {};
  if (typeof given === "string") return { url: absolute(given, request) };
  if (!given.ok) throw new Error(`It answered with status ${given.status}.`);
  // The loader may keep a buffer that it gave, and a transfer would empty that.
  return { bytes: given.body ? await readAll(given, onProgress) : new Uint8Array(await given.arrayBuffer()).slice() };
}

/** As in .NET, a script's "./" and "../" count from its usual folder, and all else from the page. @param {string} url @param {Parameters<BootLoader>} request */
function absolute(url, [type, , usualUrl]) {
  const isImportPath = type === "dotnetjs" && /^\.\.?\//.test(url);
  return new URL(url, isImportPath ? usualUrl : globalThis.document?.baseURI).href;
}

/** The worker's end. @param {MessagePort} port @param {() => void} onProgress @returns {BootLoader} */
export function askOver(port, onProgress) {
  /** @type {Map<number, (answer: Answer) => void>} */
  const waiting = new Map();
  let lastId = 0;
  port.onmessage = (/** @type {MessageEvent<Answer>} */ { data }) => {
    if (data.isProgress) onProgress();
    else waiting.get(data.id)?.(data);
  };
  return async (...request) => {
    const id = ++lastId;
    port.postMessage({ id, request });
    /** @type {Answer} */
    const { url, bytes, error } = await new Promise((settle) => waiting.set(id, settle));
    waiting.delete(id);
    if (error) throw new Error(error);
    return bytes ? new Response(bytes, { headers: { "Content-Type": "application/wasm" } }) : url;
  };
}
