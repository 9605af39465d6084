// The reader of blobs has no browser in it but the stream, so a stream that falls silent can be made here.
import assert from "node:assert/strict";
import { test } from "node:test";
import { BlobReader } from "../../../src/Treadle/wwwroot/chunks/blobs.js";
import { Buffer } from "../../../src/Treadle/wwwroot/chunks/buffers.js";

test("a blob whose stream falls silent is read to its end in slices", async () => {
  const bytes = Uint8Array.from({ length: 10 }, (_, i) => i);
  const blob = Object.assign(new Blob([bytes]), {
    stream: () => new ReadableStream({ type: "bytes", start: (controller) => controller.enqueue(bytes.slice(0, 6)) }),
  });
  const reader = new BlobReader(blob),
    buffer = new Buffer(0, 4),
    read = [];
  for (const length of [4, 4, 2]) read.push(...(await reader.read(length, buffer)));
  await reader.end();
  assert.deepEqual(read, [...bytes]);
});
