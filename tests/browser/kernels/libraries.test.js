// Other people's packages in kernels, in a published and trimmed app. Stock .NET on the same page gives the right answers.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { launchChromium } from "../../support/chromium.js";
import { publish } from "../../support/dotnet.js";
import { serve } from "../../support/server.js";

let server, browser, page;
const warnings = [];

before(async () => {
  server = await serve(await publish("bench/apps/LibrariesBench"));
  browser = await launchChromium();
  page = await browser.newPage();
  page.on("console", (message) => message.type() === "warning" && warnings.push(message.text()));
  await page.goto(server.url);
  await page.waitForFunction(() => globalThis.ready?.then(() => true));
});

after(async () => {
  await browser?.close();
  await server?.close();
});

/** The kernel goes first, so that it finds the library as a visitor's first call would. */
async function compare([title, isDamaged]) {
  const { cases, run } = await import("/cases.js");
  const [job, makeInput] = cases[title];
  const whole = await makeInput();
  const input = isDamaged ? whole.slice(0, whole.length >> 1).fill(0xff, 0, 12) : whole;
  const describe = async ({ output, thrown }) => ({
    thrown,
    length: output.length,
    hash: new Uint8Array(await crypto.subtle.digest("SHA-256", output)).join(),
  });
  return {
    first: await describe(run(job, input, true)),
    stock: await describe(run(job, input, false)),
    again: await describe(run(job, input, true)),
  };
}

test("each library gives what it gives on stock .NET, and none falls back", async (t) => {
  for (const title of await page.evaluate(async () => Object.keys((await import("/cases.js")).cases))) {
    await t.test(title, async () => {
      const { first, stock, again } = await page.evaluate(compare, [title, false]);
      assert.deepEqual(warnings.splice(0), []);
      assert.ok(stock.length > 0, stock.thrown);
      assert.deepEqual([first, again], [stock, stock]);
    });
  }
});

// Stock .NET crashes on this job in the browser, so only its other half can judge.
test("LZ4's high compression is smaller than its fast one, and stock .NET unpacks it", async () => {
  const outcome = await page.evaluate(async () => {
    const { run, text } = await import("/cases.js");
    const input = text();
    const { output } = run("lz4High", input, true);
    const isSmaller = output.length < run("lz4", input, false).output.length;
    return { isSmaller, isWhole: run("unlz4", output, false).output.join() === input.join() };
  });
  assert.deepEqual(outcome, { isSmaller: true, isWhole: true });
  assert.deepEqual(warnings.splice(0), []);
});

for (const title of [
  "ZstdSharp: decompress",
  "K4os LZ4: decompress",
  "Snappier: decompress",
  "SharpZipLib: gunzip",
  "StbImageSharp: PNG, 800 x 800",
]) {
  test(`damaged input gives the library's own exception: ${title}`, async () => {
    const { first, stock } = await page.evaluate(compare, [title, true]);
    assert.ok(stock.thrown);
    assert.deepEqual(first, stock);
    assert.deepEqual(warnings.splice(0), []);
  });
}
