/** @typedef {"start" | "lost" | "timeout" | "full" | "cancelled" | "disposed"} Kind */

/** A failure of the pool's own. What a task throws arrives as a plain `Error` with its name, message and stack. */
export class PoolError extends Error {
  /** @param {Kind} kind @param {string} message */
  constructor(kind, message) {
    super(message);
    this.name = kind === "cancelled" ? "AbortError" : kind === "timeout" ? "TimeoutError" : "PoolError";
    this.kind = kind;
  }
}

/** The form in which C# takes an error: "kind:message". @param {unknown} error */
export function describe(error) {
  return error instanceof PoolError ? `${error.kind}:${error.message}` : `script:${error}`;
}
