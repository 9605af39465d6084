// Parallel loops on a host without headers: on shared memory where treadle-sw.js isolates the page, and on copies where it cannot.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { launchChromium, openPage } from "../../support/chromium.js";
import { serveHost } from "../../support/contracts.js";
import { denyStorage, hardReload, settled, siteWith } from "./support/sites.js";

const browser = await launchChromium();
after(() => browser.close());
const scriptText = readFileSync(join(await siteWith({}), "treadle-sw.js"));

async function visit(t, folder, before) {
  const script = `${folder}treadle-sw.js`;
  const server = await serveHost("PlainHost", {
    editPage: (html) => html.replace("<script", `<script src="${script}"></script><script`),
    intercept: (_, response, path) =>
      path === script && response.writeHead(200, { "Content-Type": "text/javascript" }).end(scriptText),
  });
  t.after(server.close);
  const page = await openPage(t, browser, "about:blank", { before });
  await page.goto(server.url, { waitUntil: "commit" });
  return page;
}

/** Runs the contract cases that check a loop's mode, that it is compiled, and its result. */
async function assertLoopsRun(page, mode) {
  const outcomes = await page.evaluate(async (expected) => {
    const host = await globalThis.contracts.ready;
    host.Set("mode", expected);
    const run = (part) =>
      host.Run(
        "parallel",
        host.List("parallel").find((name) => name.includes(part)),
        60,
      );
    return [await run("in_the_mode_that_the_host_allows"), await run("Each_index_runs_exactly_once")];
  }, mode);
  assert.deepEqual(
    outcomes.map((outcome) => outcome.trim()),
    ["passed", "passed"],
  );
}

test("Where the scope does not cover the page, loops run on copies", async (t) => {
  const page = await visit(t, "/js/");
  assert.match(await settled(page), /scope/);
  await assertLoopsRun(page, "Copies");
});

test("Where storage throws, loops share memory, and run on copies after a hard reload", async (t) => {
  const page = await visit(t, "/", denyStorage);
  assert.equal(await settled(page), "");
  await assertLoopsRun(page, "SharedMemory");
  assert.match(await hardReload(page), /hard reload/);
  await assertLoopsRun(page, "Copies");
});
