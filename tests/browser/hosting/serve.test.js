// `treadle serve`.
import assert from "node:assert/strict";
import { symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { launchChromium, openPage } from "../../support/chromium.js";
import { isolation } from "../../support/server.js";
import { treadle, treadleAssembly } from "../../support/treadle.js";
import { folderWith, freePort, get, host, startServer } from "./support/sites.js";

const code = "export const digits = '0123456789';";
const [brotli, gzip] = [brotliCompressSync(code), gzipSync(code)];
const top = folderWith({
  "secret.txt": "secret",
  "site-private/secret.txt": "secret",
  "site/.env": "secret",
  "site/.well-known/open.txt": "open",
  "site/treadle.json":
    '{ "preset": "embedded", "headers": { "Access-Control-Allow-Origin": "*", "Access-Control-Allow-Methods": ["GET", "PUT"] } }',
  "site/index.html": "<!doctype html>home",
  "site/docs/index.html": "docs",
  "site/a b é.txt": "named",
  "site/app.js": code,
  "site/app.js.br": brotli,
  "site/app.js.gz": gzip,
  "site/edited.js": "edited",
  "site/edited.js.br": brotli,
  "site/photo.jpg": "jpeg",
  "site/photo.jpg.jxl": "jxl",
  ...Object.fromEntries(
    ["wasm", "mjs", "css", "json", "svg", "jxl", "webmanifest", "dat", "unheard-of"].map((extension) => [
      `site/file.${extension}`,
      "x",
    ]),
  ),
});
symlinkSync("../secret.txt", join(top, "site/link.txt"));
symlinkSync("../site-private", join(top, "site/linked"));
symlinkSync("app.js", join(top, "site/alias.js"));
symlinkSync("loop.txt", join(top, "site/loop.txt"));

const port = await freePort();
after(await startServer(port, "dotnet", [await treadleAssembly(), "serve", join(top, "site"), "--port", port]));
const text = async (...args) => String((await get(port, ...args)).body);

test("Every response has the headers, a missing file's too", async () => {
  for (const path of ["/", "/app.js", "/missing.js"]) {
    const { headers } = await get(port, path);
    assert.deepEqual(
      ["opener", "embedder", "resource"].map((name) => headers[`cross-origin-${name}-policy`]),
      ["same-origin", "require-corp", "cross-origin"],
      path,
    );
  }
});

test("A preflight is answered, and other methods are refused", async () => {
  const { status, headers } = await get(
    port,
    "/app.js",
    { Origin: "http://localhost", "Access-Control-Request-Method": "PUT" },
    "OPTIONS",
  );
  assert.deepEqual([status, headers["access-control-allow-methods"]], [204, "GET, PUT"]);
  assert.equal((await get(port, "/app.js", {}, "DELETE")).status, 405);
});

test("Files have their MIME types", async () => {
  const types = {
    wasm: "application/wasm",
    mjs: "text/javascript",
    css: "text/css",
    json: "application/json",
    svg: "image/svg+xml",
    jxl: "image/jxl",
    webmanifest: "application/manifest+json",
    dat: "application/octet-stream",
    "unheard-of": "application/octet-stream",
  };
  for (const [extension, type] of Object.entries(types))
    assert.equal((await get(port, `/file.${extension}`)).headers["content-type"], type);
});

test("A precompressed copy is sent where Accept-Encoding allows", async () => {
  const cases = [
    ["gzip, br", "br", brotli],
    ["gzip", "gzip", gzip],
    ["br;q=0, *", "gzip", gzip],
    ["br;q=0.1, gzip", "gzip", gzip],
    ["identity", undefined, Buffer.from(code)],
  ];
  for (const [accepted, encoding, bytes] of cases) {
    const { headers, body } = await get(port, "/app.js", { "Accept-Encoding": accepted });
    assert.deepEqual(
      [headers["content-encoding"], headers["content-type"], headers.vary, body],
      [encoding, "text/javascript", "Accept-Encoding", bytes],
      accepted,
    );
  }
});

test("A compressed copy from before the file was edited is passed over", async () => {
  const earlier = new Date(Date.now() - 3_600_000);
  utimesSync(join(top, "site/edited.js.br"), earlier, earlier);
  assert.equal(await text("/edited.js", { "Accept-Encoding": "br" }), "edited");
});

test("Ranges count the file's own bytes", async () => {
  const { status, headers, body } = await get(port, "/app.js", { Range: "bytes=23-26", "Accept-Encoding": "br" });
  assert.deepEqual([status, headers["content-range"], String(body)], [206, `bytes 23-26/${code.length}`, "0123"]);
  assert.equal(await text("/app.js", { Range: "bytes=-3" }), "9';");
  assert.equal((await get(port, "/app.js", { Range: "bytes=999-" })).status, 416);
});

test("An unchanged file is a 304, and HEAD has no body", async () => {
  const { headers, body } = await get(port, "/app.js", {}, "HEAD");
  assert.deepEqual([headers["content-length"], body.length], [String(code.length), 0]);
  assert.equal((await get(port, "/app.js", { "If-None-Match": headers.etag })).status, 304);
});

test("JPEG XL stands in for an image only where Accept names it", async () => {
  for (const [accept, body, type] of [
    ["image/jxl,*/*", "jxl", "image/jxl"],
    ["image/*,*/*", "jpeg", "image/jpeg"],
    ["image/jxl;q=0,*/*", "jpeg", "image/jpeg"],
  ]) {
    const reply = await get(port, "/photo.jpg", { Accept: accept });
    assert.deepEqual(
      [String(reply.body), reply.headers["content-type"], reply.headers.vary],
      [body, type, "Accept"],
      accept,
    );
  }
});

test("Routes get the single page, and missing files a 404", async () => {
  const navigation = { Accept: "text/html,*/*" };
  for (const path of ["/deep/route", "/deep/route/", "/users/j.doe"])
    assert.match(await text(path, navigation), /home/, path);
  for (const path of ["/missing.js", "/missing.wasm"])
    assert.equal((await get(port, path, navigation)).status, 404, path);
});

test("A folder gets its slash and its index", async () => {
  assert.equal(
    new URL((await get(port, "/docs?a=1")).headers.location, "http://localhost/docs").href,
    "http://localhost/docs/?a=1",
  );
  assert.deepEqual(
    [
      await text("/docs/"),
      await text("/a%20b%20%C3%A9.txt"),
      await text("/alias.js"),
      await text("/.well-known/open.txt"),
    ],
    ["docs", "named", code, "open"],
  );
});

test("Nothing outside the folder, and no hidden file, is served", async () => {
  const paths = [
    "/../secret.txt",
    "/%2e%2e/secret.txt",
    "/..%2fsecret.txt",
    "/..%5csecret.txt",
    "/../site-private/secret.txt",
    `/${top}/secret.txt`,
    "/link.txt",
    "/linked/secret.txt",
    "/loop.txt",
    "/.env",
  ];
  for (const path of paths) assert.equal((await get(port, path)).status, 404, path);
});

test("The embedded preset isolates an app in an iframe of another origin", async (t) => {
  const browser = await launchChromium();
  t.after(() => browser.close());
  const outer = await host(
    t,
    folderWith({ "index.html": `<iframe src="http://127.0.0.1:${port}/" allow="cross-origin-isolated"></iframe>` }),
    { headers: isolation },
  );
  const page = await openPage(t, browser, outer.url);
  assert.deepEqual(await page.frames()[1].evaluate(() => [document.body.textContent, crossOriginIsolated]), [
    "home",
    true,
  ]);
});

test("Mistakes get a message and no stack trace", async () => {
  const mistakes = [
    [[top, "--port", port], /^error: Port \d+ cannot be used.*--port/],
    [[top, "--port", "70000"], /^error: There is no port 70000/],
    [[join(top, "nowhere")], /^error: There is no folder/],
    [
      [folderWith({ "treadle.json": '{\n"header": {} }' })],
      /treadle\.json\(2\): error TRD5001: .*Did you mean "headers"/,
    ],
  ];
  for (const [args, message] of mistakes) {
    const { code: exitCode, stderr } = await treadle(["serve", ...args]);
    assert.match(stderr, message);
    assert.deepEqual([exitCode, stderr.trim().split("\n").length], [2, 1]);
  }
});
