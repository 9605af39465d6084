// [Kernel] methods beside the same algorithms in C, and the cost of a call. --only takes names from BenchApp's programs.js, or "call".
import { figure, geometricMean, interleave, printComparison, printTable } from "../support/measure.js";
import { preparePrograms, race, withPrograms } from "../support/programs.js";

export const prepare = preparePrograms;

async function emptyCall(page, count = 1e6) {
  const time = (method) => async () =>
    ((await page.evaluate(([method, count]) => globalThis.bench.KernelCosts[method](count), [method, count])) * 1e6) /
    count;
  const { kernel, interpreted } = await interleave(
    { kernel: time("KernelCalls"), interpreted: time("InterpretedCalls") },
    { warmUps: 2 },
  );
  printTable(
    ["An empty `[Kernel]` call", "An empty interpreted call", "Times as long", "Target"],
    [[figure(kernel, "ns"), figure(interpreted, "ns"), figure(kernel / interpreted), "at most 10"]],
  );
}

export const measure = ({ only }) =>
  withPrograms(only, async (page, chosen) => {
    const results = {};
    for (const [name, title] of chosen) results[name] = { title, ...(await race(page, name)) };

    const all = Object.values(results);
    if (all.length > 0) {
      const mean = geometricMean(all.map(({ dotnet, c }) => dotnet / c));
      printTable(
        ["Program", "Treadle", "clang", "Times clang's time"],
        [
          ...all.map(({ title, dotnet, c }) => [title, figure(dotnet, "ms"), figure(c, "ms"), (dotnet / c).toFixed(2)]),
          ["Geometric mean", "", "", mean.toFixed(2)],
        ],
      );
    }

    const { mandelbrot: scalar, mandelbrot_simd: vectors } = results;
    if (scalar && vectors)
      printComparison([
        { name: vectors.title, ours: vectors.dotnet, peer: scalar.dotnet, peerName: "the scalar kernel", target: 1.6 },
      ]);
    if (only.split(",").some((part) => "call".includes(part))) await emptyCall(page);
  });
