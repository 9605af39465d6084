// The script of a .NET worker; the other half is WorkerEntry.cs.
import { serve } from "../pool/serve.js";
import { connectHeap, offer, pack, transferOf } from "./heap.js";
import { isWatched, lazyAssemblies, startRuntime } from "./runtime.js";

/** @typedef {import("./heap.js").Parts} Parts */

// WorkerEntry.Call, Notice.Forget and Notice.Signal.
const [CALL, FORGET, SIGNAL] = [0, 2, 3];

/** @type {(notice: number, id: number, length: number) => void} */
let listener;
/** @type {import("../pool/serve.js").Link} */
let link;
/** Takes the reply to the running call. @type {((reply: Parts) => void) | undefined} */
let answer;
let probing = false;
/** Set under `dotnet watch`. @type {(edit: string) => void} */
let applyEdit;
/** See `createRing` in page.js. Each signal is posted too, so one that the ring has lost is only late. @type {Int32Array | undefined} */
let ring;
/** @type {ReturnType<typeof lazyAssemblies>} */
let lazy;
let [signalsRead, lastLook, skip] = [0, 0, 0];

/** C# catches what calls throw, so anything that gets here has broken the runtime. @param {number} notice @param {number} id @param {Parts} [parts] */
function enter(notice, id, parts) {
  try {
    offer(listener, notice, id, parts);
  } catch (error) {
    link.crash(error);
  }
}

/** .NET may exit inside one of its timers and tell nobody. Entering it then throws, so a waiting call does that now and then. */
function probe() {
  probing = Boolean(answer);
  if (probing)
    setTimeout(() => {
      enter(FORGET, 0);
      probe();
    }, 250);
}

function readSignals() {
  while (ring && signalsRead < Atomics.load(ring, 0))
    enter(SIGNAL, Atomics.load(ring, 1 + (signalsRead++ % (ring.length - 1))));
}

/** A tight loop may skip most looks, which cost more than its body. One that has slowed down may not. */
function look() {
  readSignals();
  const now = performance.now();
  skip = now - lastLook < 0.2 ? Math.min(2 * skip + 1, 15) : 0;
  lastLook = now;
  return skip;
}

/** Resolves with the function that gives .NET an assembly that it did not load at its start. @param {string} loader */
async function prepareLazyLoading(loader) {
  if (lazy.size === 0) return () => null;
  const { downloadNow } = await import("./lazy.js");
  return (/** @type {string} */ name) => {
    const found = lazy.get(name.toLowerCase());
    if (!found) return null;
    if (found.asset.buffer) return new Uint8Array(found.asset.buffer);
    const url = new URL(found.path, loader).href;
    try {
      return downloadNow(url, found.asset.hash ?? "");
    } catch (error) {
      // .NET remembers that an assembly is missing, so only a new worker can try again.
      link.crash(`${url} could not be loaded: ${/** @type {Error} */ (error).message}`);
      return null;
    }
  };
}

/** Keeps the bytes of an assembly that the page's own loader fetched. @param {{ lent: string, buffer: ArrayBuffer }} message */
function borrow({ lent, buffer }) {
  const found = lazy.get(lent);
  if (found) found.asset.buffer = buffer;
}

serve({
  async start(init, given) {
    [link, ring] = [given, init.ring];
    const runtime = await startRuntime(init.app, link, init.loaderPort);
    lazy = lazyAssemblies(runtime);
    if (isWatched(runtime)) applyEdit = await (await import("./hot-reload.js")).acceptEdits(runtime, init.app.loader);
    connectHeap(runtime);
    runtime.setModuleImports("treadle/workers/worker", {
      listen(/** @type {typeof listener} */ callback) {
        listener = callback;
      },
      post(/** @type {number} */ id, /** @type {number} */ address, /** @type {number} */ length) {
        const parts = pack(address, length);
        if (id === CALL) answer?.(parts);
        else link.tell([id, parts], transferOf(parts));
      },
      look,
      findAssembly: await prepareLazyLoading(init.app.loader),
      crash: link.crash,
    });
    (await runtime.getAssemblyExports("Treadle")).Treadle.Workers.Browser.WorkerExports.Start(Boolean(ring));
  },

  run: (message, task) =>
    new Promise((resolve, reject) => {
      answer = (reply) => {
        answer = undefined;
        task.transfer = transferOf(reply);
        resolve(reply);
      };
      if (message.script)
        import("./script.js")
          .then(({ runScript }) => runScript(message.script))
          .then(answer, (error) => {
            answer = undefined;
            reject(error);
          });
      else enter(CALL, 0, message);
      if (!probing) probe();
    }),

  told(message) {
    if (typeof message === "string") return applyEdit(message);
    if (message.lent) return borrow(message);
    const [notice, id, parts] = message;
    // A signal that was read after its token is forgotten would bring the token back.
    readSignals();
    enter(notice, id, parts);
  },
});
