// Drives jxl-oxide-wasm: from a file to frames of samples.
import { invalid, truncated, unsupported } from "./errors.js";
import { readHeader } from "./header.js";
import { samplesSlot } from "./patched-wasm.js";
import { withProfile } from "./png.js";
import { writeProfile } from "./profile.js";
import { initSync, JxlImage } from "./vendor/jxl-oxide-wasm-0.12.5/jxl_oxide_wasm.js";

/** The decoder works in a 32-bit address space, with several floats a pixel. */
const pixelLimit = 50_000_000;

/**
 * @typedef {object} Frame
 * @property {Uint8Array} head A PNG file up to its pixels: the signature, the IHDR chunk and the colour space.
 * @property {"srgb" | "hdr" | "other"} colours
 * @property {Uint8Array} samples Rows as PNG has them, but unfiltered.
 * @property {number} width
 * @property {number} height
 * @property {number} channels Grey, grey and alpha, RGB, or RGBA.
 * @property {number} sampleSize 1, or 2 for big-endian 16-bit samples.
 * @property {number} seconds How long an animation shows it.
 */

/** @param {WebAssembly.Module} module @param {Uint8Array} file @param {boolean} forDisplay @returns {{ frames: Frame[], loops: number, warning?: string }} */
export function decodeFrames(module, file, forDisplay) {
  const header = readHeader(file);
  const { width, height } = header;
  if (width * height > pixelLimit)
    throw unsupported(
      `It has ${width} x ${height} pixels, and the limit is ${pixelLimit / 1e6} million. Scale it down.`,
    );
  if (header.cmyk) throw unsupported("It is CMYK, which the decoder cannot convert. Save it as RGB.");

  const wasm = initSync({ module });
  const image = new JxlImage();
  try {
    // HDR is mapped to sRGB, since the browsers that need a PNG would not map it.
    // The same switch gives 8 bits a sample in place of 16, which is all that a browser shows of sRGB.
    image.forceSrgb = (header.hdr && header.xyb) || (header.srgb && forDisplay);
    image.feedBytes(file);
    if (!image.tryInit() || !image.loaded) throw truncated();

    const wanted = forDisplay && header.rate ? image.numLoadedKeyframes : 1;
    const fits = wanted * width * height <= pixelLimit;
    const frames = Array.from({ length: fits ? wanted : 1 }, (_, index) => renderFrame(wasm, image, index, header));
    const warning = !fits
      ? `Only the first of its ${wanted} frames is shown: together they have over ${pixelLimit / 1e6} million pixels.`
      : warnOfColours(frames[0], header);
    const loops = image.numLoops ?? 0;
    image.free();
    return { frames, loops, warning };
  } catch (error) {
    // After a trap the decoder's state cannot be trusted, not even to free it.
    if (error instanceof WebAssembly.RuntimeError) throw error;
    image.free();
    if (typeof error !== "string") throw error;
    throw /\bBlendMode/.test(error)
      ? unsupported("It blends layers by multiplying, which the decoder can get wrong. Flatten its layers.")
      : invalid(`The file is damaged: ${error}.`);
  }
}

/** @param {ReturnType<typeof initSync>} wasm @param {JxlImage} image @param {number} index @param {import("./header.js").Header} header @returns {Frame} */
function renderFrame(wasm, image, index, header) {
  const { premultiplied, rate } = header;
  const result = image.render(index);
  // This release multiplies a frame's ticks by the clock's rate, where it should divide.
  const seconds = rate ? ((result.durationNumerator / rate.ticks) * rate.seconds) / rate.ticks : 0;
  const endChunkSize = 12;
  const head = result.encodeToPng().subarray(0, -endChunkSize);
  const [address, length] = new Uint32Array(wasm.memory.buffer, samplesSlot, 2);
  const samples = new Uint8Array(wasm.memory.buffer, address, length).slice();
  wasm.__wbindgen_free(address, length, 1);

  const view = new DataView(head.buffer);
  const [width, height, sampleSize] = [view.getUint32(16), view.getUint32(20), head[24] / 8];
  const channels = length / (width * height * sampleSize);
  const frame = {
    ...describeColours(head, header, channels < 3),
    samples,
    width,
    height,
    sampleSize,
    channels,
    seconds,
  };
  if (premultiplied) unpremultiply(frame);
  return frame;
}

/** @param {Uint8Array} head @param {import("./header.js").Header} header @param {boolean} grey @returns {Pick<Frame, "head" | "colours">} */
function describeColours(head, { white, hdr }, grey) {
  if (String.fromCharCode(...head.subarray(37, 41)) !== "cICP") return { head, colours: "other" };
  const [primaries, curve] = head.subarray(41);
  if (primaries === 1 && curve === 13 && (!white || hdr)) return { head, colours: "srgb" };
  const d65 = [0.3127, 0.329];
  const profile = writeProfile(primaries, curve, white ?? d65, grey);
  return profile ? { head: withProfile(head, profile), colours: "other" } : { head, colours: "hdr" };
}

/** @param {Frame} frame @param {import("./header.js").Header} header */
function warnOfColours({ colours, channels }, { hdr, xyb }) {
  if (hdr && xyb) return "It is HDR, and is toned down to sRGB.";
  if (hdr || colours === "hdr")
    return "It is HDR that the decoder cannot tone down, so a browser without HDR images shows it washed out.";
  return xyb && colours !== "srgb" && channels > 2
    ? "It is lossy, so the decoder brings any colours that lie outside sRGB inside it."
    : undefined;
}

/** PNG has straight alpha only, and the decoder passes premultiplied samples on as they are. @param {Frame} frame */
function unpremultiply({ samples, channels, sampleSize }) {
  const wide = sampleSize === 2;
  const full = wide ? 0xffff : 0xff;
  const read = (/** @type {number} */ at) => (wide ? (samples[at] << 8) | samples[at + 1] : samples[at]);
  const colourSize = (channels - 1) * sampleSize;
  for (let pixel = 0; pixel < samples.length; pixel += colourSize + sampleSize) {
    const alpha = read(pixel + colourSize);
    if (alpha === 0 || alpha === full) continue;
    for (let at = pixel; at < pixel + colourSize; at += sampleSize) {
      const straight = Math.min(full, Math.round((read(at) * full) / alpha));
      if (wide) samples[at] = straight >> 8;
      samples[at + sampleSize - 1] = straight;
    }
  }
}
