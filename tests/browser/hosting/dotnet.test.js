// What a .NET app gets: an isolated `dotnet run`, the diagnosis and the decoder.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { PNG } from "pngjs";
import { launchChromium, openPage } from "../../support/chromium.js";
import { publish } from "../../support/dotnet.js";
import { isolation } from "../../support/server.js";
import { root } from "../../support/tools.js";
import { treadle } from "../../support/treadle.js";
import { conformanceFolder, noConformance, writeBadImages, writeGoodImages } from "./support/images.js";
import { folderWith, freePort, get, host, startServer } from "./support/sites.js";

const project = "tests/apps/HostingApp";
const site = await publish(project);
// Chromium itself maps this name, to give a page on loopback that is not a secure context.
const browser = await launchChromium(["--host-resolver-rules=MAP insecure.test 127.0.0.1", "--no-proxy-server"]);
after(() => browser.close());

const diagnose = (frame) => frame.evaluate(async () => (await globalThis.calls).Diagnose());

test("dotnet run isolates the page, deep routes and workers under _content, with treadle.json's headers", async (t) => {
  const port = await freePort();
  t.after(
    await startServer(
      port,
      "dotnet",
      ["run", "--project", project, "-c", "Release", "--no-build", "--urls", `http://127.0.0.1:${port}`],
      { cwd: root },
    ),
  );
  for (const path of ["/", "/_content/Treadle.Jxl/worker.js"]) {
    const { status, headers } = await get(port, path);
    assert.deepEqual(
      [status, headers["cross-origin-embedder-policy"], headers["x-from-the-file"]],
      [200, "require-corp", "yes"],
      path,
    );
  }
  const page = await openPage(t, browser, `http://127.0.0.1:${port}/deep/route`);
  assert.equal(await diagnose(page), `http://127.0.0.1:${port}/deep/route is isolated.`);
});

test("An app without headers is told which are missing, and that its address is not secure", async (t) => {
  const { url } = await host(t, site);
  const report = await diagnose(await openPage(t, browser, url.replace("127.0.0.1", "insecure.test")));
  assert.match(
    report,
    /is not isolated[^]*not a secure context[^]*does not send Cross-Origin-Opener-Policy[^]*does not send Cross-Origin-Embedder-Policy/,
  );
});

test("The app and the tool both find scripts without the header, and WebAssembly of the wrong type", async (t) => {
  const other = await host(t, site);
  const { url } = await host(t, site, {
    headers: (path) => (path === "/" ? isolation : {}),
    intercept: (_, response, path) =>
      path.endsWith(".wasm") &&
      existsSync(join(site, path)) &&
      response.writeHead(200, { "Content-Type": "application/octet-stream" }).end(readFileSync(join(site, path))),
  });
  const page = await openPage(t, browser, url);
  await page.evaluate(
    (src) => document.body.append(Object.assign(new Image(), { src })),
    `${other.url}third-party.png`,
  );
  const inApp = await diagnose(page);
  assert.match(inApp, /third-party\.png comes from another origin without CORP or CORS/);
  for (const report of [inApp, (await treadle(["doctor", url, "--resources"])).stdout]) {
    assert.match(report, /is isolated[^]*\.js does not send Cross-Origin-Embedder-Policy/);
    assert.match(report, /\.wasm is served as "application\/octet-stream"/);
  }
});

test("An app in an iframe is told that it lacks permission", async (t) => {
  const inner = await host(t, site, { headers: { ...isolation, "Cross-Origin-Resource-Policy": "cross-origin" } });
  const outer = await host(t, folderWith({ "index.html": `<iframe src="${inner.url}"></iframe>` }), {
    headers: isolation,
  });
  assert.match(
    await diagnose((await openPage(t, browser, outer.url)).frames()[1]),
    /is not isolated[^]*no permission[^]*allow="cross-origin-isolated"/,
  );
});

test("C# decodes JPEG XL, with no service worker and no isolation", async (t) => {
  const images = folderWith({});
  await Promise.all([writeGoodImages(images), writeBadImages(images)]);
  const page = await openPage(t, browser, (await host(t, site, { mounts: { "/images/": images } })).url);
  const decode = (path, cancel = false) =>
    page.evaluate(
      async (args) => (await globalThis.calls).Decode(...args),
      [readFileSync(path).toString("base64"), cancel],
    );
  async function assertDecodes(path, { width, height, data }, levels) {
    const [across, down, text] = (await decode(path)).split(" ");
    const pixels = Buffer.from(text, "base64");
    assert.deepEqual([Number(across), Number(down), pixels.length], [width, height, data.length], path);
    assert.ok(
      pixels.every((level, index) => Math.abs(level - data[index]) <= levels),
      path,
    );
  }

  await t.test("Lossless pixels are exact, several at once", () =>
    Promise.all(
      ["rgb", "alpha", "grey", "grey-alpha", "deep"].map((name) =>
        assertDecodes(join(images, `${name}.jxl`), PNG.sync.read(readFileSync(join(images, `${name}.png`))), 0),
      ),
    ),
  );

  await t.test("Another colour space is converted to sRGB, as the browser converts the reference", async () => {
    const data = await page.evaluate(async () => {
      const context = new OffscreenCanvas(96, 64).getContext("2d");
      context.drawImage(await createImageBitmap(await (await fetch("/images/display-p3.png")).blob()), 0, 0);
      return [...context.getImageData(0, 0, 96, 64).data];
    });
    await assertDecodes(join(images, "display-p3.jxl"), { width: 96, height: 64, data }, 2);
  });

  await t.test("Orientation is applied", { skip: noConformance }, async () =>
    assert.match((await decode(join(conformanceFolder, "bench_oriented_brg.jxl"))).slice(0, 8), /^606 500 /),
  );

  await t.test("Failures have their own types, and the next call works", async () => {
    assert.match(await decode(join(images, "truncated.jxl")), /^InvalidDataException: .*truncated/);
    assert.match(await decode(join(images, "rgb.png")), /^InvalidDataException: .*not JPEG XL/);
    assert.match(await decode(join(images, "oversize.jxl")), /^NotSupportedException: .*50 million/);
    assert.equal(await decode(join(images, "rgb.jxl"), true), "cancelled");
    assert.match(await decode(join(images, "rgb.jxl")), /^96 64 /);
    assert.deepEqual(page.problems, []);
  });
});
