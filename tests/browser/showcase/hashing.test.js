import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { openShowcase } from "./showcase.js";

test("picked and dropped files give their duplicates, and a list that md5sum accepts", async (t) => {
  const parent = mkdtempSync(join(tmpdir(), "treadle-hashing-")),
    folder = join(parent, "photos");
  t.after(() => rmSync(parent, { recursive: true }));
  mkdirSync(join(folder, "old"), { recursive: true });
  const twin = randomBytes(5 << 20);
  const files = {
    "a.raw": twin,
    "old/<b>copy é.raw": twin,
    empty: "",
    "two\nlines": "x",
    ...Object.fromEntries(Array.from({ length: 120 }, (_, i) => [`old/${i}`, `${i}`])),
  };
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  const page = await openShowcase(t, "hash", { permissions: ["clipboard-read", "clipboard-write"] });

  async function check(count, program, cwd) {
    await page.locator("#status", { hasText: `Hashed ${count} of ${count}` }).waitFor();
    await page.locator("h2", { hasText: program }).waitFor();
    await page.click("#copy");
    await page.locator("#copy", { hasText: "Copied" }).waitFor();
    const input = await page.evaluate(() => navigator.clipboard.readText());
    assert.equal(
      execFileSync(program, ["--check", "--strict"], { cwd, input, encoding: "utf8" }).match(/: OK$/gm).length,
      count,
    );
  }

  await page.setInputFiles("#folder", folder);
  await check(124, "md5sum", parent);
  assert.deepEqual(await page.locator("#duplicates .mono").allTextContents(), [
    "photos/a.raw",
    "photos/old/<b>copy é.raw",
  ]);

  await page.setInputFiles("#files", [join(folder, "a.raw"), join(folder, "empty")]);
  await check(2, "md5sum", folder);
  await page.getByRole("button", { name: "SHA-256" }).click();
  await check(2, "sha256sum", folder);

  const devtools = await page.context().newCDPSession(page);
  const { x, y } = await page.locator(".dropzone").boundingBox();
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await devtools.send("Input.dispatchDragEvent", {
      type,
      x: x + 30,
      y: y + 30,
      data: { items: [], files: [join(folder, "old"), join(folder, "a.raw")], dragOperationsMask: 1 },
    });
  }
  await check(122, "sha256sum", folder);
  assert.deepEqual(page.problems, []);
});
