import { Countdown } from "./countdown.js";
import { PoolError } from "./errors.js";

/** @typedef {import("./worker.js").PoolWorker} PoolWorker */

/**
 * What to run. A task has its worker to itself until it ends. No callback may throw, except `build`.
 * @typedef {object} Job
 * @property {unknown} [message] Goes to the worker's `run`.
 * @property {Transferable[]} [transfer]
 * @property {(worker: PoolWorker, transfer: Transferable[]) => unknown} [build] Makes the message instead, once the worker is known.
 * @property {PoolWorker} [worker] Runs the task on this worker or not at all.
 * @property {number} [priority] Higher goes first. Default 0.
 * @property {number} [timeout] Milliseconds from the task's start. Default none.
 * @property {boolean} [unlimited] Ignores the queue's limit, for the later parts of work that was already accepted.
 * @property {unknown} [kind] Lets a long queue of quick jobs of this kind go out in batches, where each waits for the one before.
 *   Only for a job that has just a `message`, and that nobody will cancel.
 * @property {(message: any, task: Task) => void} [onMessage] Gets what the running task sends.
 * @property {(task: Task) => void} [onCancel] Called when the running task is asked to stop, say to set a flag in shared memory.
 */

/** @typedef {(error: Error | undefined, value: any, task: Task) => void} Settle */

let lastOrder = 0;

/** The page's end of one job. */
export class Task {
  order = ++lastOrder;
  place = 0;
  /** The worker that runs or ran the task; undefined while it is queued. @type {PoolWorker | undefined} */
  worker;
  settled = false;
  /** Set once the running task has been asked to stop. @type {PoolError | undefined} */
  stopping;

  #pool;
  #settle;
  /** @type {Countdown | undefined} */
  #timer;

  /** @param {import("./pool.js").Pool} pool @param {Job} job @param {Settle} settle */
  constructor(pool, job, settle) {
    this.job = job;
    this.priority = job.priority || 0;
    this.#pool = pool;
    this.#settle = settle;
  }

  /** Sends a message to the running task. @param {unknown} message @param {Transferable[]} [transfer] */
  send(message, transfer) {
    if (this.worker?.task === this) this.worker.post(["note", message], transfer);
  }

  /**
   * A queued task fails at once. A running one is signalled, and settles when it ends (with its result, if it has one
   * after all) or when the grace period is over and its worker is removed.
   */
  cancel() {
    if (this.settled) return;
    const error = new PoolError("cancelled", "The call was cancelled.");
    if (this.worker) this.#stop(this.worker, error);
    else this.#pool.drop(this, error);
  }

  // The rest is for the pool.

  /** @param {PoolWorker} worker */
  start(worker) {
    const { job } = this;
    const { timeout, transfer = [] } = job;
    this.worker = worker;
    const message = job.build ? job.build(worker, transfer) : job.message;
    worker.post(
      worker.ahead.length > 0 ? ["run", message, worker.ahead.map((task) => task.job.message)] : ["run", message],
      transfer,
    );
    if (timeout && timeout !== Infinity) {
      this.#timer = new Countdown(timeout, () => {
        const error = new PoolError("timeout", `The call did not finish within its timeout of ${timeout} ms.`);
        this.#stop(worker, error);
        this.#report(error);
      });
    }
  }

  /** @param {unknown} message */
  receive(message) {
    if (!this.settled) this.job.onMessage?.(message, this);
  }

  /** @param {Error} [error] @param {unknown} [value] */
  end(error, value) {
    this.#timer?.cancel();
    this.#report(error && (this.stopping ?? error), value);
  }

  /** @param {Error} [error] @param {unknown} [value] */
  #report(error, value) {
    if (this.settled) return;
    this.settled = true;
    this.#settle(error, value, this);
  }

  /** @param {PoolWorker} worker @param {PoolError} reason */
  #stop(worker, reason) {
    if (this.stopping) return;
    this.stopping = reason;
    const grace = this.#pool.options.grace ?? 1000;
    const cause = `The worker was replaced, because a call on it ${reason.kind === "timeout" ? "timed out" : "was cancelled"} and did not stop within ${grace} ms.`;
    if (grace < 2 ** 31) {
      this.#timer?.cancel();
      this.#timer = new Countdown(grace, () => this.#pool.remove(worker, new PoolError("lost", cause)));
    }
    worker.post(["cancel"]);
    this.job.onCancel?.(this);
  }
}
