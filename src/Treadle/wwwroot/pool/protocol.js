// What a pool and its workers say to each other. Only types live here, so nothing loads this file.
//
// The pool posts one `Hello` to the worker itself. All else travels over that private port, which leaves the
// worker's own `onmessage` to others. A worker runs one task at a time and the port keeps order, so no message
// needs an id: a "note" or "cancel" that comes too late finds no task, and is dropped.
//
// Waking a thread costs more than a tiny task, so a long queue of those is sent in batches. The worker drops the rest
// of a batch that has taken 2 ms, and the pool queues them again. Results are never held back.

/** @typedef {{ treadle: MessagePort, init: unknown }} Hello */

/**
 * @typedef {["run", unknown, unknown[]?] // Start a task, and perhaps more after it.
 *   | ["note", unknown]         // For the running task.
 *   | ["cancel"]                // Ask the running task to stop.
 *   | ["tell", unknown]         // For the worker itself, whether or not a task runs.
 * } ToWorker
 */

/**
 * @typedef {["loading", string] // Still starting, and now waiting for this URL.
 *   | ["ready", unknown]
 *   | ["note", unknown]         // From the running task.
 *   | ["tell", unknown]         // From the worker itself.
 *   | ["done", unknown, boolean]   // The flag says that the worker goes on with the next task that it was sent.
 *   | ["failed", Failure, boolean] // The task threw; the worker is fine.
 *   | ["dead", Failure]         // The worker could not start, or cannot go on.
 * } FromWorker
 */

/** @typedef {{ name: string, message: string, stack?: string }} Failure */

export {};
