// The module "treadle:chunks", for a project's own scripts.
import { ChunkReader } from "../../../Treadle/wwwroot/chunks/reader.js";
import { poolOptions } from "./start.js";

/** @param {import("./start.js").Script} script @param {{ maxWorkers?: number, maxBufferBytes?: number }} options */
export const openReader = (script, options) => new ChunkReader({ ...poolOptions(script), ...options });
