// Running the `treadle` tool from this checkout.
import { join } from "node:path";
import { build } from "./dotnet.js";
import { attempt } from "./tools.js";

/** Builds the tool, once in a run, and resolves with its assembly. */
export const treadleAssembly = async () => join(await build("src/Treadle.Cli"), "Treadle.Cli.dll");

/** Resolves with `{ code, stdout, stderr }`. */
export const treadle = async (args, options) => attempt("dotnet", [await treadleAssembly(), ...args], options);
