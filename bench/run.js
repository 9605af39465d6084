// node bench/run.js [--prepare | --measure] [--only TEXT] [suite...]
// A suite is a module in bench/suites that exports `prepare()`, which builds and publishes, and `measure({ only })`, which prints tables.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { run } from "../tests/support/tools.js";

const known = readdirSync(new URL("suites", import.meta.url))
  .filter((name) => name.endsWith(".js"))
  .map((name) => basename(name, ".js"));

function refuse(reason) {
  console.error(`${reason}\nUsage: node bench/run.js [--prepare | --measure] [--only TEXT] [${known.join(" | ")}]...`);
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({
      allowPositionals: true,
      options: { prepare: { type: "boolean" }, measure: { type: "boolean" }, only: { type: "string", default: "" } },
    });
  } catch (error) {
    refuse(error.message);
  }
}

const { values, positionals } = readArguments();
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) refuse(`There is no suite "${unknown}".`);
const suites = await Promise.all(
  (positionals.length > 0 ? positionals : known).map(async (name) => ({
    name,
    ...(await import(`./suites/${name}.js`)),
  })),
);

if (values.prepare || !values.measure) {
  for (const suite of suites) {
    console.error(`Preparing ${suite.name}`);
    await suite.prepare();
  }
}

if (values.measure || !values.prepare) {
  console.log(
    `${cpus()[0].model.trim()}, ${cpus().length} cores, .NET SDK ${(await run("dotnet", ["--version"])).trim()}`,
  );
  for (const suite of suites) {
    console.log(`\n## ${suite.name}\n`);
    await suite.measure({ only: values.only });
  }
}
