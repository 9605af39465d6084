// Random programs with objects, as kernels of a published, trimmed app, against the same source on the desktop's CLR.
// TREADLE_SEEDS picks the programs, as in "7" or "1-200".
import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { test } from "node:test";
import { setTimeout as delay } from "node:timers/promises";
import { build } from "../../support/dotnet.js";
import { engines, openInEngine } from "../../support/engines.js";
import { serve } from "../../support/server.js";
import { root, run } from "../../support/tools.js";

const PAGE_LIMIT_MS = 300_000;
const LINES_FOR_A_SEED = 10;
const KERNEL_CALLS_FOR_A_SEED = 25;

const kernelsOf = (seed) => `
    [Kernel] static State Make${seed}(int n) { Count(); return Seed${seed}Kernels.Make(n); }
    [Kernel] static int Work${seed}(State s, int n) { Count(); return Seed${seed}Kernels.Work(s, n); }`;
const trialOf = (seed) => `
        new(${seed}, new(Seed${seed}Kernels.Make, Seed${seed}Kernels.Work), new(Make${seed}, Work${seed})),`;

/** Writes the programs and their kernels into `folder`, and resolves with their seeds. */
async function writePrograms(folder) {
  const generator = join(await build("tests/Treadle.Compiler.Tests"), "Treadle.Compiler.Tests.dll");
  const path = join(folder, "Programs.cs");
  await run("dotnet", [generator, "-method", "*.Random_programs_are_written_where_TREADLE_WRITE_says"], {
    env: { ...process.env, TREADLE_WRITE: path },
  });
  const programs = readFileSync(path, "utf8");
  const seeds = [...programs.matchAll(/class Seed(\d+)Kernels/g)].map(([, seed]) => seed);
  writeFileSync(
    path,
    `#nullable disable
#pragma warning disable
using Treadle;
${programs}
partial record Trial
{${seeds.map(kernelsOf).join("")}
    private static partial Trial[] All() =>
    [${seeds.map(trialOf).join("")}
    ];
}
`,
  );
  return seeds;
}

/** Resolves with what the page posts. */
async function visit(t, engine, site) {
  let finish;
  const posted = new Promise((resolve) => {
    finish = resolve;
  });
  const server = await serve(site, {
    async intercept(request, response, path) {
      if (path !== "/results") return false;
      finish(await json(request));
      response.end();
      return true;
    },
  });
  t.after(server.close);
  const browser = await openInEngine(engine, server.url);
  t.after(browser.close);
  const report = await Promise.race([
    posted,
    browser.ended.then(() => ({ fatal: "The browser ended." })),
    delay(PAGE_LIMIT_MS, { fatal: "The page did not answer." }, { ref: false }),
  ]);
  if (report.fatal) throw new Error(`${report.fatal}\nThe console of ${engine}:\n${browser.output().slice(-4000)}`);
  return report;
}

test("kernels with objects in a published app", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "treadle-"));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  cpSync(join(root, "tests/browser/kernels/random"), folder, { recursive: true });
  const seeds = await writePrograms(folder);
  const publish = (name) =>
    run("dotnet", ["publish", join(folder, name), "-c", "Release", `-p:PublishDir=${folder}/published/${name}/`], {
      env: { ...process.env, Checkout: root },
    });
  await publish("Desktop");
  await publish("Browser");

  const printed = await run("dotnet", [join(folder, "published/Desktop/Desktop.dll")]);
  const expected = printed.trimEnd().split(/\r?\n/).slice(0, -1);
  assert.ok(seeds.length > 0);
  assert.equal(expected.length, seeds.length * LINES_FOR_A_SEED);
  const calls = seeds.length * KERNEL_CALLS_FOR_A_SEED;
  const count = (word) => printed.split(word).length - 1;
  t.diagnostic(`${seeds.length} programs: ${count("returned")} runs returned, ${count("threw")} threw.`);

  for (const engine of engines) {
    await t.test(engine, async (t) => {
      const { lines, views, problems } = await visit(t, engine, join(folder, "published/Browser/wwwroot"));

      await t.test("random programs return, throw and change what they do on the CLR", () => {
        const wrong = expected.flatMap((line, i) => (line === lines[i] ? [] : `CLR:  ${line}\nHere: ${lines[i]}`));
        assert.ok(wrong.length === 0, `${wrong.length} of ${expected.length} differ.\n${wrong.slice(0, 5).join("\n")}`);
      });

      await t.test(`all ${calls} calls run compiled`, () => {
        assert.deepEqual([lines.at(-1), problems], [`${calls} of ${calls} calls`, []]);
      });

      await t.test("a component's kernel changes its lists and leaves its services alone", () => {
        const facts = "compiled, first is the same object, at /";
        assert.deepEqual(views, [
          { open: "roof 14, lawn 1", done: "dishes", diary: "5 hours left", facts: `1 ${facts}` },
          { open: "roof 23", done: "dishes, lawn", diary: "5 hours left; 13 hours left", facts: `2 ${facts}` },
        ]);
      });
    });
  }
});
