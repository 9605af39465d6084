// Turns a frame into 8-bit sRGB with straight alpha.
import { writePng } from "./png.js";

/** @typedef {import("./frames.js").Frame} Frame */

/** @param {Frame} frame */
function expand({ samples, width, height, channels, sampleSize }) {
  const pixels = new Uint8Array(width * height * 4);
  const read = (/** @type {number} */ index) =>
    sampleSize === 1 ? samples[index] : Math.round((samples[2 * index] * 256 + samples[2 * index + 1]) / 257);
  const colourStep = channels < 3 ? 0 : 1;
  for (let from = 0, to = 0; to < pixels.length; from += channels, to += 4) {
    pixels[to] = read(from);
    pixels[to + 1] = read(from + colourStep);
    pixels[to + 2] = read(from + 2 * colourStep);
    pixels[to + 3] = channels % 2 === 0 ? read(from + channels - 1) : 255;
  }
  return pixels;
}

/** The browser converts colours as it would for an <img>. A canvas premultiplies, so it is given the picture opaque. @param {Frame} frame */
async function convertOpaque(frame) {
  const { samples, width, height, channels, sampleSize } = frame;
  if (channels % 2 === 0) {
    for (let alpha = (channels - 1) * sampleSize; alpha < samples.length; alpha += channels * sampleSize)
      samples[alpha] = samples[alpha + sampleSize - 1] = 255;
  }
  const bitmap = await createImageBitmap(new Blob([writePng([frame])], { type: "image/png" }));
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
    new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true })
  );
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  const { data } = context.getImageData(0, 0, width, height);
  // A canvas past the browser's limits stays blank, without an error.
  if (data.at(-1) !== 255)
    throw new Error(`This browser cannot convert the colours of ${width} x ${height} pixels. Save the image as sRGB.`);
  return new Uint8Array(data.buffer);
}

/** @param {Frame} frame Its samples may be changed. */
export async function toPixels(frame) {
  const pixels = expand(frame);
  if (frame.colours === "srgb") return pixels;
  const converted = await convertOpaque(frame);
  for (let alpha = 3; alpha < pixels.length; alpha += 4) converted[alpha] = pixels[alpha];
  return converted;
}
