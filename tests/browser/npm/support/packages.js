// Packs libraries with the tool, and installs their tarballs into fresh projects outside the checkout.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { once } from "../../../support/dotnet.js";
import { root, run } from "../../../support/tools.js";
import { treadle } from "../../../support/treadle.js";

export const tarballIn = (folder) =>
  join(
    folder,
    readdirSync(folder).find((name) => name.endsWith(".tgz")),
  );

/** Packs a project once in a run. Resolves with the package's folder; what the tool printed is in `FOLDER.json`. */
export function packed(project, ...flags) {
  const folder = join(root, "artifacts", "npm", basename(project));
  return once(folder, async () => {
    const result = await treadle(["pack", project, "--out-dir", folder, "--tarball", ...flags]);
    assert.equal(result.code, 0, result.stdout + result.stderr);
    writeFileSync(`${folder}.json`, JSON.stringify(result));
  });
}

export const packedLibrary = () => packed("tests/apps/NpmLibrary", "--target", "cjs", "--target", "classic");

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** A new project with the package's tarball installed. `tools` are linked from this checkout, to spare downloading them. */
export async function freshProject(packageFolder, tools = []) {
  const folder = mkdtempSync(join(tmpdir(), "treadle-npm-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, { "package.json": JSON.stringify({ name: "fresh", private: true, type: "module" }) });
  await run("npm", ["install", "--offline", "--no-audit", "--no-fund", tarballIn(packageFolder)], { cwd: folder });
  for (const name of tools) {
    mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name));
  }
  return folder;
}

/** Imports installed packages by their names. */
export async function importFrom(project, ...names) {
  writeFiles(project, { "entry.js": `export default [${names.map((name) => `await import("${name}")`)}];` });
  return Object.assign({}, ...(await import(join(project, "entry.js"))).default);
}

/** Runs one of this checkout's npm tools, and resolves with all that it printed. */
export const tool = (name, args, cwd) =>
  run("sh", ["-c", '"$0" "$@" 2>&1', join(root, "node_modules", ".bin", name), ...args], {
    cwd,
    env: { ...process.env, NO_COLOR: "1" },
  });
