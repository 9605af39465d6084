// Finding and running the programs that tests need.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** The path in the setting TREADLE_<NAME>, or else the first of `names` on PATH. */
export function findProgram(...names) {
  const setting = `TREADLE_${names[0].toUpperCase().replaceAll("-", "_")}`;
  const folders = [...process.env.PATH.split(delimiter), "/usr/sbin"];
  const found =
    process.env[setting] ?? names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`${names[0]} is not on PATH. Run ./test.sh to install it, or set ${setting}.`);
  return found;
}

/** Resolves with `{ code, stdout, stderr }`, whatever the exit code. */
export function attempt(command, args, options = {}) {
  return new Promise((resolve) => {
    execFile(command, args, { cwd: root, maxBuffer: 1 << 28, timeout: 900_000, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? 1) : 0, stdout, stderr }),
    );
  });
}

/** Resolves with the standard output, and rejects with all the output if the command fails. */
export async function run(command, args, options) {
  const { code, stdout, stderr } = await attempt(command, args, options);
  if (code !== 0) throw new Error(`${command} ${args.join(" ")} ended with ${code}:\n${stdout}${stderr}`);
  return stdout;
}
