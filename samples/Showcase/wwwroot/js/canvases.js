// What Kernels/Canvases.cs imports.
import { landscape } from "./landscape.js";

export { nextFrame, watchFrames } from "./frames.js";

/** Larger pictures are scaled down, or stock .NET would take minutes. */
const MOST_PIXELS = 1_000_000;
const LEAST_SIDE = 8,
  MOST_SIDE = 4096;

/** A canvas whose page was left is replaced by one that nobody sees. @param {string} id @param {number} [width] @param {number} [height] */
function contextOf(id, width, height) {
  const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById(id) ?? document.createElement("canvas"));
  if (width && height) Object.assign(canvas, { width, height });
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));
}

/** @param {string} id @param {number} width @param {{ slice(): Uint8Array<ArrayBuffer> }} pixels */
export function paint(id, width, pixels) {
  const image = new ImageData(new Uint8ClampedArray(pixels.slice().buffer), width);
  contextOf(id, width, image.height).putImageData(image, 0, 0);
}

/** @param {string} id */
export function read(id) {
  const context = contextOf(id);
  return new Uint8Array(context.getImageData(0, 0, context.canvas.width, context.canvas.height).data.buffer);
}

/** @param {string} id */
export function drawLandscape(id) {
  const context = contextOf(id, 1040, 680);
  landscape(context);
  return context.canvas.width;
}

/** @param {string} id @param {File} file */
export async function drawFile(id, file) {
  const image = await createImageBitmap(file);
  const scale = Math.min(
    1,
    Math.sqrt(MOST_PIXELS / image.width / image.height),
    MOST_SIDE / Math.max(image.width, image.height),
  );
  const [width, height] = [image.width, image.height].map((side) => Math.max(LEAST_SIDE, Math.round(side * scale)));
  const context = Object.assign(contextOf(id, width, height), { fillStyle: "white", imageSmoothingQuality: "high" });
  context.fillRect(0, 0, width, height);
  context.drawImage(image, 0, 0, width, height);
  image.close();
  return width;
}
