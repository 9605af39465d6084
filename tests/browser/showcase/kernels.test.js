import assert from "node:assert/strict";
import { test } from "node:test";
import { openShowcase } from "./showcase.js";

const ways = ["Stock", "Kernel", "Simd", "AllCores"];
const idle = (page) => page.locator('.race[aria-busy="false"] .time', { hasText: /ms$/ }).first().waitFor();
const pixels = (page, id) =>
  page.$eval(id, (canvas) => [...canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data]);

/** Draws in one way on a blank canvas, and resolves with the picture. */
async function draw(page, id, way) {
  await page.$eval(id, (canvas) => canvas.getContext("2d").reset());
  await page.$eval(`#lane-${way}`, (lane) => lane.click());
  await idle(page);
  return page.$eval(id, (canvas) => canvas.toDataURL());
}

async function assertRaced(page, mode) {
  await idle(page);
  assert.equal(await page.locator(".lane b", { hasText: "×" }).count(), 4);
  assert.equal(await page.textContent("#verdict"), "Same pixels");
  assert.match(await page.textContent("#mode"), mode);
}

async function assertWaysAgree(page, id) {
  const pictures = new Set();
  for (const way of ways) pictures.add(await draw(page, id, way));
  assert.equal(pictures.size, 1);
  return [...pictures][0];
}

const drop = (page, name, width, height) =>
  page.evaluate(
    async ([name, width, height]) => {
      const canvas = new OffscreenCanvas(width || 1, height || 1),
        pen = canvas.getContext("2d");
      pen.fillRect(0, 0, 20, height);
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([width ? await canvas.convertToBlob() : "text"], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, width, height],
  );

test("the Mandelbrot set is raced on opening, zooms, and has the same pixels in all four ways", async (t) => {
  const page = await openShowcase(t);
  await assertRaced(page, /shared memory/);
  assert.match(await page.textContent("#frame-rate"), /^\d+ frames/);
  const whole = await page.$eval("#fractal", (canvas) => canvas.toDataURL());

  await page.click("#fractal", { position: { x: 400, y: 40 } });
  await page.locator("#zoom", { hasText: "Zoom 3×" }).waitFor();
  const zoomed = await assertWaysAgree(page, "#fractal");
  assert.ok(zoomed !== whole && zoomed.length > 50_000);
  assert.deepEqual(page.problems, []);
});

test("without isolation the photo filter works on its own picture and on a dropped one, alike in all four ways", async (t) => {
  const page = await openShowcase(t, "photo", { headers: {} });
  await assertRaced(page, /on copies/);

  // Black up to column 20, and then transparent, which shows as white.
  const width = 41;
  const reds = async () => (await pixels(page, "#filtered")).slice(0, 4 * width).filter((_, i) => i % 4 === 0);
  await drop(page, "step.png", width, 9);
  await page.locator("#size", { hasText: "41 × 9" }).waitFor();
  await page.fill("#radius", "1");
  await assertWaysAgree(page, "#filtered");
  assert.deepEqual((await reds()).map((red, x) => red > 0 && x).filter(Boolean), [18, 19, 20, 21]);

  await page.getByRole("button", { name: "Blur" }).click();
  await page.fill("#radius", "1");
  await assertWaysAgree(page, "#filtered");
  assert.deepEqual(await reds(), [...Array(19).fill(0), 64, 191, ...Array(20).fill(255)]);

  await drop(page, "<b>.txt");
  assert.match(await page.textContent("#failure"), /cannot read <b>\.txt as a picture/);
  await page.setInputFiles("[type=file]", {
    name: "again.png",
    mimeType: "image/png",
    buffer: await page.screenshot({ clip: { x: 0, y: 0, width: 90, height: 3 } }),
  });
  await page.locator("#size", { hasText: "90 × 8" }).waitFor();
  assert.deepEqual([await page.locator("#failure").count(), page.problems], [0, []]);
});
