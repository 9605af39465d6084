// `treadle doctor`. Chromium is the judge of whether a page is isolated.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchChromium, openPage } from "../../support/chromium.js";
import { isolation } from "../../support/server.js";
import { treadle } from "../../support/treadle.js";
import { folderWith, host, siteWith } from "./support/sites.js";

const browser = await launchChromium();
after(() => browser.close());

const [opener, embedder] = Object.keys(isolation);
const doctor = (...args) => treadle(["doctor", ...args]);
const plain = folderWith({ "index.html": "<!doctype html>" });

const cases = [
  ["the right headers", isolation, /is isolated/],
  [
    "credentialless with a parameter",
    { ...isolation, [embedder]: 'credentialless; report-to="a,b"' },
    /Safari lacks credentialless/,
  ],
  ["no headers", {}, /does not send Cross-Origin-Opener-Policy[^]*does not send Cross-Origin-Embedder-Policy/],
  [
    "pop-ups allowed",
    { ...isolation, [opener]: "same-origin-allow-popups" },
    /sends Cross-Origin-Opener-Policy: same-origin-allow-popups/,
  ],
  ["a header sent twice", { ...isolation, [embedder]: ["require-corp", "require-corp"] }, /more than once/],
  [
    "a value in capitals",
    { ...isolation, [embedder]: "Require-Corp" },
    /Send Cross-Origin-Embedder-Policy: require-corp/,
  ],
  [
    "only a report",
    { [opener]: "same-origin", [`${embedder}-Report-Only`]: "require-corp" },
    /Report-Only, which enforces nothing/,
  ],
  ["a misspelt name", { [opener]: "same-origin", "Cross-Origin-Embeder-Policy": "require-corp" }, /misspelling/],
  [
    "the permission denied",
    { ...isolation, "Permissions-Policy": "usb=(), cross-origin-isolated=()" },
    /Permissions-Policy denies/,
  ],
  ["the permission granted", { ...isolation, "Permissions-Policy": "cross-origin-isolated=(self)" }, /is isolated/],
  [
    "a CSP without WebAssembly or workers",
    { ...isolation, "Content-Security-Policy": "default-src 'self'; worker-src 'none'" },
    /wasm-unsafe-eval[^]*worker-src 'self'/,
  ],
];
for (const [name, headers, message] of cases) {
  test(`The doctor agrees with the browser about a page with ${name}`, async (t) => {
    const { url } = await host(t, plain, { headers });
    const [{ code, stdout }, page] = await Promise.all([doctor(url), openPage(t, browser, url)]);
    assert.equal(code, (await page.evaluate(() => crossOriginIsolated)) ? 0 : 1, stdout);
    assert.match(stdout, message);
  });
}

test("The doctor agrees with the browser about an import map under a CSP, and its remedy works", async (t) => {
  const folder = folderWith({
    "index.html": '<script type="importmap" nonce="abcd">{\r\n"imports": { "a": "./a.js" } }</script>',
    "a.js": "",
  });
  async function examine(sources, loads) {
    const { url } = await host(t, folder, {
      headers: { ...isolation, "Content-Security-Policy": `script-src 'self' 'wasm-unsafe-eval' ${sources}` },
    });
    const [{ code, stdout }, page] = await Promise.all([doctor(url, "--strict"), openPage(t, browser, url)]);
    assert.deepEqual(
      [await page.evaluate('import("a").then(() => true, () => false)'), code],
      [loads, loads ? 0 : 1],
      stdout,
    );
    return stdout;
  }
  const [hash] = /'sha256-\S+'/.exec(await examine("", false));
  await Promise.all([
    examine(hash, true),
    examine("'nonce-abcd'", true),
    examine("'unsafe-inline'", true),
    examine("'unsafe-inline' 'nonce-else'", false),
  ]);
});

test("What the page names is reported, and is contacted only when asked", async (t) => {
  const allowing = {
    "/corp.png": { "Cross-Origin-Resource-Policy": "cross-origin" },
    "/cors.png": { "Access-Control-Allow-Origin": "*" },
  };
  const other = await host(t, plain, {
    headers: (path) => allowing[path] ?? {},
    intercept: (_, response) => response.end(),
  });
  const server = await host(
    t,
    folderWith({
      "index.html": `<base href="/app/"><!-- <img src="${other.url}comment.png"> --><script type=module src=main.js></script>
      <img src="${other.url}bare.png" srcset="${other.url}corp.png 2x"><img crossorigin src="${other.url}cors.png"><img crossorigin src="${other.url}no-cors.png">
      <p style="background: url('${other.url}styled.png')"><a href="${other.url}link"></a><iframe src="${other.url}frame"></iframe>`,
      "app/main.js": 'new Worker(new URL("jobs/worker.js", import.meta.url)); fetch("absent.wasm");',
      "app/jobs/worker.js": 'fetch("kernel.wasm");',
    }),
    {
      headers: (path) => (path.endsWith("worker.js") ? {} : isolation),
      intercept: (_, response, path) =>
        path === "/app/jobs/kernel.wasm" && response.writeHead(200, { "Content-Type": "text/plain" }).end(),
    },
  );

  const quiet = await doctor(server.url);
  assert.deepEqual([quiet.code, server.requests.map(({ path }) => path), other.requests], [0, ["/"], []]);
  assert.match(quiet.stdout, /bare\.png comes from another origin/);
  assert.match(quiet.stdout, /\/frame has no permission[^]*allow="cross-origin-isolated"/);

  const { code, stdout } = await doctor(server.url, "--resources");
  assert.deepEqual(
    [code, stdout.split("\n")[0]],
    [0, `${server.url} is isolated, but not all of it will load or run as it should.`],
  );
  const warned = [...stdout.matchAll(/^warning: .*?http:\S+\/(\S+)/gm)].map((match) => match[1]).sort();
  assert.deepEqual(warned, ["bare.png", "frame", "kernel.wasm", "no-cors.png", "styled.png", "worker.js"]);
  assert.match(stdout, /worker\.js does not send Cross-Origin-Embedder-Policy/);
  assert.match(stdout, /application\/wasm/);
  assert.ok(!other.requests.some(({ path }) => path === "/link" || path === "/comment.png"));
});

test("With --strict, a worker script without the header fails the check", async (t) => {
  const folder = folderWith({ "index.html": '<script>new Worker("worker.js")</script>', "worker.js": "" });
  for (const [headers, code] of [
    [isolation, 0],
    [(path) => (path === "/" ? isolation : {}), 1],
  ]) {
    assert.equal((await doctor((await host(t, folder, { headers })).url, "--resources", "--strict")).code, code);
  }
});

test("A redirect is followed within the origin only", async (t) => {
  const other = await host(t, plain);
  const targets = { "/near": "/", "/far": other.url, "/round": "/round" };
  const { url } = await host(t, plain, {
    headers: isolation,
    intercept: (_, response, path) => targets[path] && response.writeHead(302, { Location: targets[path] }).end(),
  });
  assert.equal((await doctor(`${url}near`)).code, 0);
  assert.match((await doctor(`${url}far`)).stderr, /redirects to .* which was not contacted/);
  assert.match((await doctor(`${url}round`)).stderr, /still redirects/);
  assert.deepEqual(other.requests, []);
});

test("A page that treadle-sw.js isolates passes, unless the script is out of scope or missing", async (t) => {
  const tag = (src) => `<script src="${src}"></script>`;
  const site = await siteWith({
    "index.html": tag("treadle-sw.js"),
    "scope.html": tag("js/treadle-sw.js"),
    "sub/missing.html": tag("treadle-sw.js"),
  });
  const { url } = await host(t, site);
  const garbled = await host(t, site, { headers: { "Service-Worker-Allowed": "http://" } });
  assert.match((await doctor(garbled.url, "--resources")).stdout, /is not isolated[^]*scope of the service worker/);
  assert.equal((await doctor(url, "--resources")).code, 0);
  assert.match((await doctor(`${url}scope.html`)).stdout, /is not isolated[^]*scope of the service worker/);
  assert.match((await doctor(`${url}sub/missing.html`, "--resources")).stdout, /is not isolated[^]*status 404/);
});

test("What cannot be checked ends with code 2 and the reason", async (t) => {
  const { url } = await host(t, plain, {
    intercept: (request, _, path) => path === "/cut" && request.socket.destroy(),
  });
  for (const [address, message] of [
    [`${url}missing.html`, /status 404/],
    [`${url}cut`, /could not be read/],
    ["index.html", /http:\/\//],
  ]) {
    const { code, stderr } = await doctor(address);
    assert.equal(code, 2);
    assert.match(stderr, message);
  }
});
