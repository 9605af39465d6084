// The frame that runs contract suites must itself report faults. Firefox and WebKitGTK are covered by the suites that use them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { launchChromium } from "../../support/chromium.js";
import { collectResults, hosts, openHost, runContracts } from "../../support/contracts.js";

for (const host of hosts) {
  test(`${host} runs a suite at a sub-path, under the strict CSP`, (t) =>
    runContracts(t, { host, suites: ["frame"], settings: { greeting: "a & b" }, base: "/a/b/" }));
}

test("a failure, a hang and a skip are reported as such", async () => {
  const [thrown, hung, skipped] = await collectResults({ suites: ["frame-faults"], limit: 2 });
  assert.deepEqual([thrown.outcome, hung.outcome, skipped.outcome], ["failed", "failed", "skipped"]);
  assert.match(thrown.text, /IOException: On purpose/);
  assert.match(hung.text, /did not end within 2 s/);
});

test("a scenario gives its result or its exception", async (t) => {
  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await openHost(t, browser, { host: "BlazorHost" });
  assert.equal(await page.call("FrameScenarios.Shout", "hello"), "HELLO");
  await assert.rejects(page.call("FrameScenarios.Shout", ""), /FormatException: Nothing to shout/);
  assert.deepEqual(page.problems, []);
});
