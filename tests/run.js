// Runs the stages named on the command line, or all of them, and ends with the line "N passed, N failed".
import { spawn } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "./support/tools.js";

/** It looks for long tasks on the page, which a busy machine would cause. */
const ALONE = join("workers", "field.test.js");

const totals = { passed: 0, failed: 0 };
const failures = [];

/** Runs a command. `count` reads its numbers of tests from its output; without that it counts as one check. */
async function step({ name, command: [command, ...args], count }) {
  console.log(`== ${name}: started`);
  const started = Date.now();
  const child = spawn(command, args, { cwd: root, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => { output += text; });
  const code = await new Promise((resolve) => child.on("close", resolve).on("error", () => resolve(1)));

  const { passed, failed } = count?.(output) ?? { passed: code === 0 ? 1 : 0, failed: 0 };
  const good = code === 0 && failed === 0 && passed > 0;
  totals.passed += passed;
  totals.failed += good ? 0 : Math.max(failed, 1);
  if (!good) failures.push(name);
  console.log(`${output}== ${name}: ${good ? "ok" : "FAILED"} in ${Math.round((Date.now() - started) / 1000)} s\n`);
}

const last = (output, pattern) => Number([...output.matchAll(pattern)].at(-1)?.[1] ?? 0);

function countXunit(output) {
  const failed = last(output, /Failed: (\d+)/g) + last(output, /Errors: (\d+)/g);
  return { passed: Math.max(0, last(output, /Total: (\d+)/g) - last(output, /Skipped: (\d+)/g) - failed), failed };
}

const countNode = (output) => ({
  passed: last(output, /^ℹ pass (\d+)/gm),
  failed: last(output, /^ℹ fail (\d+)/gm) + last(output, /^ℹ cancelled (\d+)/gm),
});

const stages = {
  build: () => [{ round: 0, name: "build, with analyzers", command: ["dotnet", "build", "Treadle.slnx", "-c", "Release"] }],

  lint: () => [
    { name: "ESLint", command: ["npx", "eslint", "--max-warnings", "0"] },
    ...["tsconfig.json", ...readdirSync(join(root, "src")).map((project) => join("src", project, "tsconfig.json"))]
      .filter((config) => existsSync(join(root, config))).map((config) => ({ name: `tsc ${config}`, command: ["npx", "tsc", "-p", config] })),
    // The build has run the analyzers and the rules of style already.
    { name: "dotnet format", command: ["dotnet", "format", "whitespace", "--folder", "--exclude", "artifacts", "node_modules", "--verify-no-changes"] },
  ].map((check) => ({ ...check, round: 1 })),

  desktop: () => readdirSync(join(root, "tests")).filter((name) => name.endsWith(".Tests")).map((name) => (
    { round: 2, name, command: ["dotnet", join("artifacts", "bin", name, "release", `${name}.dll`), "-noLogo", "-noColor"], count: countXunit })),

  browser: () => readdirSync(join(root, "tests", "browser"), { recursive: true }).filter((name) => name.endsWith(".test.js")).sort().map((name) => (
    { round: name === ALONE ? 3 : 2, name, command: ["node", "--test", "--test-reporter=spec", join("tests", "browser", name)], count: countNode })),
};

/** Two at a time, from both ends, since neighbours would wait for the same app to be published. */
async function runAll(steps) {
  await Promise.all(["shift", "pop"].map(async (take) => {
    while (steps.length > 0) await step(steps[take]());
  }));
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(stages);
const unknown = chosen.find((name) => !(name in stages));
if (unknown) {
  console.error(`There is no stage "${unknown}". The stages are: ${Object.keys(stages).join(", ")}.`);
  process.exit(2);
}

// Lets the test files of one run share what they publish and pack.
process.env.TREADLE_TEST_RUN = String(Date.now());
if (chosen.includes("build")) process.env.TREADLE_BUILT = process.env.TREADLE_TEST_RUN;
// The SDK's processes are too short to gain from profiling themselves.
process.env.DOTNET_TieredPGO ??= "0";
const steps = chosen.flatMap((name) => stages[name]());
await runAll(steps.filter(({ round }) => round === 0));
for (const later of failures.length === 0 ? [1, 2, 3] : []) await runAll(steps.filter(({ round }) => round === later));

if (failures.length > 0) console.log(`\nFailed: ${failures.join(", ")}`);
console.log(`\n${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed === 0 ? 0 : 1;
