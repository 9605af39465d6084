import { Countdown } from "./countdown.js";
import { PoolError } from "./errors.js";
import { Queue } from "./queue.js";
import { explainScript, explainViolation, startScript } from "./script.js";

/**
 * The part of a `Worker` that a pool uses. `ref` and `unref` are Node's: an idle worker lets the process end.
 * @typedef {object} Thread
 * @property {(message: unknown, transfer: Transferable[]) => void} postMessage
 * @property {() => unknown} terminate
 * @property {(type: "error", listener: (event: { message?: string, preventDefault?(): void }) => void) => void} addEventListener
 * @property {() => void} [ref]
 * @property {() => void} [unref]
 */

let lastId = 0;

/** The page's end of one worker: its start, its port and its end. */
export class PoolWorker {
  id = ++lastId;
  /** Belongs to the pool's user, say for what this worker has been sent. @type {any} */
  state = {};
  /** What the worker's `start` returned. @type {any} */
  info;
  ready = false;
  /** Why the worker is gone, once it is. @type {PoolError | undefined} */
  gone;
  /** How many things live in the worker; see `Pool.hold`. */
  holds = 0;
  /** @type {import("./task.js").Task | undefined} */
  task;
  /** @type {Queue<import("./task.js").Task>} */
  pinned = new Queue();
  /** The rest of a batch: sent, but not begun. @type {import("./task.js").Task[]} */
  ahead = [];
  /** The kind of the last task, if that was quick. @type {unknown} */
  quick;
  idleSince = 0;
  /** Orders workers by when they last got a task. */
  turn = 0;

  #pool;
  #port;
  /** @type {Thread | undefined} */
  #thread;
  /** @type {Countdown | undefined} */
  #startTimer;
  #refusal = "";
  #onViolation = (/** @type {SecurityPolicyViolationEvent} */ event) => {
    this.#refusal ||= explainViolation(event);
  };

  /** @param {import("./pool.js").Pool} pool */
  constructor(pool) {
    const { url, create = startScript, init } = pool.options;
    const { port1, port2 } = new MessageChannel();
    this.#pool = pool;
    this.#port = port1;
    port1.onmessage = ({ data }) => this.#receive(data);
    port1.onmessageerror = () => this.#fail("It sent a message that could not be read.");
    globalThis.addEventListener?.("securitypolicyviolation", this.#onViolation);
    this.#awaitProgress(url);
    try {
      this.#thread = create(url);
      this.#thread.addEventListener("error", (event) => {
        event.preventDefault?.();
        if (this.ready) this.#fail(event.message ?? "");
        else this.#failToLoad(event.message);
      });
      const transfer = [port2];
      this.#thread.postMessage({ treadle: port2, init: init?.(this, transfer) }, transfer);
    } catch (error) {
      this.#failToLoad(String(error));
    }
  }

  /** Sends a message to the worker's `told` handler, without waiting for its task. @param {unknown} message @param {Transferable[]} [transfer] */
  tell(message, transfer) {
    this.post(["tell", message], transfer);
  }

  /** @param {import("./protocol.js").ToWorker} message @param {Transferable[]} [transfer] */
  post(message, transfer) {
    this.#port.postMessage(message, /** @type {Transferable[]} */ (transfer));
  }

  /** @param {boolean} busy */
  keepProcessAlive(busy) {
    const verb = busy ? "ref" : "unref";
    this.#thread?.[verb]?.();
    /** @type {Partial<Thread>} */ (this.#port)[verb]?.();
  }

  /** For the pool alone; others call `Pool.remove`. @param {PoolError} reason */
  end(reason) {
    this.gone = reason;
    this.#endStart();
    this.#port.onmessage = null;
    this.#port.close();
    this.#thread?.terminate();
  }

  /** @param {import("./protocol.js").FromWorker} message */
  #receive([tag, body, goesOn]) {
    if (tag === "done") this.#pool.finish(this, undefined, body, goesOn);
    else if (tag === "note") this.task?.receive(body);
    else if (tag === "tell") this.#pool.options.onTold?.(body, this);
    else if (tag === "failed") this.#pool.finish(this, Object.assign(new Error(), body), undefined, goesOn);
    else if (tag === "loading") this.#awaitProgress(body);
    else if (tag === "dead") {
      // Only this way of ending comes in order with the results, and so proves that the rest never ran.
      this.#pool.takeBack(this);
      this.#fail(body.message);
    } else {
      this.#endStart();
      this.ready = true;
      this.info = body;
      this.#pool.finish(this);
    }
  }

  /** The limit is on silence, not on the whole start, so that a slow link still gets there. @param {string} url */
  #awaitProgress(url) {
    if (this.ready) return;
    const limit = this.#pool.options.startTimeout ?? 20_000;
    this.#startTimer?.cancel();
    this.#startTimer = new Countdown(limit, () => this.#fail(`Nothing came from ${url} for ${limit} ms.`));
  }

  #endStart() {
    this.#startTimer?.cancel();
    globalThis.removeEventListener?.("securitypolicyviolation", this.#onViolation);
  }

  /** @param {string | undefined} message */
  async #failToLoad(message) {
    const found = await explainScript(this.#pool.options.url).catch(() => "");
    const unknown =
      "The browser gives no reason. A module that it imports may be missing, or a Content-Security-Policy (worker-src) may forbid it.";
    this.#fail(this.#refusal || message || found || unknown);
  }

  /** @param {string} cause */
  #fail(cause) {
    this.#pool.remove(
      this,
      this.ready
        ? new PoolError("lost", `The worker crashed. ${cause}`)
        : new PoolError("start", `The worker ${this.#pool.options.url} could not start. ${cause}`),
    );
  }
}
