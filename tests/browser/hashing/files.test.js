// Real files in Chromium, against md5sum.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { appendFileSync, mkdtempSync, rmSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { launchChromium } from "../../support/chromium.js";
import { openHost } from "../../support/contracts.js";
import { run } from "../../support/tools.js";

const MIB = 1 << 20;
const browser = await launchChromium();
const folder = mkdtempSync(join(tmpdir(), "treadle-hashing-"));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** A long file is mostly a hole, which takes no room on the disk. */
function create(name, size) {
  const path = join(folder, name);
  writeFileSync(path, randomBytes(Math.min(size, MIB)));
  if (size > 2 * MIB) {
    truncateSync(path, size - MIB);
    appendFileSync(path, randomBytes(MIB));
  }
  // Long ago, so that any later write changes the time.
  utimesSync(path, 1e9, 1e9);
  return path;
}

const md5sum = async (paths) =>
  (await run("md5sum", paths))
    .trim()
    .split("\n")
    .map((line) => line.slice(0, 32));
const hash = async (page) => (await page.call("HashScenarios.Hash")).split("\n");
const reportsOf = async (page) =>
  (await page.call("HashScenarios.Progress"))
    .split("\n")
    .filter(Boolean)
    .map((line) => {
      const [bytes, workers, buffers, allocated] = line.split(" ").map(Number);
      return { bytes, workers, buffers, allocated };
    });

async function pick(t, paths, options) {
  const page = await openHost(t, browser, options);
  await page.evaluate(() =>
    document.body.append(Object.assign(document.createElement("input"), { id: "files", type: "file", multiple: true })),
  );
  await page.setInputFiles("#files", paths);
  await page.call("HashScenarios.Pick", "#files");
  return page;
}

for (const power of [31, 32]) {
  test(`a file of 2^${power} + 1 bytes has md5sum's digest, with steady progress and flat memory`, async (t) => {
    const size = 2 ** power + 1,
      paths = [create(`large-${power}`, size)];
    const page = await pick(t, paths);
    await page.evaluate(() => {
      for (const name of ["arrayBuffer", "stream", "bytes"])
        Blob.prototype[name] = () => {
          throw new Error("The page read a file.");
        };
    });
    const [found, expected] = await Promise.all([hash(page), md5sum(paths)]);
    assert.deepEqual(found, expected);

    const reports = await reportsOf(page);
    assert.equal(reports.at(-1).bytes, size);
    assert.ok(
      reports.every(
        ({ bytes }, i) => i === 0 || (bytes >= reports[i - 1].bytes && bytes - reports[i - 1].bytes < size / 4),
      ),
      "Progress is steady.",
    );
    assert.equal(Math.max(...reports.map(({ buffers }) => buffers)), MIB);
    assert.ok(reports.at(-1).allocated - reports[0].allocated < 8 * MIB, "The bytes stay out of .NET.");
    assert.deepEqual(page.problems, []);
  });
}

test("1,000 files at once take bounded workers and memory, and come back in order", async (t) => {
  const paths = Array.from({ length: 1000 }, (_, i) =>
    create(`many-${i}`, i % 100 === 0 ? 900_000 : ((i * 7919) % 50_000) * (i % 97 === 1 ? 0 : 1)),
  );
  const page = await pick(t, paths);
  assert.deepEqual(await hash(page), await md5sum(paths));
  assert.ok(
    (await reportsOf(page)).every(({ workers, buffers }) => workers <= availableParallelism() && buffers <= 64 * MIB),
  );
});

test("files that change or vanish after they are picked fail by name, and the others finish", async (t) => {
  const paths = Array.from({ length: 40 }, (_, i) => create(`picked-${i}`, i === 7 ? 0 : i < 30 ? 1000 + i : 3 * MIB));
  const expected = await md5sum(paths);
  const page = await pick(t, paths);
  const spoilers = {
    3: rmSync,
    7: rmSync,
    31: rmSync,
    10: (path) => truncateSync(path, 1005),
    11: (path) => appendFileSync(path, "12345"),
    20: (path) => writeFileSync(path, randomBytes(1020)),
  };
  for (const [i, spoil] of Object.entries(spoilers)) spoil(paths[i]);

  for (const [i, line] of (await hash(page)).entries()) {
    if (i in spoilers) assert.match(line, new RegExp(`^picked-${i} could not be read\\. .*pick it again`, "i"));
    else assert.equal(line, expected[i]);
  }
  assert.deepEqual(page.problems, []);
});

for (const [name, spoil] of [
  ["cut short", (path) => truncateSync(path, MIB)],
  ["changed", (path) => writeFileSync(path, "new", { flag: "r+" })],
  ["deleted", rmSync],
]) {
  test(`a file that is ${name} while it is read fails by name`, async (t) => {
    const paths = [create("moving", 1024 * MIB), create("steady", 3 * MIB)];
    const page = await pick(t, paths);
    const hashing = hash(page);
    while ((await reportsOf(page)).length === 0) await page.waitForTimeout(5);
    spoil(paths[0]);
    const [moving, steady] = await hashing;
    assert.match(moving, /^moving could not be read\./);
    assert.deepEqual([steady], await md5sum([paths[1]]));
  });
}

test("a worker script that is missing fails every call by its URL, and a later call tries again", async (t) => {
  let missing = true;
  const paths = [create("one", 10)];
  const page = await pick(t, paths, {
    intercept: (_, response, path) =>
      missing && path.endsWith("chunks/worker.js") && Boolean(response.writeHead(404).end()),
  });
  await assert.rejects(hash(page), /WorkerStartException.*chunks\/worker\.js/);
  await assert.rejects(page.call("HashScenarios.HashInManyCalls"), /WorkerStartException/);
  missing = false;
  assert.deepEqual(await hash(page), await md5sum(paths));
});

test("hashing works inside a .NET worker", async (t) => {
  const page = await openHost(t, browser);
  assert.equal(await page.call("HashScenarios.HashInWorker", "abc"), "900150983cd24fb0d6963f7d28e17f72");
  assert.deepEqual(page.problems, []);
});
