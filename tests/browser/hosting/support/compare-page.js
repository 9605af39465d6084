// Runs in the browser: draws each image of images.json beside its reference, and posts how far apart they are.
const events = [];
addEventListener("treadle-jxl", ({ detail }) => events.push(detail));

async function overGrey(url) {
  const image = new Image();
  await new Promise((resolve, reject) => Object.assign(image, { onload: resolve, onerror: reject, src: url }));
  const { naturalWidth: width, naturalHeight: height } = image;
  const context = Object.assign(document.createElement("canvas"), { width, height }).getContext("2d", {
    willReadFrequently: true,
  });
  context.fillStyle = "#808080";
  context.fillRect(0, 0, width, height);
  context.drawImage(image, 0, 0);
  return context.getImageData(0, 0, width, height);
}

async function compare([url, reference]) {
  const actual = await overGrey(url).catch(() => undefined);
  if (!actual) return "broken";
  const expected = await overGrey(reference);
  if (actual.width !== expected.width || actual.height !== expected.height) return `${actual.width} x ${actual.height}`;
  return actual.data.reduce((worst, level, index) => Math.max(worst, Math.abs(level - expected.data[index])), 0);
}

const problem = await globalThis.treadleIsolation;
const pairs = await (await fetch("images.json")).json();
const styled = new Promise((resolve) =>
  addEventListener("treadle-jxl", ({ detail }) => detail.url.endsWith("?css") && resolve()),
);
document.body.style.backgroundImage = "url(styled.jxl?css)";
const levels = Object.fromEntries(await Promise.all(pairs.map(async (pair) => [pair[0], await compare(pair)])));
await Promise.race([styled, new Promise((resolve) => setTimeout(resolve, 30_000))]);
await fetch("/report", {
  method: "POST",
  body: JSON.stringify({ problem, levels, events, isolated: crossOriginIsolated }),
});
