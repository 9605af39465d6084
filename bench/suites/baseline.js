// What the platform itself costs, as a yardstick for the other suites.
import { prepareApp, withApp } from "../support/apps.js";
import { figure, interleave, printTable } from "../support/measure.js";

export const prepare = () => prepareApp();

export const measure = () =>
  withApp(async (page) => {
    const { call } = await interleave({
      call: () =>
        page.evaluate((count) => {
          const start = performance.now();
          for (let i = 0; i < count; i++) globalThis.bench.Baseline.Echo(i);
          return ((performance.now() - start) * 1000) / count;
        }, 100_000),
    });
    printTable(
      ["Work", "Time"],
      [[`A bare [JSExport] call, in Chromium ${page.context().browser().version()}`, figure(call, "µs")]],
    );
  });
