import { prepareApp, withApp } from "../support/apps.js";
import { figure, interleave, printComparison, printTable } from "../support/measure.js";

export const prepare = () => prepareApp("DomBench");

/** Runs on the page. The time lasts until the last handler has run, and .NET's finalizers have had their turn. */
async function microsecondsPerEvent([id, count]) {
  const pad = document.getElementById(id);
  const expected = globalThis.bench.Sum() + 3 * count;
  const start = performance.now();
  for (let i = 0; i < count; i++)
    pad.dispatchEvent(new PointerEvent("pointermove", { bubbles: true, clientX: 1, clientY: 2 }));
  await new Promise((resolve) => setTimeout(resolve));
  if (globalThis.bench.Sum() !== expected) throw new Error(`Not every event reached the handler of #${id}.`);
  return ((performance.now() - start) * 1000) / count;
}

async function dispatch(page) {
  const time = (id, count) => () => page.evaluate(microsecondsPerEvent, [id, count]);
  const { listener, bound, blazor } = await interleave(
    { listener: time("listener", 30_000), bound: time("bound", 30_000), blazor: time("blazor", 3000) },
    { warmUps: 2 },
  );
  const peer = { peer: blazor, peerName: "`@onpointermove`", unit: "µs", target: 3 };
  printComparison([
    { name: "A pointer event whose handler reads two fields, with `On`", ours: listener, ...peer },
    { name: "The same, bound in Razor", ours: bound, ...peer },
  ]);
}

async function memory(page) {
  const devtools = await page.context().newCDPSession(page);
  const rows = [];
  for (const total of [0, 100_000, 200_000, 300_000]) {
    const dotnet = await page.evaluate(
      (count) => {
        globalThis.bench.AddAndDispose(count);
        return globalThis.bench.HeapBytes();
      },
      total === 0 ? 0 : 100_000,
    );
    await devtools.send("HeapProfiler.collectGarbage");
    const { usedSize, embedderHeapUsedSize = 0 } = await devtools.send("Runtime.getHeapUsage");
    rows.push([
      figure(total),
      ...[dotnet, usedSize + embedderHeapUsedSize].map(
        (bytes) => `${Math.round(bytes / 1024).toLocaleString("en-US")} KiB`,
      ),
    ]);
  }
  printTable(["Listeners added and disposed of", ".NET heap", "JavaScript and DOM heaps"], rows);
}

export const measure = () =>
  withApp(
    async (page) => {
      await page.locator("#bound").waitFor({ state: "attached" });
      await memory(page);
      await dispatch(page);
    },
    { app: "DomBench" },
  );
