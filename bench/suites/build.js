// The build step's share of a Release build of the showcase, as MSBuild times it.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "../../tests/support/dotnet.js";
import { root, run } from "../../tests/support/tools.js";
import { figure, interleave, printTable } from "../support/measure.js";

export const prepare = () => build("samples/Showcase");

async function timeStep() {
  const log = await run("dotnet", ["msbuild", "samples/Showcase", "-t:Compile", "-p:Configuration=Release", "-p:BuildProjectReferences=false", "-tl:off", "-clp:PerformanceSummary"]);
  return Number(/(\d+) ms\s+TreadleBuild\s/.exec(log)?.[1]);
}

export async function measure() {
  const { changed, unchanged } = await interleave({
    changed() {
      rmSync(join(root, "artifacts/obj/Showcase/release/Showcase.dll"));
      return timeStep();
    },
    unchanged: timeStep,
  }, { rounds: 3, warmUps: 0 });
  printTable(["The build step on the showcase", "Time", "Target"], [["After the C# was compiled", figure(changed, "ms"), "under 3 s"], ["With nothing changed", figure(unchanged, "ms"), "skipped"]]);
}
