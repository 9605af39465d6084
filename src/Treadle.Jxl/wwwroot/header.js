// Reads what the decoder does not tell, or tells too late, from a JPEG XL image header (ISO/IEC 18181-1 and -2).
import { invalid, truncated } from "./errors.js";

/**
 * @typedef {object} Header
 * @property {number} width Before orientation.
 * @property {number} height
 * @property {boolean} premultiplied
 * @property {boolean} cmyk
 * @property {boolean} xyb Whether the decoder can choose the colour space, as it can for most lossy files.
 * @property {boolean} srgb Whether the colour space is plain sRGB.
 * @property {boolean} hdr Whether the transfer function is PQ or HLG.
 * @property {number[]} [white] The white point's chromaticity, unless it is D65 or left to a profile.
 * @property {{ ticks: number, seconds: number }} [rate] An animation's clock: so many ticks in so many seconds.
 */

class Bits {
  #position = 0;
  #bytes;

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.#bytes = bytes;
  }

  /** @param {number} count */
  read(count) {
    if (this.#position + count > this.#bytes.length * 8) throw truncated();
    let value = 0;
    for (let bit = 0; bit < count; bit++, this.#position++)
      value += ((this.#bytes[this.#position >> 3] >> (this.#position & 7)) & 1) * 2 ** bit;
    return value;
  }

  flag() {
    return this.read(1) === 1;
  }

  /** Two bits choose one of four forms. @param {...[offset: number, bits?: number]} forms */
  choice(...forms) {
    const [offset, bits = 0] = forms[this.read(2)];
    return offset + this.read(bits);
  }

  enumeration() {
    return this.choice([0], [1], [2, 4], [18, 6]);
  }
}

/** The start of the codestream, which a container may spread over several boxes. @param {Uint8Array} file */
function codestreamOf(file) {
  if (file[0] === 0xff && file[1] === 0x0a) return file;
  const typeAt = (/** @type {number} */ box) => String.fromCharCode(...file.subarray(box + 4, box + 8));
  if (typeAt(0) !== "JXL ") throw invalid("The file is not JPEG XL: it lacks the format's signature.");

  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const stream = new Uint8Array(1 << 19);
  let filled = 0;
  for (let box = 0; box + 8 <= file.length && filled < stream.length;) {
    const short = view.getUint32(box);
    if (short === 1 && box + 16 > file.length) break;
    const size = short === 1 ? Number(view.getBigUint64(box + 8)) : short || file.length - box;
    if (size < 8) throw invalid("The file is damaged: a box is smaller than its own header.");
    if (typeAt(box) === "jxlc" || typeAt(box) === "jxlp") {
      const part = file
        .subarray(box + (short === 1 ? 16 : 8) + (typeAt(box) === "jxlp" ? 4 : 0), box + size)
        .subarray(0, stream.length - filled);
      stream.set(part, filled);
      filled += part.length;
    }
    box += size;
  }
  return stream.subarray(0, filled);
}

/** @param {Bits} bits */
function readSize(bits) {
  const small = bits.flag();
  const side = () => (small ? 8 * (1 + bits.read(5)) : bits.choice([1, 9], [1, 13], [1, 18], [1, 30]));
  const height = side();
  const ratio = bits.read(3);
  const [across, down] = [
    [0, 0],
    [1, 1],
    [12, 10],
    [4, 3],
    [3, 2],
    [16, 9],
    [5, 4],
    [2, 1],
  ][ratio];
  return { width: ratio === 0 ? side() : Math.floor((height * across) / down), height };
}

/** @param {Bits} bits */
function skipPreview(bits) {
  const eighths = bits.flag();
  const side = () =>
    eighths ? bits.choice([16], [32], [1, 5], [33, 9]) : bits.choice([1, 6], [65, 8], [321, 10], [1345, 12]);
  side();
  if (bits.read(3) === 0) side();
}

/** @param {Bits} bits */
function readRate(bits) {
  const rate = {
    ticks: bits.choice([100], [1000], [1, 10], [1, 30]),
    seconds: bits.choice([1], [1001], [1, 8], [1, 10]),
  };
  bits.choice([0], [0, 3], [0, 16], [0, 32]); // Loops.
  bits.flag(); // Timecodes.
  return rate;
}

/** @param {Bits} bits */
function skipDepth(bits) {
  const floating = bits.flag();
  bits.choice([0], [0], [0], [1, 6]);
  if (floating) bits.read(4);
}

const channelTypes = { alpha: 0, spotColour: 2, black: 4, filterArray: 5 };

/** @param {Bits} bits */
function readExtraChannel(bits) {
  if (bits.flag()) return { type: channelTypes.alpha, premultiplied: false };
  const type = bits.enumeration();
  skipDepth(bits);
  bits.choice([0], [3], [4], [1, 3]); // Subsampling.
  for (let letters = bits.choice([0], [0, 4], [16, 5], [48, 10]); letters > 0; letters--) bits.read(8);
  if (type === channelTypes.spotColour) bits.read(64);
  if (type === channelTypes.filterArray) bits.choice([1], [0, 2], [3, 4], [19, 8]);
  return { type, premultiplied: type === channelTypes.alpha && bits.flag() };
}

/** @param {Bits} bits */
function readChromaticity(bits) {
  const coordinate = () => {
    const folded = bits.choice([0, 19], [2 ** 19, 19], [2 ** 20, 20], [2 ** 21, 21]);
    return (folded % 2 === 0 ? folded : -folded - 1) / 2e6;
  };
  return [coordinate(), coordinate()];
}

/** @param {Bits} bits @returns {Pick<Header, "srgb" | "hdr" | "white">} */
function readColourEncoding(bits) {
  const [grey, xyb, custom, equalEnergy, cinema] = [1, 2, 2, 10, 11];
  const [srgbPrimaries, srgbCurve, pq, hlg] = [1, 13, 16, 18];
  if (bits.flag()) return { srgb: true, hdr: false };
  const hasProfile = bits.flag();
  const space = bits.enumeration();
  if (hasProfile || space === xyb) return { srgb: false, hdr: false };
  const point = bits.enumeration();
  const white =
    point === custom
      ? readChromaticity(bits)
      : point === equalEnergy
        ? [1 / 3, 1 / 3]
        : point === cinema
          ? [0.314, 0.351]
          : undefined;
  const primaries = space === grey ? undefined : bits.enumeration();
  if (primaries === custom) Array.from({ length: 3 }, () => readChromaticity(bits));
  const curve = bits.flag() ? undefined : bits.enumeration(); // The flag stands for a plain gamma.
  return {
    white,
    srgb: !white && primaries === srgbPrimaries && curve === srgbCurve,
    hdr: curve === pq || curve === hlg,
  };
}

/** @param {Uint8Array} file @returns {Header} */
export function readHeader(file) {
  const bits = new Bits(codestreamOf(file));
  if (bits.read(16) !== 0x0aff) throw invalid("The file is damaged: its container holds no JPEG XL codestream.");
  /** @type {Header} */
  const header = { ...readSize(bits), premultiplied: false, cmyk: false, xyb: true, srgb: true, hdr: false };
  if (bits.flag()) return header; // All defaults.

  if (bits.flag()) {
    bits.read(3); // Orientation.
    if (bits.flag()) readSize(bits); // A suggested size for display.
    if (bits.flag()) skipPreview(bits);
    if (bits.flag()) header.rate = readRate(bits);
  }
  skipDepth(bits);
  bits.flag(); // Whether 16-bit buffers suffice.
  const channels = Array.from({ length: bits.choice([0], [1], [2, 4], [1, 12]) }, () => readExtraChannel(bits));
  header.premultiplied = channels.find(({ type }) => type === channelTypes.alpha)?.premultiplied ?? false;
  header.cmyk = channels.some(({ type }) => type === channelTypes.black);
  header.xyb = bits.flag();
  return { ...header, ...readColourEncoding(bits) };
}
