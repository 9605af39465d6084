// The data and the races that the suites hashing and npm share.
import { randomBytes } from "node:crypto";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { interleave } from "./measure.js";

export const MIB = 1 << 20;
export const fill = (page, count, size) => page.evaluate((args) => globalThis.contenders.fill(...args), [count, size]);
export const speeds = (name, ours, peer, target, peerName = "hash-wasm") => ({
  name,
  ours,
  peer,
  target,
  peerName,
  unit: "MiB/s",
  higherIsBetter: true,
});

/** Gives the median MiB/s of each contender of HashBench's contenders.js, and checks that all agree on the digests. */
export async function race(page, bytes, contenders, options) {
  const answers = new Set();
  const results = await interleave(
    Object.fromEntries(
      Object.entries(contenders).map(([key, call]) => [
        key,
        async () => {
          const [answer, milliseconds] = await page.evaluate(async ([name, ...args]) => {
            for (;;) {
              const start = performance.now();
              const answer = await globalThis.contenders[name](...args),
                took = performance.now() - start;
              if (!String(answer).includes("stalled")) return [answer, took];
              console.warn("A peer's read stalled.");
            }
          }, call);
          if (key !== "bare") answers.add(answer);
          return bytes / MIB / (milliseconds / 1000);
        },
      ]),
    ),
    options,
  );
  if (answers.size !== 1) throw new Error(`The digests of ${Object.keys(contenders).join(", ")} differ.`);
  return results;
}

/** Runs the parts whose names hold `only`, with a folder for their files. */
export async function runParts(parts, only) {
  const folder = mkdtempSync(join(tmpdir(), "treadle-hashing-"));
  try {
    for (const part of parts) if (part.name.includes(only)) await part(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Races on one file of 1 GiB. The result's `peer` is the best of the peer's settings. */
export async function raceOnLargeFile(page, folder, contenders) {
  const path = join(folder, "large"),
    block = randomBytes(64 * MIB);
  for (let i = 0; i < 16; i++) appendFileSync(path, block);
  await page.setInputFiles("#large", path);
  const { a, b, ...others } = await race(
    page,
    1024 * MIB,
    { ...contenders, a: ["peerFiles", "#large", "byob", MIB / 4], b: ["peerFiles", "#large", "byob", 4 * MIB] },
    { rounds: 3 },
  );
  return { ...others, peer: Math.max(a, b) };
}

/** The same on 1,000 files of 100 KB. */
export async function raceOnSmallFiles(page, folder, contenders) {
  const paths = Array.from({ length: 1000 }, (_, i) => join(folder, `small-${i}`));
  for (const path of paths) writeFileSync(path, randomBytes(100_000));
  await page.setInputFiles("#small", paths);
  const { a, b, ...others } = await race(
    page,
    1e8,
    { ...contenders, a: ["peerFiles", "#small", "whole", 4], b: ["peerFiles", "#small", "whole", 32] },
    { rounds: 5 },
  );
  return { ...others, peer: Math.max(a, b) };
}
