// The templates and the installed tool, tried as a new user would: from the packed packages, outside the checkout.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { after, test } from "node:test";
import { launchChromium, openPage } from "../../support/chromium.js";
import { outsideFolder, pack } from "../../support/dotnet.js";
import { attempt, findProgram, run } from "../../support/tools.js";
import { freePort, startServer } from "../hosting/support/sites.js";
import { freshProject, importFrom, tarballIn, tool, writeFiles } from "./support/packages.js";

const folder = await outsideFolder();
const browser = await launchChromium();
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true, force: true });
});

const dotnetNew = (...args) =>
  run("dotnet", ["new", ...args, "--debug:custom-hive", join(folder, "hive")], { cwd: folder });
await dotnetNew(
  "install",
  join(
    await pack(),
    readdirSync(await pack()).find((name) => name.startsWith("Treadle.Templates.")),
  ),
);
await dotnetNew("treadle-npm", "--no-update-check", "-n", "Acme.Primes");
await run("dotnet", ["tool", "install", "Treadle.Cli", "--tool-path", "tool"], { cwd: folder });

for (const template of ["treadle-blazor", "treadle-wasm"]) {
  test(`The template ${template} runs at once`, async (t) => {
    await dotnetNew(template, "--no-update-check", "-n", `my-${template}`);
    const port = await freePort();
    const launch = join(folder, `my-${template}`, "Properties", "launchSettings.json");
    writeFiles("", { [launch]: readFileSync(launch, "utf8").replace(/localhost:\d+/, `127.0.0.1:${port}`) });
    t.after(
      await startServer(port, "dotnet", ["run", "-c", "Release", "-p:CompressionEnabled=false"], {
        cwd: join(folder, `my-${template}`),
      }),
    );
    const page = await openPage(t, browser, `http://127.0.0.1:${port}/`);
    await page.getByRole("button").click();
    assert.match(
      await page.locator("output", { hasNotText: "Working" }).textContent(),
      /97 is prime.*9592 primes.*2, 3, 5, 7, 11/s,
    );
    assert.deepEqual([await page.evaluate(() => crossOriginIsolated), page.problems], [true, []]);
  });
}

const project = join(folder, "Acme.Primes"),
  pkg = join(project, "pkg");
const treadle = (args, env) =>
  attempt(join(folder, "tool", "treadle"), args, { cwd: project, env: { ...process.env, TMPDIR: folder, ...env } });

async function succeed(args, env) {
  const result = await treadle(args, env);
  assert.equal(result.code, 0, result.stdout + result.stderr);
  return result;
}

async function fail(args, message, env) {
  const { code, stdout, stderr } = await treadle(args, env);
  assert.deepEqual([code, stdout.includes("Packed")], [2, false]);
  assert.match(stderr, message);
  return stderr;
}

test("The template treadle-npm packs into pkg, with no runtime and one warning for all that is missing", async () => {
  const { stderr } = await succeed(["pack", "--tarball"]);
  assert.match(stderr, /^warning: .*<Authors>, <PackageLicenseExpression>, <RepositoryUrl>, a LICENSE file.\n$/);
  assert.equal(existsSync(join(pkg, "dotnet")), false);
  const { isPrime, countPrimes } = await importFrom(await freshProject(pkg), "acme-primes");
  assert.deepEqual([isPrime(97), isPrime(91), await countPrimes(1_000_000)], [true, false, 78498]);
  assert.match(await tool("publint", ["--strict", tarballIn(pkg)]), /All good/);
  assert.match(await tool("attw", ["--profile", "esm-only", "--format", "ascii", tarballIn(pkg)]), /bundler: 🟢/);
});

test("A one-kernel library is at most 10 KB, and packing again removes only the tool's own files", async (t) => {
  writeFiles(project, {
    "pkg/notes.txt": "mine",
    "Primes.cs": `public static class Sums {
      [Treadle.Kernel] public static int Pick(ReadOnlySpan<int> values, int at) => values[at] + Twice(at);
      [System.Runtime.CompilerServices.MethodImpl(8)] static int Twice(int value) => 2 * value; }`,
  });
  const { stdout } = await succeed(["pack", "--tarball", "--verbose", "--scope", "team"]);
  assert.match(stdout, /Acme.Primes -> /);
  assert.deepEqual(readdirSync(pkg).sort(), [
    ".treadle-files",
    "README.md",
    "index.d.ts",
    "index.js",
    "notes.txt",
    "package.json",
    "team-acme-primes-0.1.0.tgz",
  ]);
  t.diagnostic(`The tarball has ${statSync(tarballIn(pkg)).size} bytes.`);
  assert.ok(statSync(tarballIn(pkg)).size <= 10_000);
});

test("inspect shows a kernel's size, callees and bounds checks, and its code after each stage", async () => {
  const { stdout } = await succeed(["inspect", "--kernel", "pick", "--ir"]);
  assert.match(
    stdout,
    /^Sums.Pick: \d+ bytes, 1 bounds check\n {2}at .*Primes.cs\(2,\d+\)\n {2}Sums.Pick: .*calls Sums.Twice$/m,
  );
  assert.match(stdout, /; after read\nfunction Sums.Twice/);
});

test("inspect shows where the bytes of kernels with objects come from, what gives a call up, and why a method is there", async (t) => {
  t.after(() => rmSync(join(project, "Words.cs")));
  writeFiles(project, {
    "Words.cs": `static class Words {
      [Treadle.Kernel] internal static string Join(System.Collections.Generic.List<int> all, System.IFormattable more) =>
        string.Join(",", System.Linq.Enumerable.Distinct(all)) + more.ToString() + more.ToString().IndexOf("é");
    }`,
  });
  const { stdout } = await succeed(["inspect", "--kernel", "Words", "--why", "HashSet"]);
  assert.match(stdout, /^With objects, in one module of [\d,]+ bytes:\n {2}Words.Join at .*Words.cs/m);
  assert.match(stdout, /^ {2}System.Private.CoreLib: [\d,]+ bytes in \d+ functions?$/m);
  assert.match(stdout, /^ {2}search text that is not ASCII.*\n {4}Words.Join -> string.IndexOf/m);
  assert.match(stdout, /^ {2}HashSet<int>.\w+\n {4}Words.Join -> /m);
});

test("A file that the tool did not write is never overwritten", async () => {
  writeFiles(project, { "app/package.json": "{}" });
  await fail(["pack", "--out-dir", "app"], /holds package.json, which treadle did not write/);
  assert.deepEqual(
    [readdirSync(join(project, "app")), readFileSync(join(project, "app/package.json"), "utf8")],
    [["package.json"], "{}"],
  );
});

test("Prerequisites are checked first", async () => {
  writeFiles(folder, { "only-dotnet/none": "" });
  symlinkSync(findProgram("dotnet"), join(folder, "only-dotnet", "dotnet"));
  await fail(["pack", "--tarball"], /npm is not on PATH. Install Node.js/, { PATH: join(folder, "only-dotnet") });
  await fail(["pack", "missing"], /missing does not exist/);
  await fail(["pack", "app"], /no C# project in/);
});

test("On a terminal a step is drawn in place, with its time", async () => {
  const { stdout } = await attempt("script", ["-qec", "../tool/treadle pack missing", "/dev/null"], {
    cwd: project,
    env: { ...process.env, TMPDIR: folder, TERM: "xterm" },
  });
  assert.match(stdout, /\r\[1\/5\] Checking the prerequisites \(\d+\.\d s\)\r\n.*missing does not exist/);
});

test("login and publish hand over to npm, and a dry run sends nothing", async (t) => {
  const published = [];
  const registry = createServer(async (request, response) => {
    const answer = (status, body) =>
      response.writeHead(status, { "Content-Type": "application/json" }).end(JSON.stringify(body));
    if (request.url === "/-/v1/login") answer(200, { loginUrl: `${url}login`, doneUrl: `${url}done` });
    else if (request.url === "/done") answer(200, { token: "made-up" });
    else if (request.method === "PUT")
      answer(201, published.push({ authorization: request.headers.authorization, ...(await json(request)) }));
    else answer(404, {});
  });
  await new Promise((resolve) => registry.listen(0, "127.0.0.1", resolve));
  t.after(() => registry.close());
  const url = `http://127.0.0.1:${registry.address().port}/`;
  const env = {
    npm_config_userconfig: join(folder, "npmrc"),
    npm_config_registry: url,
    npm_config_browser: "false",
    npm_config_update_notifier: "false",
    npm_config_noproxy: "127.0.0.1",
  };

  await succeed(["login", "--registry", url], env);
  await succeed(["publish", "--dry-run", "--registry", url], env);
  assert.equal(published.length, 0);
  await succeed(["publish", "--registry", url, "--tag", "next"], env);
  assert.deepEqual(
    published.map((sent) => [sent.name, sent["dist-tags"], sent.authorization]),
    [["acme-primes", { next: "0.1.0" }, "Bearer made-up"]],
  );
});

test("A project's own modules are exported, and its npm dependencies are listed", async () => {
  const file = join(project, "Acme.Primes.csproj");
  writeFiles(project, {
    "Acme.Primes.csproj": readFileSync(file, "utf8").replace(
      "</ItemGroup>",
      '<NpmModule Include="extra.js" /><NpmDependency Include="helper" Version="^2.0.0" /></ItemGroup>',
    ),
    "extra.js":
      'import helper from "helper";\nimport { pick } from "treadle:exports";\nexport const second = (values) => helper(pick(values, 1));\n' +
      'export * from "./more.js";\nexport const late = async () => (await import("./more.js")).named + 1;',
    "more.js": 'export * from "helper";',
    "extra.d.ts": "export declare function second(values: Int32Array): number;",
    "node_modules/helper/index.js": "module.exports = (value) => -value; module.exports.named = 40;",
  });
  await succeed(["pack", "--target", "cjs"]);
  assert.deepEqual(JSON.parse(readFileSync(join(pkg, "package.json"), "utf8")).dependencies, { helper: "^2.0.0" });
  for (const found of [await import(join(pkg, "index.js")), createRequire(import.meta.url)(join(pkg, "index.cjs"))]) {
    assert.deepEqual(
      [found.second(Int32Array.of(5, 6)), found.named, await found.late(), found.default],
      [-8, 40, 41, undefined],
    );
  }
});

test("A failed build shows its errors, and leaves a log", async () => {
  writeFiles(project, {
    "Bad.cs": "public static class Bad { [Treadle.Kernel] public static void Say() => Console.WriteLine(); }",
  });
  const stderr = await fail(["pack"], /Bad.cs\(1,\d+\): error TRD1002/);
  assert.match(readFileSync(/log is in (.*)/.exec(stderr)[1], "utf8"), /> dotnet build/);
});
