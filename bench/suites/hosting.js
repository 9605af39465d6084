// What the service worker costs a page, and how fast it shows JPEG XL.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { conformanceFolder, noConformance } from "../../tests/browser/hosting/support/images.js";
import { folderWith, settled } from "../../tests/browser/hosting/support/sites.js";
import { launchChromium } from "../../tests/support/chromium.js";
import { publish } from "../../tests/support/dotnet.js";
import { isolation, serve } from "../../tests/support/server.js";
import { root, run } from "../../tests/support/tools.js";
import { treadleAssembly } from "../../tests/support/treadle.js";
import { figure, interleave, printComparison, printTable } from "../support/measure.js";

const gallery = join(root, "artifacts", "sites", "JxlGallery", "wwwroot");

export async function prepare() {
  await publish("samples/JxlGallery");
  await treadleAssembly();
}

async function writeScript(...flags) {
  const folder = folderWith({});
  await run("dotnet", [
    join(root, "artifacts/bin/Treadle.Cli/release/Treadle.Cli.dll"),
    "service-worker",
    folder,
    ...flags,
  ]);
  return readFileSync(join(folder, "treadle-sw.js"));
}

/** Opens a site in a context of its own, and leaves it to the browser's end to close both. */
async function open(browser, folder, options) {
  const server = await serve(folder, options);
  browser.on("disconnected", server.close);
  const page = await browser.newPage();
  await page.goto(server.url, { waitUntil: "commit" });
  const problem = await settled(page);
  if (problem || !(await page.evaluate(() => crossOriginIsolated)))
    throw new Error(`The page is not isolated. ${problem}`);
  return page;
}

async function measureImages(browser) {
  const page = await open(browser, gallery, { mounts: { "/conformance/": conformanceFolder } });
  await page
    .getByText(/decoded in/)
    .nth(7)
    .waitFor();
  const conforming = [
    "alpha_premultiplied",
    "alpha_triangles",
    "bench_oriented_brg",
    "bicycles",
    "grayscale",
    "lz77_flower",
    "patches_lossless",
  ];
  const sets = {
    "Eight JPEG XL images of the gallery": readdirSync(join(gallery, "images")).map((name) => `images/${name}`),
  };
  if (!noConformance) sets["Seven of the conformance set"] = conforming.map((name) => `conformance/${name}.jxl`);

  const rows = [];
  for (const [name, urls] of Object.entries(sets)) {
    const contender = (call) => () =>
      page.evaluate(async ([method, all]) => (await import("./gallery.js"))[method](all), [call, urls]);
    const times = await interleave(
      { ours: contender("timeTreadle"), peer: contender("timeDecoderAlone") },
      { rounds: 5 },
    );
    rows.push({ name, ...times, peerName: "`render` and `encodeToPng` in sequence", target: 1.7 });
  }
  await page.close();
  printComparison(rows);
}

/** `files` are served in place of the folder's own. A load ends when the page resolves `loaded` with its time. */
async function measureLoad(browser, name, folder, files, rounds) {
  const intercept = (_, response, path) =>
    files[path] &&
    response.writeHead(200, { "Content-Type": path === "/" ? "text/html" : "text/javascript" }).end(files[path]);
  const cached = (path) => (path === "/" ? {} : { "Cache-Control": "max-age=3600" });
  const pages = [
    await open(browser, folder, { intercept, headers: cached }),
    await open(browser, folder, { intercept, headers: (path) => ({ ...isolation, ...cached(path) }) }),
  ];
  const [ours, peer] = pages.map((page) => async () => {
    await page.goto(page.url());
    return page.evaluate(() => globalThis.loaded);
  });
  const times = await interleave({ ours, peer }, { rounds, warmUps: 3 });
  await Promise.all(pages.map((page) => page.close()));
  return [
    name,
    figure(times.ours, "ms"),
    figure(times.peer, "ms"),
    figure(times.ours / times.peer),
    `1.15, ${times.ours / times.peer <= 1.15 ? "met" : "missed"}`,
  ];
}

async function measureLoads(browser, script) {
  const head = '<!doctype html><link rel="icon" href="data:,"><script src="treadle-sw.js"></script>';
  const app = `${head}<main></main><script src="_framework/blazor.webassembly.js" autostart="false"></script>
    <script>loaded = Blazor.start().then(() => performance.now())</script>`;
  const scripts = Object.fromEntries(
    Array.from({ length: 20 }, (_, index) => [`${index}.js`, `globalThis.last = ${index};`]),
  );
  const plain = `${head}${Object.keys(scripts)
    .map((name) => `<script src="${name}"></script>`)
    .join("")}
    <script>loaded = new Promise((resolve) => addEventListener("load", () => resolve(performance.now())))</script>`;
  // An empty gallery script keeps image decoding out of the app's start.
  const appFiles = {
    "/": app,
    "/treadle-sw.js": script,
    "/gallery.js": "export const watch = () => new Promise(() => {});",
  };
  printTable(
    ["Warm load", "Service worker", "Real headers", "Times as long", "Target"],
    [
      await measureLoad(browser, "A Blazor app, until it has started", gallery, appFiles, 21),
      await measureLoad(
        browser,
        "A page of 20 tiny scripts",
        folderWith(scripts),
        { "/": plain, "/treadle-sw.js": script },
        41,
      ),
    ],
  );
}

export async function measure({ only }) {
  const [script, withJxl] = [await writeScript(), await writeScript("--jxl")];
  const browser = await launchChromium();
  try {
    if ("images".includes(only)) await measureImages(browser);
    if ("load".includes(only)) await measureLoads(browser, script);
  } finally {
    await browser.close();
  }
  const size = (bytes) => `${brotliCompressSync(bytes).length} bytes`;
  printTable(
    ["treadle-sw.js", "Brotli", "Target"],
    [
      ["Without JPEG XL", size(script), "3 KB"],
      ["With JPEG XL", size(withJxl), ""],
    ],
  );
}
