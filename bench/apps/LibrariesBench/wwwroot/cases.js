// The inputs of the jobs. The benchmark and the tests both use them.

const encode = (text) => new TextEncoder().encode(text);

function dice(seed) {
  return (sides) => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 8) % sides;
}

function noise(length) {
  const roll = dice(1);
  return Uint8Array.from({ length }, () => roll(256));
}

function prose(length) {
  const roll = dice(2);
  const word = () => String.fromCharCode(...Array.from({ length: 2 + roll(8) }, () => 97 + roll(26)));
  const words = Array.from({ length: 4000 }, word);
  let text = "";
  while (text.length < length) text += words[roll(1 + roll(words.length))] + (roll(12) ? " " : ".\n");
  return text.slice(0, length);
}

function markdown(sections) {
  const section = (i) => `## Part ${i}: Größe &amp; *weight*

${prose(300)} with **bold**, \`code\`, a [link](https://example.com/${i}?q=é "Title") and a [Référence ${i}].

1. first <b>item</b>
2. second
   - nested ![image](a.png)

> quoted <https://example.org>

\`\`\`cs
if (a < ${i}) return;
\`\`\`

[référence ${i}]: /notes/${i}

`;
  return Array.from({ length: sections }, (_, i) => section(i)).join("");
}

async function picture(type, side) {
  const canvas = new OffscreenCanvas(side, side);
  const context = canvas.getContext("2d");
  const roll = dice(3);
  for (let i = 0; i < 2000; i++) {
    context.fillStyle = `hsl(${roll(360)} 70% 50% / 0.4)`;
    context.beginPath();
    context.arc(roll(side), roll(side), roll(side / 10), 0, 7);
    context.fill();
  }
  return new Uint8Array(await (await canvas.convertToBlob({ type })).arrayBuffer());
}

/** Runs a job, and gives its output, what it threw and its time. */
export function run(job, input, compiled) {
  const { Races } = globalThis.bench;
  Races.Give(input);
  const start = performance.now();
  const thrown = Races.Run(job, compiled);
  const milliseconds = performance.now() - start;
  return { output: Races.Take(), thrown, milliseconds };
}

export const text = () => encode(prose(1 << 20));
const made = (job, input) => run(job, input, false).output;

/** For each case, the job and what makes its input. */
export const cases = {
  "ZstdSharp: compress 1 MB": ["zstd", text],
  "ZstdSharp: decompress": ["unzstd", () => made("zstd", text())],
  "K4os LZ4: compress 1 MB": ["lz4", text],

  "K4os LZ4: decompress": ["unlz4", () => made("lz4", text())],
  "Snappier: compress 1 MB": ["snappy", text],
  "Snappier: decompress": ["unsnappy", () => made("snappy", text())],
  "SharpZipLib: gzip 1 MB": ["gzip", text],
  "SharpZipLib: gunzip": ["gunzip", () => made("gzip", text())],
  "StbImageSharp: PNG, 800 x 800": ["decode", () => picture("image/png", 800)],
  "StbImageSharp: JPEG, 800 x 800": ["decode", () => picture("image/jpeg", 800)],
  "Markdig: 120 KB": ["markdown", () => encode(markdown(200))],
  "ZXing.Net: a QR code, 800 x 800": ["readQr", () => made("drawQr", encode(prose(300)))],
  "BouncyCastle: SHA-3 of 1 MB": ["sha3", text],
  "BouncyCastle: Argon2id, 8 MB": ["argon2", () => encode("correct horse")],
  "Clipper2: union of 1,000 ellipses": ["union", () => noise(4000)],
  "FftSharp: 65,536 points": ["fourier", () => noise(1 << 16)],
};
