// Publishing apps and packing packages, once in a run of the tests.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { root, run } from "./tools.js";

// Set TREADLE_TEST_RUN to a fixed word to reuse what an earlier run made.
const thisRun = process.env.TREADLE_TEST_RUN ?? `${process.pid} ${Date.now()}`;

const lock = join(root, "artifacts", `building-${thisRun}.lock`);

/** Test files run side by side, but builds in this checkout share their obj folders. The lock is a link to its holder's id. */
async function exclusively(work) {
  mkdirSync(dirname(lock), { recursive: true });
  for (; ; await sleep(100)) {
    try {
      symlinkSync(String(process.pid), lock);
      break;
    } catch (error) {
      if (error.code !== "EEXIST") throw error;
    }
    try {
      const holder = Number(readlinkSync(lock));
      if (holder === process.pid) return work();
      process.kill(holder, 0);
    } catch (error) {
      if (error.code === "ESRCH") rmSync(lock, { force: true });
    }
  }
  return work().finally(() => rmSync(lock));
}

export async function once(folder, make) {
  const stamp = `${folder}.run`, isMade = () => existsSync(stamp) && readFileSync(stamp, "utf8") === thisRun;
  if (isMade()) return folder;
  await exclusively(async () => {
    if (isMade()) return;
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    await make();
    writeFileSync(stamp, thisRun);
  });
  return folder;
}

/** The run's own build stage has built everything, unless only some tests are run. */
const isBuilt = process.env.TREADLE_BUILT === thisRun;

/** Publishes a project of this repository, trimmed and in Release, and resolves with its `wwwroot`. */
export async function publish(project) {
  const folder = join(root, "artifacts", "sites", basename(project));
  await once(folder, () => run("dotnet", ["publish", project, "-c", "Release", `-p:PublishDir=${folder}/`, ...(isBuilt ? ["--no-restore", "-p:BuildProjectReferences=false"] : [])]));
  return join(folder, "wwwroot");
}

/** Builds a project of this repository in Release, and resolves with its output folder. */
export async function build(project) {
  if (!isBuilt) await once(join(root, "artifacts", "built", basename(project)), () => run("dotnet", ["build", project, "-c", "Release"]));
  return join(root, "artifacts", "bin", basename(project), "release");
}

/** Packs every package, and resolves with the folder that holds them. */
export function pack() {
  const folder = join(root, "artifacts", "feed");
  return once(folder, () => run("dotnet", ["pack", "-c", "Release", "-o", folder]));
}

/**
 * A new folder outside the checkout whose projects restore Treadle from the packed packages. Packages are unpacked
 * into that folder, so that an earlier build with the same version is never picked up; all others come from the usual cache.
 */
export async function outsideFolder() {
  const feed = await pack();
  const cache = (await run("dotnet", ["nuget", "locals", "global-packages", "--list"])).replace("global-packages:", "").trim();
  const folder = mkdtempSync(join(tmpdir(), "treadle-"));
  writeFileSync(join(folder, "nuget.config"), `<configuration>
  <config><add key="globalPackagesFolder" value=".packages" /></config>
  <packageSources><add key="treadle" value="${feed}" /></packageSources>
  <fallbackPackageFolders><add key="cache" value="${cache}" /></fallbackPackageFolders>
</configuration>
`);
  return folder;
}
