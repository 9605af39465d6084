// Runs the stages named on the command line, or all of them, and ends with the line "N passed, N failed".
import { spawn } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "./support/tools.js";

const totals = { passed: 0, failed: 0 };
const failures = [];

/** Runs a command. `count` reads its numbers of tests from its output; without that it counts as one check. */
async function step(name, command, args, count) {
  console.log(`\n== ${name}`);
  const started = Date.now();
  const child = spawn(command, args, { cwd: root, stdio: ["ignore", "pipe", "inherit"] });
  let output = "";
  child.stdout.on("data", (text) => {
    output += text;
    process.stdout.write(text);
  });
  const code = await new Promise((resolve) => child.on("close", resolve).on("error", () => resolve(1)));

  const { passed, failed } = count?.(output) ?? { passed: code === 0 ? 1 : 0, failed: 0 };
  const good = code === 0 && failed === 0 && passed > 0;
  totals.passed += passed;
  totals.failed += good ? 0 : Math.max(failed, 1);
  if (!good) failures.push(name);
  console.log(`== ${name}: ${good ? "ok" : "FAILED"} in ${Math.round((Date.now() - started) / 1000)} s`);
  return good;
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
  build: () => step("build, with analyzers", "dotnet", ["build", "Treadle.slnx", "-c", "Release"]),

  async lint() {
    await step("ESLint", "npx", ["eslint", "--max-warnings", "0"]);
    const configs = [
      "tsconfig.json",
      ...readdirSync(join(root, "src")).map((project) => join("src", project, "tsconfig.json")),
    ];
    for (const config of configs.filter((path) => existsSync(join(root, path)))) {
      await step(`tsc ${config}`, "npx", ["tsc", "-p", config]);
    }
    // The build has run the analyzers and the rules of style already.
    await step("CSharpier", "dotnet", ["csharpier", "check", ".", "--include-generated"]);
    await step("Prettier", "npx", ["prettier", "--check", "**/*.js"]);
  },

  async desktop() {
    for (const project of readdirSync(join(root, "tests")).filter((name) => name.endsWith(".Tests"))) {
      await step(
        project,
        "dotnet",
        [join("artifacts", "bin", project, "release", `${project}.dll`), "-noLogo", "-noColor"],
        countXunit,
      );
    }
  },

  async browser() {
    const files = readdirSync(join(root, "tests", "browser"), { recursive: true })
      .filter((name) => name.endsWith(".test.js"))
      .sort();
    const paths = files.map((name) => join("tests", "browser", name));
    // One at a time: beside another file, WebKit's workers start too slowly for the limits of their cases.
    await step(
      "browser tests",
      "node",
      ["--test", "--test-concurrency=1", "--test-reporter=spec", ...paths],
      countNode,
    );
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(stages);
const unknown = chosen.find((name) => !(name in stages));
if (unknown) {
  console.error(`There is no stage "${unknown}". The stages are: ${Object.keys(stages).join(", ")}.`);
  process.exit(2);
}

// Lets the test files of one run share what they publish and pack.
process.env.TREADLE_TEST_RUN = String(Date.now());
if (chosen[0] === "build") process.env.TREADLE_BUILT = process.env.TREADLE_TEST_RUN;
// The SDK's processes are too short to gain from profiling themselves.
process.env.DOTNET_TieredPGO ??= "0";
for (const name of chosen) {
  if ((await stages[name]()) === false) break;
}

if (failures.length > 0) console.log(`\nFailed: ${failures.join(", ")}`);
console.log(`\n${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed === 0 ? 0 : 1;
