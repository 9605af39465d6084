// Finding objects, calling their methods, and reading the fields of standard events.
import { catchUp, isWaiting } from "./properties.js";
import { revive } from "./values.js";

/** @param {ParentNode | null} within @param {string} selector */
export const query = (within, selector) => (within ?? document).querySelector(selector);

/** @param {ParentNode | null} within @param {string} selector */
export const queryAll = (within, selector) => [...(within ?? document).querySelectorAll(selector)];

/** @param {any} object @param {string} name */
function methodOf(object, name) {
  catchUp(object);
  if (typeof object[name] === "function") return object[name];
  const owner = object.localName ? `<${object.localName}>` : (object.constructor?.name ?? "The object");
  const hint = isWaiting(object)
    ? "The element is not defined yet: load its script, and await DomElement.WhenDefinedAsync."
    : "Names are case-sensitive.";
  throw new TypeError(`${owner} has no method "${name}". ${hint}`);
}

/** @param {any} object @param {string} name @param {string} json @param {unknown[]} parts */
export const invokeVoid = (object, name, json, parts) => void invoke(object, name, json, parts);

// A result is boxed, so that .NET can read it as it reads a property.
/** @param {any} object @param {string} name @param {string} json @param {unknown[]} parts */
export const invoke = (object, name, json, parts) => ({
  result: methodOf(object, name).apply(object, revive(json, parts)),
});

/** @param {any} object @param {string} name @param {string} json @param {unknown[]} parts */
export const invokeAsync = async (object, name, json, parts) => ({
  result: await invoke(object, name, json, parts).result,
});

/** @param {string} name @param {string} json @param {unknown[]} parts */
export function construct(name, json, parts) {
  const type = /** @type {any} */ (globalThis)[name];
  if (type !== EventTarget && !(type?.prototype instanceof EventTarget))
    throw new TypeError(`There is no global class "${name}" that extends EventTarget.`);
  return new type(...revive(json, parts));
}

// A script may dispatch a bare Event under a standard name, so any field may be missing.
/** @param {any} object @param {string} name */
export const number = (object, name) => Number(object[name] ?? 0);

/** @param {any} object @param {string} name */
export const flag = (object, name) => Boolean(object[name]);

/** @param {any} object @param {string} name */
export const text = (object, name) => object[name]?.toString() ?? null;

/** @param {any} object @param {string} name */
export const reference = (object, name) => object[name] ?? null;

/** @param {any} object @param {string} name */
export const list = (object, name) => Array.from(object[name] ?? []);

/** @param {any} owner */
export const files = (owner) => list(owner, "files").filter((file) => file instanceof File);

/** @param {Event} event @param {string} name */
export const elementOf = (event, name) =>
  globalThis.Element && reference(event, name) instanceof Element ? reference(event, name) : null;

/** @param {unknown} object */
export const isEventTarget = (object) => typeof (/** @type {any} */ (object).addEventListener) === "function";

/** @param {any} object @param {string} name */
export const call = (object, name) => void object[name]();

/** Types and their text, alternating. @param {DataTransfer} transfer */
export const transferredText = (transfer) =>
  transfer.types.filter((type) => type !== "Files").flatMap((type) => [type, transfer.getData(type)]);

/** Names and values, alternating; a file gives its name. @param {SubmitEvent} event */
export const formFields = ({ target, submitter }) =>
  target instanceof HTMLFormElement
    ? [...new FormData(target, submitter)].flatMap(([name, value]) => [
        name,
        typeof value === "string" ? value : value.name,
      ])
    : [];
