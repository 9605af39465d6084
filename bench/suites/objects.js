// Kernels with objects, beside the same programs in JavaScript and on stock .NET. --only takes their names, or "crossing".
import { prepareApp, withApp } from "../support/apps.js";
import { figure, geometricMean, interleave, printTable } from "../support/measure.js";

const app = "ObjectsBench";
const programs = {
  trees: "Binary trees",
  words: "Counting words in a `Dictionary`",
  routes: "Dijkstra with a `PriorityQueue`",
  table: "Writing and reading CSV",
  report: "A report in LINQ",
  interpreter: "A tree-walking interpreter",
  parser: "A JSON parser",
  validation: "Throwing and catching",
  cache: "An LRU cache",
  ranking: "Sorting records",
  life: "Life on a `HashSet`",
};
const crossings = {
  Query: "Filters and sums a `List` of 100,000 records, in LINQ",
  Loop: "The same in a `foreach`",
  Create: "Returns 100,000 new records",
  SmallCalls: "10,000 calls with a `List` of three records",
};

export const prepare = () => prepareApp(app);

/** Gives the first time and the median of the warm ones for each side, once it has seen all give one answer. */
async function race(page, name, sides) {
  const answers = new Set();
  const first = {};
  const time = (side) => async () => {
    const { milliseconds, answer } = await page.evaluate(([name, side]) => globalThis.time(name, side), [name, side]);
    answers.add(answer);
    first[side] ??= milliseconds;
    return milliseconds;
  };
  const warm = await interleave(Object.fromEntries(sides.map((side) => [side, time(side)])), { warmUps: 3 });
  if (answers.size !== 1) throw new Error(`${name} gave ${[...answers].join(", ")}.`);
  return { first, ...warm };
}

async function addClock() {
  const modules = await Promise.all(["classes", "text", "collections"].map((name) => import(`/programs/${name}.js`)));
  const scripts = Object.assign({}, ...modules);
  const { Races, Crossings } = globalThis.bench;
  globalThis.time = (name, side) => {
    const compiled = side === "kernel";
    const start = performance.now();
    const answer =
      side === "script" ? scripts[name]() : name in scripts ? Races.Run(name, compiled) : Crossings[name](compiled);
    return { answer, milliseconds: performance.now() - start };
  };
}

async function racePrograms(page, names) {
  const results = [];
  for (const name of names) results.push({ name, ...(await race(page, name, ["kernel", "script", "stock"])) });
  const mean = (ratio) => geometricMean(results.map(ratio));
  const toScript = ({ kernel, script }) => kernel / script;
  const fromStock = ({ kernel, stock }) => stock / kernel;
  printTable(
    ["Program", "Treadle", "Its first call", "JavaScript", "Its first call", "Times its time", "Stock .NET", "Ratio"],
    [
      ...results.map((result) => [
        programs[result.name],
        ...[result.kernel, result.first.kernel, result.script, result.first.script].map((time) => figure(time, "ms")),
        toScript(result).toFixed(2),
        figure(result.stock, "ms"),
        figure(fromStock(result)),
      ]),
      ["Geometric mean", "", "", "", "", mean(toScript).toFixed(2), "", figure(mean(fromStock))],
    ],
  );
}

async function raceCrossings(page) {
  const rows = [];
  for (const [name, title] of Object.entries(crossings)) {
    const { kernel, stock, first } = await race(page, name, ["kernel", "stock"]);
    rows.push([title, figure(kernel, "ms"), figure(first.kernel, "ms"), figure(stock, "ms"), figure(stock / kernel)]);
  }
  printTable(["A kernel that", "Treadle", "Its first call", "Stock .NET", "Ratio"], rows);
}

export const measure = ({ only }) =>
  withApp(
    async (page) => {
      const isChosen = (name) => only.split(",").some((part) => name.includes(part));
      const names = Object.keys(programs).filter(isChosen);
      await page.evaluate(addClock);
      if (names.length > 0) await racePrograms(page, names);
      if (isChosen("crossing")) await raceCrossings(page);
    },
    { app },
  );
