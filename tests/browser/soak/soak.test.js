// Every call settles, with the right result or the right error. TREADLE_LONG=1 makes it 100,000 calls in each mode.
import assert from "node:assert/strict";
import { test } from "node:test";
import { launchChromium } from "../../support/chromium.js";
import { openHost } from "../../support/contracts.js";
import { isolation } from "../../support/server.js";

const calls = process.env.TREADLE_LONG === "1" ? 100_000 : 2000;

/** Crashes the worker that has just been sent a task, about once in `period` tasks. Runs in the page. */
function killWorkers(period) {
  const workers = new WeakMap();
  const greet = Worker.prototype.postMessage,
    post = MessagePort.prototype.postMessage,
    Channel = MessageChannel;
  const ends = new WeakMap();
  globalThis.MessageChannel = class extends Channel {
    constructor() {
      super();
      ends.set(this.port2, this.port1);
    }
  };
  Worker.prototype.postMessage = function (message, transfer) {
    if (message?.treadle) workers.set(ends.get(message.treadle), this);
    greet.call(this, message, transfer);
  };
  let seed = 1;
  MessagePort.prototype.postMessage = function (message, transfer) {
    post.call(this, message, transfer);
    const worker = workers.get(this);
    if (
      !worker ||
      message[0] !== "run" ||
      ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 8) % period !== 0
    )
      return;
    queueMicrotask(() => {
      worker.terminate();
      worker.dispatchEvent(new ErrorEvent("error", { message: "Killed by the test." }));
    });
  };
}

for (const [mode, headers] of Object.entries({ "shared memory": isolation, copies: {} })) {
  test(`${calls} mixed calls settle rightly on ${mode}`, async (t) => {
    const browser = await launchChromium();
    t.after(() => browser.close());
    const page = await openHost(t, browser, {
      headers,
      before: (blank) => blank.addInitScript(killWorkers, Math.min(calls / 4, 2000)),
    });
    const report = await page.call("SoakScenarios.Run", `${calls} 1`);
    t.diagnostic(report);
    const outcomes = Object.fromEntries(
      report
        .split(" ")
        .map((pair) => pair.split("="))
        .map(([name, count]) => [name, Number(count)]),
    );
    assert.deepEqual(Object.keys(outcomes).sort(), ["cancelled", "faulted", "lost", "right"]);
    assert.equal(
      Object.values(outcomes).reduce((sum, count) => sum + count),
      calls,
    );
    assert.ok(outcomes.right > 0.8 * calls, report);
    assert.deepEqual(page.problems, []);
  });
}
