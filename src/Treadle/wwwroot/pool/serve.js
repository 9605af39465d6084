// The worker's half of the pool. It imports nothing, so that a worker starts after one more fetch at most.

/**
 * The worker's end of the running task.
 * @typedef {object} Running
 * @property {(message: unknown, transfer?: Transferable[]) => void} send Goes to the job's `onMessage`.
 * @property {Transferable[]} transfer Add to it what the result should transfer.
 * @property {boolean} cancelled Messages arrive only while the task awaits; a synchronous one needs a flag in shared memory.
 * @property {(message: any) => void} [onMessage] Set it to get what the page sends to this task.
 * @property {() => void} [onCancel]
 */

/**
 * @typedef {object} Link
 * @property {(url: string) => void} loading Shows that the start is making progress, and names what to blame if it stalls.
 * @property {(message: unknown, transfer?: Transferable[]) => void} tell Goes to the pool's `onTold`, whether or not a task runs.
 * @property {(error: unknown) => void} crash Gives up: the running task fails as lost, and the worker is replaced.
 */

/**
 * @typedef {object} Handlers
 * @property {(init: any, link: Link) => unknown} [start] May be async. Its result is the page's `worker.info`.
 * @property {(message: any, task: Running) => unknown} run May be async. Its result, or what it throws, settles the task.
 * @property {(message: any) => void} [told] Gets what the page passes to `worker.tell`.
 */

/** @param {any} error @returns {import("./protocol.js").Failure} */
const failure = (error) => ({
  name: String(error?.name ?? "Error"),
  message: String(error?.message ?? error),
  stack: error?.stack,
});

/**
 * Call it before the script's first `await`, or the pool's greeting is missed.
 * @param {Handlers} handlers @param {EventTarget} [scope] Node's `parentPort`.
 */
export function serve(handlers, scope = self) {
  scope.addEventListener("message", async function greet(event) {
    const { treadle: port, init } = /** @type {MessageEvent<import("./protocol.js").Hello>} */ (event).data ?? {};
    if (!port) return;
    scope.removeEventListener("message", greet);

    /** @type {(message: import("./protocol.js").FromWorker, transfer?: Transferable[]) => void} */
    const post = (message, transfer) => port.postMessage(message, /** @type {Transferable[]} */ (transfer));
    let dead = false;
    const crash = (/** @type {unknown} */ error) => {
      dead = true;
      post(["dead", failure(error)]);
    };
    /** @type {Running | undefined} */
    let current;

    /** @param {unknown} message @param {unknown[]} [rest] Of its batch. @param {number} [deadline] For starting them. */
    async function run(message, rest, deadline = rest && performance.now() + 2) {
      /** @type {Running} */
      const task = (current = {
        send: (note, transfer) => {
          if (current === task) post(["note", note], transfer);
        },
        transfer: [],
        cancelled: false,
      });
      let goesOn = false;
      const decide = () => (goesOn = !dead && Boolean(rest?.length) && performance.now() < Number(deadline));
      try {
        const result = handlers.run(message, task);
        post(["done", result instanceof Promise ? await result : result, decide()], task.transfer);
      } catch (error) {
        post(["failed", failure(error), decide()]);
      }
      current = undefined;
      if (goesOn) run(rest?.shift(), rest, deadline);
    }

    port.onmessageerror = () => crash("It was sent a message that it could not read.");
    port.onmessage = (/** @type {MessageEvent<import("./protocol.js").ToWorker>} */ { data }) => {
      if (data[0] === "run") run(data[1], data[2]);
      else if (data[0] === "note") current?.onMessage?.(data[1]);
      else if (data[0] === "tell") handlers.told?.(data[1]);
      else if (current) {
        current.cancelled = true;
        current.onCancel?.();
      }
    };
    // A worker that closes itself raises no event on the page.
    globalThis.close &&= () => crash("It called close().");

    /** @type {Link} */
    const link = {
      loading: (url) => post(["loading", url]),
      tell: (message, transfer) => post(["tell", message], transfer),
      crash,
    };
    try {
      post(["ready", await handlers.start?.(init, link)]);
    } catch (error) {
      crash(error);
    }
  });
}
