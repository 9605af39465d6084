// Properties, including those of a custom element whose class has not loaded yet.
import { flatten, revive } from "./values.js";

/** What was set on an element before its upgrade. @type {WeakMap<object, Map<string, unknown>>} */
const early = new WeakMap();
/** How a bound property was before its first write. @type {WeakMap<object, Map<string, { existed: boolean, value: unknown, hadAttribute: boolean }>>} */
const originals = new WeakMap();

/** @param {any} object */
export const isWaiting = (object) => object.nodeType === 1 && !object.matches(":defined");

/** @template T @param {WeakMap<object, Map<string, T>>} table @param {object} object */
function entriesOf(table, object) {
  if (!table.has(object)) table.set(object, new Map());
  return /** @type {Map<string, T>} */ (table.get(object));
}

/** Holds the element weakly, in a scope of its own, since the class may never come. @param {WeakRef<Element>} reference @param {string} tag */
function awaitUpgrade(reference, tag) {
  customElements.whenDefined(tag).then(() => {
    const element = reference.deref();
    if (element) catchUp(element);
  });
}

/** An early value is an own property, which hides the setter that the upgrade brings. This hands it to that setter. @param {any} element */
export function catchUp(element) {
  const values = early.get(element);
  if (!values) return;
  customElements.upgrade(element);
  if (isWaiting(element) || !early.delete(element)) return;
  for (const [name, value] of values) {
    try {
      const original = originals.get(element)?.get(name);
      // The upgrade may have overwritten the default with the early value, so only a fresh element can tell it.
      if (original) Object.assign(original, { existed: true, value: new element.constructor()[name] });
      if (Object.getOwnPropertyDescriptor(element, name)?.writable) delete element[name];
      element[name] = value;
    } catch (error) {
      reportError(error);
    }
  }
}

/** @param {any} object @param {string} name @param {string} json @param {unknown[]} parts @param {boolean} resettable */
export function setProperty(object, name, json, parts, resettable) {
  catchUp(object);
  const value = revive(json, parts);
  if (resettable && !originals.get(object)?.has(name)) {
    entriesOf(originals, object).set(name, {
      existed: name in object,
      value: object[name],
      hadAttribute: object.hasAttribute(name),
    });
  }
  object[name] = value;
  if (Object.hasOwn(object, name) && isWaiting(object)) {
    if (!early.has(object))
      awaitUpgrade(new WeakRef(object), object.localName.includes("-") ? object.localName : object.getAttribute("is"));
    entriesOf(early, object).set(name, value);
  }
}

/** @param {any} element @param {string} name */
export function resetProperty(element, name) {
  catchUp(element);
  const original = originals.get(element)?.get(name);
  if (!original) return;
  originals.get(element)?.delete(name);
  early.get(element)?.delete(name);
  // Some defaults, such as a maxLength of -1, cannot be assigned: they are the absence of the attribute.
  if (!original.hadAttribute) element.removeAttribute(name);
  if (!original.existed) delete element[name];
  else if (!Object.is(element[name], original.value)) element[name] = original.value;
}

/** @param {any} object @param {string} name @param {number} shape */
export function getProperty(object, name, shape) {
  catchUp(object);
  return flatten(object[name], shape, name);
}
