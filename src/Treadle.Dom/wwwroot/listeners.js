import { revive } from "./values.js";

/** @type {Map<number, Listener>} */
const listeners = new Map();
/** @type {(id: number, event: Event) => void} */
let deliver;

class Listener {
  /** @param {number} id @param {EventTarget} target @param {string} name @param {boolean} capture */
  constructor(id, target, name, capture) {
    this.id = id;
    this.target = target;
    this.name = name;
    this.capture = capture;
  }

  /** @param {Event} event */
  handleEvent(event) {
    // While Blazor applies a render it holds raw pointers into .NET's heap, which a handler's allocations could move.
    // Events raised by the render itself wait for its end, as Blazor's own do.
    const platform = /** @type {any} */ (globalThis).Blazor?.platform;
    if (platform?.invokeWhenHeapUnlocked) platform.invokeWhenHeapUnlocked(() => deliver(this.id, event));
    else deliver(this.id, event);
  }
}

/** @param {typeof deliver} callback */
export function deliverTo(callback) {
  deliver = callback;
}

/** @param {number} id @param {EventTarget} target @param {string} name @param {boolean} capture @param {boolean} passive */
export function listen(id, target, name, capture, passive) {
  const listener = new Listener(id, target, name, capture);
  target.addEventListener(name, listener, { capture, passive });
  listeners.set(id, listener);
}

/** @param {number} id */
export function unlisten(id) {
  const listener = listeners.get(id);
  listener?.target.removeEventListener(listener.name, listener, listener.capture);
  listeners.delete(id);
}

/**
 * @param {EventTarget} target @param {string} name @param {string} json @param {unknown[]} parts
 * @param {boolean} bubbles @param {boolean} cancelable @param {boolean} composed
 */
export const dispatch = (target, name, json, parts, bubbles, cancelable, composed) =>
  target.dispatchEvent(new CustomEvent(name, { detail: revive(json, parts), bubbles, cancelable, composed }));

/** Reports as the browser does for a JavaScript listener: on the console, and as an `error` event. @param {string} message */
export const report = (message) => reportError(new Error(message));
