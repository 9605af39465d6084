// Ways of feeding files to hash-wasm.
import { createMD5 } from "/node_modules/hash-wasm/dist/index.esm.js";

const created = createMD5();

/** Chromium's stream of a blob sometimes falls silent. The suite then runs that round again, so that it does not count against the peer. */
function orStall(reading) {
  let timer;
  return Promise.race([
    reading,
    new Promise((_, reject) => {
      timer = setTimeout(reject, 2000);
    }),
  ]).finally(() => clearTimeout(timer));
}

/** Reads a blob into one reused buffer. */
async function read(blob, size, use) {
  const reader = blob.stream().getReader({ mode: "byob" });
  for (let buffer = new ArrayBuffer(size); ;) {
    const { value, done } = await orStall(reader.read(new Uint8Array(buffer)));
    if (done) return;
    use(value);
    buffer = value.buffer;
  }
}

async function inParallel(items, count, work) {
  const results = [];
  let next = 0;
  await Promise.all(
    Array.from({ length: count }, async () => {
      for (let i; (i = next++) < items.length;) results[i] = await work(items[i]);
    }),
  );
  return results;
}

const ways = {
  bare: (files, size) => inParallel(files, 1, (file) => read(file, size, () => {})),

  byob: (files, size, md5) =>
    inParallel(files, 1, async (file) => {
      md5.init();
      await read(file, size, (bytes) => md5.update(bytes));
      return md5.digest();
    }),

  whole: (files, count, md5) =>
    inParallel(files, count, async (file) => {
      const bytes = new Uint8Array(await file.arrayBuffer());
      return md5.init().update(bytes).digest();
    }),

  /** Treadle's own way of reading small files, without its checks. */
  async joined(files, count, md5) {
    const groups = Array.from({ length: Math.ceil(files.length / count) }, (_, i) =>
      files.slice(i * count, (i + 1) * count),
    );
    return (
      await inParallel(groups, 3, async (group) => {
        const reader = new Blob(group).stream().getReader({ mode: "byob" }),
          digests = [];
        let buffer = new ArrayBuffer(Math.max(...group.map(({ size }) => size)));
        for (const { size } of group) {
          const { value } = await orStall(reader.read(new Uint8Array(buffer, 0, size), { min: size }));
          digests.push(md5.init().update(value).digest());
          buffer = value.buffer;
        }
        return digests;
      })
    ).flat();
  },
};

onmessage = async ({ data: [way, files, setting] }) =>
  postMessage(await ways[way](files, setting, await created).catch((error) => [error ? String(error) : "stalled"]));
