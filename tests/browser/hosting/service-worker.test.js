// treadle-sw.js on hosts that send no headers.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { brotliCompressSync } from "node:zlib";
import { launchChromium, openPage } from "../../support/chromium.js";
import { isolation, strictCsp } from "../../support/server.js";
import { png, rgb } from "./support/images.js";
import { denyStorage, folderWith, hardReload, host, reportFrom, settled, siteWith } from "./support/sites.js";

const browser = await launchChromium();
after(() => browser.close());

const tag = '<!doctype html><script src="treadle-sw.js"></script>';
const workerScript = "postMessage({ isolated: crossOriginIsolated, url: location.href });";
const ownWorker = `addEventListener("install", (event) => event.waitUntil(caches.open("app").then((cache) => cache.add("./"))));
  addEventListener("fetch", (event) => {
    if (event.request.mode === "navigate") event.respondWith(caches.match("./"));
    if (event.request.url.endsWith("/made-up")) event.respondWith(new Response("from the app"));
  });`;
const site = await siteWith({
  "index.html": tag,
  "worker.js": workerScript,
  "moved/worker.js": workerScript,
  "picture.png": png(2, 2, rgb),
  "treadle.json": '{ "headers": { "Permissions-Policy": "camera=()" } }',
});
const script = readFileSync(join(site, "treadle-sw.js"));

const isIsolated = (page) => page.evaluate(() => crossOriginIsolated);
const loadsOf = (server, path = "/") => server.requests.filter((request) => request.path === path).length;
const askWorker = (page, url) =>
  page.evaluate(
    (from) =>
      new Promise((resolve, reject) => {
        Object.assign(new Worker(from), {
          onmessage: ({ data }) => resolve(data),
          onerror: () => reject(new Error("The worker did not start.")),
        });
      }),
    url,
  );

async function visit(t, folder, { before, ...options } = {}) {
  const server = await host(t, folder, options);
  const page = await openPage(t, browser, "about:blank", { before });
  await page.goto(server.url, { waitUntil: "commit" });
  return { server, page, problem: await settled(page) };
}

test("The script is at most 3 KB with Brotli", () => assert.ok(brotliCompressSync(script).length <= 3000));

test("A page below the root, under a strict CSP, is isolated after one reload and at once from then on", async (t) => {
  const { server, page, problem } = await visit(t, site, { base: "/a/b/", headers: strictCsp });
  assert.deepEqual([problem, await isIsolated(page), loadsOf(server, "/a/b/")], ["", true, 2]);
  assert.equal((await askWorker(page, "worker.js")).isolated, true);
  assert.equal(
    await page.evaluate(() => document.featurePolicy.allowsFeature("camera")),
    false,
    "treadle.json's other headers apply too",
  );

  await page.goto(server.url);
  assert.deepEqual([await settled(page), await isIsolated(page), loadsOf(server, "/a/b/")], ["", true, 3]);
  assert.deepEqual(page.problems, []);
});

for (const [mode, files] of Object.entries({
  alone: { "index.html": tag },
  imported: {
    "index.html": `${tag}<script>navigator.serviceWorker.register("own.js")</script>`,
    "own.js": 'importScripts("treadle-sw.js");',
  },
})) {
  test(`Requests and responses pass through faithfully (${mode})`, async (t) => {
    let finishStream;
    const { server, page } = await visit(
      t,
      folderWith({ ...files, "treadle-sw.js": script, "moved/worker.js": workerScript }),
      {
        async intercept(request, response, path) {
          if (path === "/echo")
            return response
              .writeHead(201, "Made", {
                "X-Seen": `${request.method} ${request.headers.range} ${request.headers.cookie}`,
                "Content-Type": "text/plain",
              })
              .end(Buffer.concat(await request.toArray()));
          if (path === "/sign-in") return response.writeHead(302, { Location: "/?back", "Set-Cookie": "user=1" }).end();
          if (path === "/old.js") return response.writeHead(301, { Location: "/moved/worker.js" }).end();
          if (path === "/empty") return response.writeHead(204).end();
          if (path !== "/stream") return false;
          finishStream = () => response.end("<p id=last>");
          response.writeHead(200, { "Content-Type": "text/html; charset=utf-8" }).write("<p id=first>first");
          return true;
        },
      },
    );

    await page.goto(`${server.origin}/sign-in`);
    assert.deepEqual([page.url(), await isIsolated(page)], [`${server.origin}/?back`, true]);
    assert.deepEqual(
      await page.evaluate(async () => {
        const response = await fetch("echo", { method: "PUT", body: "é", headers: { Range: "bytes=1-2" } });
        return [
          response.status,
          response.statusText,
          response.headers.get("X-Seen"),
          response.headers.has("Cross-Origin-Opener-Policy"),
          await response.text(),
          (await fetch("empty")).status,
        ];
      }),
      [201, "Made", "PUT bytes=1-2 user=1", false, "é", 204],
    );
    assert.deepEqual(await askWorker(page, "old.js"), { isolated: true, url: `${server.origin}/moved/worker.js` });

    await page.setContent('<form method="post" action="/echo"><button name="a" value="b">');
    await page.click("button");
    await page.waitForURL("**/echo");
    assert.equal(await page.innerText("body"), "a=b");
    assert.equal((await page.goto(`${server.origin}/missing.html`)).status(), 404);

    await page.goto(`${server.origin}/stream`, { waitUntil: "commit" });
    await page.waitForSelector("#first");
    finishStream();
    await page.waitForSelector("#last", { state: "attached" });
  });
}

test("A scope that does not cover the page gives a message and no reload", async (t) => {
  const { server, page, problem } = await visit(
    t,
    folderWith({ "index.html": '<script src="js/treadle-sw.js"></script>', "js/treadle-sw.js": script }),
  );
  assert.match(problem, /scope of .*\/js\/treadle-sw\.js does not cover it/);
  assert.ok(page.problems.some((text) => text.includes(problem)));
  assert.deepEqual([await isIsolated(page), loadsOf(server)], [false, 1]);
});

test("Service-Worker-Allowed lets a script in a folder cover the page", async (t) => {
  const { page } = await visit(
    t,
    folderWith({ "index.html": '<script src="js/treadle-sw.js"></script>', "js/treadle-sw.js": script }),
    { headers: { "Service-Worker-Allowed": "/" } },
  );
  assert.equal(await isIsolated(page), true);
});

test("A hard reload is mended by one more", async (t) => {
  const { server, page } = await visit(t, site);
  assert.deepEqual([await hardReload(page), await isIsolated(page), loadsOf(server)], ["", true, 4]);
});

test("Where storage throws, the first visit is isolated, and a hard reload gives a message", async (t) => {
  const { server, page } = await visit(t, site, { before: denyStorage });
  assert.deepEqual([await isIsolated(page), loadsOf(server)], [true, 2]);
  assert.match(await hardReload(page), /hard reload/);
  assert.deepEqual([await isIsolated(page), loadsOf(server)], [false, 3]);
});

test("There is one reload even if every load passes the worker by and the app clears its storage", async (t) => {
  async function before(page) {
    const session = await page.context().newCDPSession(page);
    await session.send("Network.enable");
    await session.send("Network.setBypassServiceWorker", { bypass: true });
    await page.addInitScript(() => localStorage.clear());
  }
  const { server, problem } = await visit(t, site, { before });
  assert.deepEqual([problem !== "", loadsOf(server)], [true, 2]);
});

test("A browser without service workers gets a message and no reload", async (t) => {
  const { server, problem } = await visit(t, site, {
    before: (page) => page.addInitScript(() => delete Navigator.prototype.serviceWorker),
  });
  assert.match(problem, /Service workers are off/);
  assert.equal(loadsOf(server), 1);
});

for (const [place, own] of Object.entries({
  first: `importScripts("treadle-sw.js");${ownWorker}`,
  last: `${ownWorker}importScripts("treadle-sw.js");`,
})) {
  test(`Imported ${place} into an app's own service worker, both work`, async (t) => {
    const files = {
      "index.html": `${tag}<script>navigator.serviceWorker.register("own.js")</script>`,
      "own.js": own,
      "treadle-sw.js": script,
      "worker.js": workerScript,
    };
    const { server, page, problem } = await visit(t, folderWith(files));
    assert.deepEqual(
      [problem, await isIsolated(page), (await askWorker(page, "worker.js")).isolated],
      ["", true, true],
    );
    assert.equal(await page.evaluate(async () => (await fetch("made-up")).text()), "from the app");
    await server.close();
    await page.reload();
    assert.equal(await isIsolated(page), true, "The page from the app's cache is isolated too");
  });
}

test("An app's own service worker is never replaced, and the message says what to add to it", async (t) => {
  const files = {
    "index.html": `${tag}<script>navigator.serviceWorker.register("own.js")</script>`,
    "own.js": ownWorker,
    "treadle-sw.js": script,
  };
  // Its registration is still under way when the page has loaded.
  const { page, problem } = await visit(t, folderWith(files), {
    intercept: (_, __, path) => path === "/own.js" && sleep(500),
  });
  assert.match(problem, /own\.js controls it\. Add importScripts/);
  assert.equal(await page.evaluate(async () => (await fetch("made-up")).text()), "from the app");
});

test("When real headers are switched on, the old worker lets them stand", async (t) => {
  let headers = {};
  const other = await host(t, site);
  const { server, page } = await visit(t, site, { headers: () => headers });
  const showsForeignImage = () =>
    page.evaluate(
      (src) =>
        Object.assign(new Image(), { src })
          .decode()
          .then(
            () => true,
            () => false,
          ),
      `${other.url}picture.png`,
    );
  assert.equal(await showsForeignImage(), false, "require-corp blocks an image without CORP");

  headers = { ...isolation, "Cross-Origin-Embedder-Policy": "credentialless" };
  await page.reload();
  assert.deepEqual(
    [await settled(page), await isIsolated(page), await showsForeignImage(), loadsOf(server)],
    ["", true, true, 3],
  );
});

test("With real headers from the start, nothing is registered", async (t) => {
  const { server, page } = await visit(t, site, { headers: isolation });
  assert.deepEqual(
    [loadsOf(server), await page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).length)],
    [1, 0],
  );
});

test("A sign-in pop-up loses its opener, and BroadcastChannel brings its result back, as the docs say", async (t) => {
  const folder = folderWith({
    "index.html": tag,
    "treadle-sw.js": script,
    "done.html": '<script>new BroadcastChannel("sign-in").postMessage(opener === null)</script>',
  });
  const { server, page } = await visit(t, folder);
  const provider = await host(t, folderWith({ "index.html": `<script>location = "${server.url}done.html"</script>` }));
  assert.equal(
    await page.evaluate(
      (url) =>
        new Promise((resolve) => {
          globalThis.channel = Object.assign(new BroadcastChannel("sign-in"), {
            onmessage: ({ data }) => resolve(data),
          });
          open(url);
        }),
      provider.url,
    ),
    true,
  );
});

for (const [engine, keepsCredentialless] of Object.entries({ firefox: true, webkit: false })) {
  test(`credentialless isolates ${engine} after one reload${keepsCredentialless ? "" : ", by falling back to require-corp"}`, async (t) => {
    const other = await host(t, site);
    const folder = await siteWith({
      "treadle.json": '{ "headers": { "Cross-Origin-Embedder-Policy": "credentialless" } }',
      "worker.js": workerScript,
      "index.html": `${tag}<script type="module">
        const problem = await treadleIsolation;
        const image = await Object.assign(new Image(), { src: "${other.url}picture.png" }).decode().then(() => true, () => false);
        new Worker("worker.js").onmessage = ({ data }) => fetch("/report", { method: "POST", body: JSON.stringify({ problem, image, page: crossOriginIsolated, worker: data.isolated }) });
      </script>`,
    });
    const { requests, ...report } = await reportFrom(t, engine, folder);
    assert.deepEqual(report, { problem: "", image: keepsCredentialless, page: true, worker: true });
    assert.equal(loadsOf({ requests }), 2);
  });
}
