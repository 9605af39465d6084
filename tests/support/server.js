// A plain static server on loopback.
import { createReadStream, statSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";

export const isolation = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};
export const strictCsp = { "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" };

const types = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".jxl": "image/jxl",
};

const isFile = (path) => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/**
 * Serves `folder` at `base`. A path with no extension gets index.html.
 * - `headers`: an object, or a function from a request's path to one.
 * - `mounts`: more folders, by path prefix.
 * - `intercept(request, response, path)`: answers a request itself by returning true; may be async.
 */
export async function serve(folder, { headers = {}, base = "/", mounts = {}, intercept } = {}) {
  const roots = [...Object.entries(mounts), [base, folder]];
  const server = createServer(async (request, response) => {
    const path = decodeURIComponent(new URL(request.url, "http://localhost").pathname);
    for (const [name, value] of Object.entries(typeof headers === "function" ? headers(path) : headers))
      response.setHeader(name, value);
    if (await intercept?.(request, response, path)) return;

    const [prefix, from] = roots.find(([start]) => path.startsWith(start)) ?? [];
    let file = from && join(from, normalize(`/${path.slice(prefix.length)}`));
    if (file && !isFile(file) && extname(path) === "") file = join(from, "index.html");
    if (!file || !isFile(file)) return void response.writeHead(404).end("Not found");
    response.writeHead(200, {
      "Content-Type": types[extname(file)] ?? "application/octet-stream",
      "Content-Length": statSync(file).size,
    });
    createReadStream(file).pipe(response);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));

  const origin = `http://127.0.0.1:${server.address().port}`;
  return {
    origin,
    url: origin + base,
    close: () =>
      new Promise((resolve) => {
        server.close(resolve);
        server.closeAllConnections();
      }),
  };
}
