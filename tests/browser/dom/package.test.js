import assert from "node:assert/strict";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { launchChromium, openPage } from "../../support/chromium.js";
import { outsideFolder } from "../../support/dotnet.js";
import { serve, strictCsp } from "../../support/server.js";
import { root, run } from "../../support/tools.js";

const [, version] = /<Version>(.*)<\/Version>/.exec(readFileSync(join(root, "Directory.Build.props"), "utf8"));
const common =
  "<TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings><Nullable>enable</Nullable><TreatWarningsAsErrors>true</TreatWarningsAsErrors>";
const files = {
  "Library/Library.csproj": `<Project Sdk="Microsoft.NET.Sdk">
    <PropertyGroup>${common}</PropertyGroup>
    <ItemGroup><PackageReference Include="Treadle.Dom" Version="${version}" /></ItemGroup>
  </Project>`,
  "Library/Shop.cs": `using Treadle.Dom;
    public record Line(string Sku, int Count);
    public record Cart(List<Line> Lines);
    public static class Shop { public static DomEvent<DomCustomEventArgs<Cart>> Changed => DomEvent.Custom<Cart>("shop:Changed"); }`,
  "App/App.csproj": `<Project Sdk="Microsoft.NET.Sdk.WebAssembly">
    <PropertyGroup>${common}<TrimMode>full</TrimMode><InvariantGlobalization>true</InvariantGlobalization><CompressionEnabled>false</CompressionEnabled></PropertyGroup>
    <ItemGroup><ProjectReference Include="../Library/Library.csproj" /></ItemGroup>
  </Project>`,
  "App/Program.cs": `using Treadle.Dom;
    DomElement bar = DomElement.Query("#bar");
    bar.On(Shop.Changed, e => bar.SetProperty("textContent", $"{e.Detail.Lines[0].Count} of {e.Detail.Lines[0].Sku}")).Forget();
    bar.SetProperty("title", "ready");`,
  "App/wwwroot/index.html": '<!DOCTYPE html><p id="bar">empty</p><script type="module" src="main.js"></script>',
  "App/wwwroot/main.js": 'import { dotnet } from "./_framework/dotnet.js"; await (await dotnet.create()).runMain();',
};

test("a library that references the package exports an event to a fully trimmed app", async (t) => {
  const folder = await outsideFolder();
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  await run("dotnet", ["publish", "App", "-c", "Release", `-p:PublishDir=${folder}/site/`], { cwd: folder });

  const server = await serve(join(folder, "site", "wwwroot"), { headers: strictCsp });
  t.after(server.close);
  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await openPage(t, browser, server.url);
  await page
    .locator("[title=ready]")
    .evaluate((bar) =>
      bar.dispatchEvent(new CustomEvent("shop:Changed", { detail: { lines: [{ sku: "tea", count: 2 }] } })),
    );
  assert.deepEqual([await page.textContent("#bar"), page.problems], ["2 of tea", []]);
});
