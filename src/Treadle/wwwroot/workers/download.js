// Fetches one of the runtime's files, and checks it.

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
export async function readAll(response, onProgress) {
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
