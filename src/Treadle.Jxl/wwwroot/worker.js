// A worker of decoder.js's pool.
// @ts-ignore This path is right where the packages are served, side by side.
import { serve as served } from "../Treadle/pool/serve.js";
import { decodeFrames } from "./frames.js";
import { toPixels } from "./pixels.js";
import { writePng } from "./png.js";

/** @type {typeof import("../../Treadle/wwwroot/pool/serve.js").serve} */
const serve = served;

/** @type {import("../../Treadle/wwwroot/pool/serve.js").Link} */
let pool;

serve({
  start(_, link) {
    pool = link;
  },

  /** @returns {Promise<import("./decoder.js").Picture>} */
  async run({ module, file, output }, task) {
    const start = performance.now();
    try {
      const { frames, loops, warning } = decodeFrames(module, file, output === "png");
      const bytes = output === "png" ? writePng(frames, loops) : await toPixels(frames[0]);
      task.transfer.push(bytes.buffer);
      return {
        bytes,
        width: frames[0].width,
        height: frames[0].height,
        milliseconds: performance.now() - start,
        warning,
      };
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError)
        pool.crash("The decoder ran out of memory, or met damage that it does not check for.");
      throw error;
    }
  },
});
