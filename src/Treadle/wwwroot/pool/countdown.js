const STEPS = 4;
const LATE_MS = 50;

/**
 * A time limit on someone else's work. While the page stands still, in a dialog, at a breakpoint or in a long task, no
 * worker starts and no answer is heard. So the time is counted in steps, and a standstill costs one however long it lasts.
 */
export class Countdown {
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  #step;
  #onEnd;

  /** @param {number} limit In milliseconds. From 2^31 on it is never, as timers take no more. @param {() => void} onEnd */
  constructor(limit, onEnd) {
    this.#step = Math.ceil(limit / STEPS);
    this.#onEnd = onEnd;
    if (limit < 2 ** 31) this.#wait(STEPS);
  }

  cancel() {
    clearTimeout(this.#timer);
  }

  /** @param {number} stepsLeft */
  #wait(stepsLeft) {
    const due = performance.now() + this.#step;
    this.#timer = setTimeout(() => {
      // The answer may be queued behind a last step that is late. It gets only one more, as a hidden tab is always late.
      const isReprieved = stepsLeft === 1 && performance.now() > due + LATE_MS;
      if (stepsLeft > 1 || isReprieved) this.#wait(stepsLeft - 1);
      else this.#onEnd();
    }, this.#step);
  }
}
