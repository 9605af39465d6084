// The same work as Program.cs, done by the peers.
import { wrap } from "/node_modules/comlink/dist/esm/comlink.mjs";
import "/node_modules/workerpool/dist/workerpool.min.js";

const start = (role) => new Worker("peer-worker.js", { type: "module", name: role });
const reply = (worker) =>
  new Promise((resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
  });
const comlink = wrap(start("comlink"));
const pool = globalThis.workerpool.pool("pool-worker.js", { minWorkers: 2, maxWorkers: 2 });
const echo = start("echo");
const large = new Uint8Array(10_000_000).fill(1);

export async function InTurn(count) {
  for (let i = 0; i < count; i++) if ((await comlink(i)) !== i + 1) throw new Error("Wrong answer");
}

export const AtOnce = (count) => Promise.all(Array.from({ length: count }, (_, i) => pool.exec("next", [i])));

export function TenMegabytes() {
  echo.postMessage(large);
  return reply(echo);
}

export async function Start() {
  const worker = new Worker("bare-worker.js", { type: "module" });
  await reply(worker);
  worker.terminate();
}
