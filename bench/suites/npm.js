// treadle-hash as a page gets it from npm, beside hash-wasm, and what its download weighs.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { buildSync } from "esbuild";
import { launchChromium } from "../../tests/support/chromium.js";
import { isolation, serve } from "../../tests/support/server.js";
import { root, run } from "../../tests/support/tools.js";
import { treadleAssembly } from "../../tests/support/treadle.js";
import { figure, interleave, printComparison, printTable } from "../support/measure.js";

const MIB = 1 << 20;
const folder = join(root, "artifacts", "npm", "bench");

export async function prepare() {
  await run("dotnet", [await treadleAssembly(), "pack", "src/Treadle.Hashing", "--out-dir", folder]);
  writeFileSync(join(folder, "index.html"), "<!DOCTYPE html><title>treadle-hash</title>");
}

/** Runs in the page. */
async function setUp() {
  const ours = { ...await import("/index.js"), ...await import("/sha1.js"), ...await import("/sha256.js") };
  const peer = await import("/node_modules/hash-wasm/dist/index.esm.js");
  const large = new Uint8Array(32 << 20);
  for (let at = 0; at < large.length; at += 65536) crypto.getRandomValues(large.subarray(at, at + 65536));
  const many = Array.from({ length: 32 }, (_, i) => large.slice(i << 19, (i << 19) + (8 << 20)));
  const hashers = { md5: await peer.createMD5(), sha1: await peer.createSHA1(), sha256: await peer.createSHA256() };
  const theirs = (kind, bytes) => hashers[kind].init().update(bytes).digest();
  const pool = new ours.Md5CalculatorPool(navigator.hardwareConcurrency);
  globalThis.contenders = {
    one: (kind) => ours[`${kind}Sync`](large),
    peerOne: (kind) => theirs(kind, large),
    lanes: () => ours.md5ManySync(many),
    workers: () => ours.md5Many(many),
    pool: () => pool.calculateMd5Batch(many),
    peerMany: () => many.map((bytes) => theirs("md5", bytes)),
  };
}

async function race(page, bytes, names, kind) {
  const answers = new Set();
  const speeds = await interleave(Object.fromEntries(names.map((name) => [name, async () => {
    const [answer, milliseconds] = await page.evaluate(async (call) => {
      const start = performance.now();
      return [String(await globalThis.contenders[call.name](call.kind)), performance.now() - start];
    }, { name, kind });
    answers.add(answer);
    return bytes / MIB / (milliseconds / 1000);
  }])), { rounds: 5 });
  if (answers.size !== 1) throw new Error(`The digests of ${names.join(", ")} differ.`);
  return speeds;
}

function printSizes() {
  const weigh = (...texts) => figure(texts.reduce((sum, text) => sum + brotliCompressSync(text).length, 0) / 1000, "KB");
  const [index, worker] = ["index.js", "chunk-worker.js"].map((name) => readFileSync(join(folder, name), "utf8"));
  const bundle = (contents) => buildSync({ stdin: { contents, resolveDir: folder }, bundle: true, minify: true, format: "esm", write: false }).outputFiles[0].text;
  printTable(["Download, Brotli", "Size"], [
    ["MD5, its pool and the worker, with no bundler", weigh(index, worker)],
    ["The same, bundled and minified by esbuild", weigh(bundle('export { Md5CalculatorPool } from "./index.js";'), bundle(worker))],
  ]);
}

export async function measure() {
  printSizes();
  const server = await serve(folder, { headers: isolation, mounts: { "/node_modules/": join(root, "node_modules") } });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(server.url);
    await page.evaluate(setUp);
    const rows = [], row = (name, ours, peer, target) => rows.push({ name, ours, peer, target, peerName: "hash-wasm", unit: "MiB/s", higherIsBetter: true });
    for (const kind of ["md5", "sha1", "sha256"]) {
      const { one, peerOne } = await race(page, 32 * MIB, ["one", "peerOne"], kind);
      row(`One buffer of 32 MiB, ${kind}`, one, peerOne, kind === "md5" ? 1.15 : 1);
    }
    const { lanes, workers, pool, peerMany } = await race(page, 256 * MIB, ["lanes", "workers", "pool", "peerMany"]);
    row("32 buffers of 8 MiB, md5, one thread", lanes, peerMany, 4);
    row("The same on workers", workers, peerMany, 7);
    row("The same through `Md5CalculatorPool`", pool, peerMany);
    printComparison(rows);
  } finally {
    await browser.close();
    await server.close();
  }
}
