// WorkerPool beside Comlink, workerpool, a structured clone and a bare runtime. The memory row takes a minute: --only memory.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { isolation } from "../../tests/support/server.js";
import { root } from "../../tests/support/tools.js";
import { prepareApp, withApp } from "../support/apps.js";
import { figure, interleave, printComparison, printTable } from "../support/measure.js";

export async function prepare() {
  await prepareApp("WorkersBench");
  await prepareApp("BareApp");
}

// Both sides may use the browser's cache, as they would on a real host.
const options = { app: "WorkersBench", headers: { ...isolation, "Cache-Control": "max-age=3600" } };

const time = (page, side, work, argument) =>
  page.evaluate(
    async ([side, work, argument]) => {
      const contender = side === "ours" ? globalThis.ours : await import("/peers.js");
      const start = performance.now();
      await contender[work](argument);
      return performance.now() - start;
    },
    [side, work, argument],
  );

async function race(page, work, argument, convert, rounds) {
  const side = (name) => async () => convert(await time(page, name, work, argument));
  return interleave({ ours: side("ours"), peer: side("peer") }, { rounds, warmUps: 2 });
}

const comparisons = {
  "round trip": async (page) => ({
    name: "Round trip of a small call",
    ...(await race(page, "InTurn", 3000, (ms) => ms / 3, 7)),
    peerName: "Comlink",
    unit: "µs",
    target: 0.5,
  }),
  "at once": async (page) => ({
    name: "10,000 small calls at once",
    ...(await race(page, "AtOnce", 10_000, (ms) => 1e7 / ms, 5)),
    peerName: "workerpool",
    unit: "a second",
    higherIsBetter: true,
    target: 1,
  }),
  bytes: async (page) => ({
    name: "10 MB `byte[]` there and back",
    ...(await race(page, "TenMegabytes", 0, Number, 21)),
    peerName: "structured clone",
    target: 0.5,
  }),
  map: async (page) => ({
    name: "CPU-bound `MapAsync` on two workers",
    ...(await interleave(
      { ours: () => time(page, "ours", "Map", 2), peer: () => time(page, "ours", "Map", 1) },
      { rounds: 5 },
    )),
    peerName: "one worker",
    target: 1.8,
  }),
  start: async (page) => ({
    name: "A worker's start",
    ...(await race(page, "Start", false, Number, 11)),
    peerName: "bare `dotnet.create()`",
    target: 1 / 1.1,
  }),
  "first call": async (page) => ({
    name: "A worker's start and first call",
    ...(await race(page, "Start", true, Number, 5)),
    peerName: "bare `dotnet.create()`",
  }),
};

/** The Brotli size of all that an app's page and workers fetch. */
async function download(app, use) {
  const paths = new Set();
  await withApp(use, {
    app,
    intercept: (request, response, path) => void (/^\/_(framework|content)\//.test(path) && paths.add(path)),
  });
  return (
    [...paths].reduce(
      (sum, path) => sum + brotliCompressSync(readFileSync(join(root, "artifacts/sites", app, "wwwroot", path))).length,
      0,
    ) / 1000
  );
}

async function memory(page) {
  const session = await page.context().newCDPSession(page);
  const rows = [];
  async function sample(name) {
    const managed = await page.evaluate(() => globalThis.ours.ManagedBytes());
    await session.send("HeapProfiler.collectGarbage");
    const wasm = await page.evaluate(() => globalThis.runtime.localHeapViewU8().length);
    rows.push([
      name,
      ...[managed, (await session.send("Runtime.getHeapUsage")).usedSize, wasm].map((bytes) =>
        figure(bytes / 1e6, "MB"),
      ),
      page.workers().length,
    ]);
  }

  await time(page, "ours", "InTurn", 10_000);
  await time(page, "ours", "Start", true);
  await sample("10,000 calls and a pool");
  await time(page, "ours", "InTurn", 100_000);
  await sample("100,000 more calls");
  for (let pool = 0; pool < 200; pool++) await time(page, "ours", "Start", true);
  await sample("200 more pools");
  printTable(
    ["After", ".NET heaps of page and worker", "Page's JavaScript heap", "Page's wasm memory", "Workers"],
    rows,
  );
}

export async function measure({ only }) {
  const wanted = (name) => only.split(",").some((part) => name.includes(part));
  const chosen = Object.entries(comparisons).filter(([name]) => wanted(name));
  if (chosen.length > 0) {
    printComparison(
      await withApp(async (page) => {
        await time(page, "ours", "WarmUp");
        const rows = [];
        for (const [, compare] of chosen) rows.push(await compare(page));
        return rows;
      }, options),
    );
  }
  if (wanted("download")) {
    const [ours, bare] = [
      await download("WorkersBench", (page) => time(page, "ours", "Start", true)),
      await download("BareApp", () => {}),
    ];
    printTable(
      ["Download, Brotli", "Bare app", "Added", "Target"],
      [[figure(ours, "KB"), figure(bare, "KB"), figure(ours - bare, "KB"), "at most 100 KB"]],
    );
  }
  if (wanted("memory")) await withApp(memory, options);
}
