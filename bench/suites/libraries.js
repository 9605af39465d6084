// Other people's packages in kernels, beside stock .NET and the JavaScript that one would use instead. --only takes part of a title.
import { prepareApp, withApp } from "../support/apps.js";
import { figure, geometricMean, interleave, printTable } from "../support/measure.js";

const app = "LibrariesBench";
const peerNames = { gzip: "fflate", gunzip: "fflate", unzstd: "fzstd", markdown: "markdown-it", readQr: "jsQR" };

export const prepare = () => prepareApp(app);

async function addClock() {
  const { cases, run } = await import("/cases.js");
  const fflate = await import("/node_modules/fflate/esm/browser.js");
  const fzstd = await import("/node_modules/fzstd/esm/index.mjs");
  const markdownIt = globalThis.markdownit("commonmark");
  const peers = {
    gzip: (data) => fflate.gzipSync(data, { level: 6 }),
    gunzip: (data) => fflate.gunzipSync(data),
    unzstd: (data) => fzstd.decompress(data),
    markdown: (data) => new TextEncoder().encode(markdownIt.render(new TextDecoder().decode(data))),
    readQr: (data) => globalThis.jsQR(data, 800, 800, { inversionAttempts: "dontInvert" }).data,
  };
  let job, input;
  globalThis.choose = async (title) => {
    input = await cases[title][1]();
    return (job = cases[title][0]);
  };
  globalThis.time = (side) => {
    if (side === "script") {
      const start = performance.now();
      peers[job](input);
      return performance.now() - start;
    }
    const { thrown, milliseconds } = run(job, input, side === "kernel");
    if (thrown) throw new Error(thrown);
    return milliseconds;
  };
  return Object.keys(cases);
}

async function race(page, title) {
  const peer = peerNames[await page.evaluate((title) => globalThis.choose(title), title)];
  const first = {};
  const time = (side) => async () => {
    const milliseconds = await page.evaluate((side) => globalThis.time(side), side);
    first[side] ??= milliseconds;
    return milliseconds;
  };
  const sides = ["kernel", "stock", ...(peer ? ["script"] : [])];
  const warm = await interleave(Object.fromEntries(sides.map((side) => [side, time(side)])), { warmUps: 3, rounds: 5 });
  return { title, peer, first, ...warm };
}

function print(results) {
  const withPeers = results.filter((result) => result.peer);
  printTable(
    ["Job", "Treadle", "Its first call", "Stock .NET", "Ratio", "JavaScript", "Times its time"],
    [
      ...results.map(({ title, peer, first, kernel, stock, script }) => [
        title,
        ...[kernel, first.kernel, stock].map((time) => figure(time, "ms")),
        figure(stock / kernel),
        ...(peer ? [`${peer}: ${figure(script, "ms")}`, (kernel / script).toFixed(2)] : ["", ""]),
      ]),
      [
        "Geometric mean",
        "",
        "",
        "",
        figure(geometricMean(results.map(({ kernel, stock }) => stock / kernel))),
        "",
        geometricMean(withPeers.map(({ kernel, script }) => kernel / script)).toFixed(2),
      ],
    ],
  );
}

export const measure = ({ only }) =>
  withApp(
    async (page) => {
      await page.addScriptTag({ url: "/node_modules/jsqr/dist/jsQR.js" });
      await page.addScriptTag({ url: "/node_modules/markdown-it/dist/browser/markdown-it.umd.min.js" });
      const titles = await page.evaluate(addClock);
      const results = [];
      for (const title of titles.filter((title) => title.includes(only))) results.push(await race(page, title));
      print(results);
    },
    { app },
  );
