// treadle-hash beside the NuGet package and hash-wasm, all on one page. --only takes one of: sizes, buffers, files.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { buildSync } from "esbuild";
import { root, run } from "../../tests/support/tools.js";
import { treadleAssembly } from "../../tests/support/treadle.js";
import { prepareApp, withApp } from "../support/apps.js";
import { fill, MIB, race, raceOnLargeFile, raceOnSmallFiles, runParts } from "../support/hashing.js";
import { figure, printTable } from "../support/measure.js";

const folder = join(root, "artifacts", "npm", "bench");

export async function prepare() {
  await prepareApp("HashBench");
  await run("dotnet", [await treadleAssembly(), "pack", "src/Treadle.Hashing", "--out-dir", folder]);
}

/** `measure` adds rows of a name and the three speeds. */
const compare = (measure) =>
  withApp(
    async (page) => {
      await page.evaluate(() => globalThis.contenders.loadNpm());
      const rows = [];
      await measure(page, (name, { npm, nuget, peer }) =>
        rows.push([name, figure(npm, "MiB/s"), figure(peer, "MiB/s"), figure(npm / peer), figure(nuget / peer)]),
      );
      printTable(["Work", "treadle-hash", "hash-wasm", "Ratio", "The NuGet package's ratio"], rows);
    },
    { app: "HashBench", mounts: { "/npm/": folder } },
  );

function sizes() {
  const weigh = (...texts) =>
    figure(texts.reduce((sum, text) => sum + brotliCompressSync(text).length, 0) / 1000, "KB");
  const [index, worker] = ["index.js", "chunk-worker.js"].map((name) => readFileSync(join(folder, name), "utf8"));
  const bundle = (contents) =>
    buildSync({ stdin: { contents, resolveDir: folder }, bundle: true, minify: true, format: "esm", write: false })
      .outputFiles[0].text;
  printTable(
    ["Download, Brotli", "Size"],
    [
      ["MD5, its pool and the worker, with no bundler", weigh(index, worker)],
      [
        "The same, bundled and minified by esbuild",
        weigh(bundle('export { Md5CalculatorPool } from "./index.js";'), bundle(worker)),
      ],
    ],
  );
}

async function buffers() {
  await compare(async (page, add) => {
    await fill(page, 1, 32 * MIB);
    for (const kind of ["md5", "sha1", "sha256"])
      add(
        `One buffer of 32 MiB, ${kind}`,
        await race(page, 32 * MIB, { npm: ["npmOne", kind], nuget: ["one", kind], peer: ["peer", kind, 1] }),
      );
  });
  await compare(async (page, add) => {
    await fill(page, 32, 8 * MIB);
    const peer = ["peer", "md5", 32];
    add(
      "32 buffers of 8 MiB, md5, one thread",
      await race(page, 256 * MIB, { npm: ["npmMany"], nuget: ["many", "md5", 32], peer }),
    );
    const { pool, ...others } = await race(
      page,
      256 * MIB,
      { npm: ["npmOnWorkers"], pool: ["npmPool"], nuget: ["manyOnWorkers"], peer },
      { rounds: 11 },
    );
    add("The same on two workers", others);
    add("The same through `Md5CalculatorPool`", { ...others, npm: pool });
  });
}

const files = (scratch) =>
  compare(async (page, add) => {
    const ours = (selector) => ({ npm: ["npmFiles", selector], nuget: ["files", selector] });
    add("One file of 1 GiB", await raceOnLargeFile(page, scratch, ours("#large")));
    add("1,000 files of 100 KB, the peer in two workers", await raceOnSmallFiles(page, scratch, ours("#small")));
  });

export const measure = ({ only }) => runParts([sizes, buffers, files], only);
