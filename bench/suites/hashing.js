// --only takes one of: buffer, batch, large, small, memory.
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { prepareApp, withApp } from "../support/apps.js";
import { fill, MIB, race, raceOnLargeFile, raceOnSmallFiles, runParts, speeds } from "../support/hashing.js";
import { figure, median, printComparison, printTable } from "../support/measure.js";

const open = (use, options) => withApp(use, { app: "HashBench", ...options });

export const prepare = () => prepareApp("HashBench");

async function buffer() {
  const size = 32 * MIB,
    rows = [],
    firsts = [];
  for (let i = 0; i < 3; i++) {
    await open(async (page) => {
      await fill(page, 1, size);
      firsts.push(
        await race(page, size, { ours: ["one", "md5"], peer: ["peer", "md5", 1] }, { rounds: 1, warmUps: 0 }),
      );
      for (const kind of i === 0 ? ["md5", "sha1", "sha256"] : []) {
        const { ours, peer, subtle } = await race(page, size, {
          ours: ["one", kind],
          peer: ["peer", kind, 1],
          ...(kind !== "md5" && { subtle: ["subtle", kind] }),
        });
        rows.push(speeds(`One buffer of 32 MiB, ${kind}`, ours, peer, kind === "md5" ? 1.15 : 1));
        if (subtle) rows.push(speeds("The same", ours, subtle, undefined, "`crypto.subtle`"));
      }
    });
  }
  printComparison([
    speeds(
      "One buffer of 32 MiB, md5, a page's first call",
      median(firsts.map(({ ours }) => ours)),
      median(firsts.map(({ peer }) => peer)),
    ),
    ...rows,
  ]);
}

async function batch() {
  const size = 8 * MIB,
    all = 32 * size,
    rows = [];
  await open(async (page) => {
    await fill(page, 32, size);
    await page.addScriptTag({ url: "/node_modules/spark-md5/spark-md5.js" });
    const { one, two, peer, spark } = await race(
      page,
      all,
      { one: ["many", "md5", 32], two: ["manyOnWorkers"], peer: ["peer", "md5", 32], spark: ["spark"] },
      { rounds: 5 },
    );
    rows.push(
      speeds("32 buffers of 8 MiB, md5, one thread", one, peer, 4),
      speeds("The same on workers", two, peer, 7),
      speeds("The same on workers", two, spark, 16, "spark-md5"),
    );
    for (const [kind, count] of [
      ["md5", 4],
      ["md5", 8],
      ["sha1", 8],
      ["sha256", 8],
    ]) {
      const { ours, peer } = await race(
        page,
        count * size,
        { ours: ["many", kind, count], peer: ["peer", kind, count] },
        { rounds: 3 },
      );
      rows.push(speeds(`${count} buffers of 8 MiB, ${kind}, one thread`, ours, peer));
    }
  });
  await open(
    async (page) => {
      await fill(page, 32, size);
      const { ours, peer } = await race(
        page,
        all,
        { ours: ["manyOnWorkers"], peer: ["peer", "md5", 32] },
        { rounds: 5 },
      );
      rows.splice(3, 0, speeds("The same on workers, without isolation", ours, peer));
    },
    { headers: {} },
  );
  printComparison(rows);
}

const large = (folder) =>
  open(async (page) => {
    const { ours, bare, peer } = await raceOnLargeFile(page, folder, {
      ours: ["files", "#large"],
      bare: ["peerFiles", "#large", "bare", MIB],
    });
    printComparison([
      speeds("One file of 1 GiB, md5", ours, peer, 1.1),
      speeds("The same", ours, bare, undefined, "reading alone"),
    ]);
  });

const small = (folder) =>
  open(async (page) => {
    const { ours, joined, peer } = await raceOnSmallFiles(page, folder, {
      ours: ["files", "#small"],
      joined: ["peerFiles", "#small", "joined", 64],
    });
    printComparison([
      speeds("1,000 files of 100 KB, md5", ours, peer, 1.5, "hash-wasm in two workers"),
      speeds("The same", ours, joined, undefined, "hash-wasm in two workers, reading as Treadle does"),
    ]);
  });

const memory = (folder) =>
  open(async (page) => {
    const rows = [];
    for (const [name, size] of [
      ["100 MB", 1e8],
      ["4 GiB", 2 ** 32],
    ]) {
      const path = join(folder, name);
      writeFileSync(path, "");
      truncateSync(path, size);
      await page.setInputFiles("#large", path);
      const peak = async (partSize) =>
        figure(
          (await page.evaluate((bytes) => globalThis.bench.PeakBufferBytes("#large", bytes), partSize)) / MIB,
          "MiB",
        );
      rows.push([name, await peak(size), await peak(Math.ceil(size / 32))]);
    }
    printTable(["Peak buffer memory", "As one input", "In 32 parts"], rows);
  });

export const measure = ({ only }) => runParts([buffer, batch, large, small, memory], only);
