// What [Kernel] gains: the same methods, compiled and interpreted. --only takes other names from BenchApp's programs.js.
import { printComparison } from "../support/measure.js";
import { preparePrograms, race, withPrograms } from "../support/programs.js";

export const prepare = preparePrograms;

const times = (only, interpreted) =>
  withPrograms(only, async (page, chosen) => {
    // Without this function Treadle warns once and leaves each method to .NET.
    if (interpreted)
      await page.evaluate(() => {
        globalThis.runtime.Module.addFunction = undefined;
      });
    const results = [];
    for (const [name, title] of chosen)
      results.push({ title, ...(await race(page, name, { rounds: 3, warmUps: interpreted ? 1 : 2 })) });
    return results;
  });

export async function measure({ only }) {
  only ||= "mandelbrot,nbody,sieve,blur,raytracer";
  const [compiled, stock] = [await times(only, false), await times(only, true)];
  printComparison(
    compiled.map(({ title, dotnet }, i) => ({
      name: title,
      ours: dotnet,
      peer: stock[i].dotnet,
      peerName: "stock .NET",
    })),
  );
}
