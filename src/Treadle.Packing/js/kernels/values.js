// C#'s types: how a JavaScript value is checked, written to a kernel's memory and read back.
import { arrayCheck, numberCheck, orNull, refuse, typeCheck } from "../checks.js";
import { ARRAY_BOUNDS, ARRAY_DATA, ARRAY_LENGTH, bytesOf } from "./space.js";

/** @typedef {import("./space.js").Space} Space */

/**
 * @typedef {object} Type
 * @property {number} size
 * @property {string} [lane] For plain data, the kind of typed array that holds many of it.
 * @property {boolean} [isReference]
 * @property {() => string[]} [keys]
 * @property {import("../checks.js").Check} check
 * @property {(space: Space, at: number, value: any, written: boolean) => void} write `written`: what the value refers to may change.
 *   Arrays and objects stay the caller's own, so it takes whatever passes `check`, not only what that returns.
 * @property {(space: Space, at: number, old?: any) => any} read A kernel cannot replace a reference, so one that has an `old` value keeps it.
 */

const STRING_LENGTH = 8,
  STRING_DATA = 12;

/** @param {string} lane @returns {any} */
export const arrayType = (lane) => Reflect.get(globalThis, `${lane}Array`);

/** @param {Space} space @param {number} at */
const int = (space, at) => space.view.getInt32(at, true);

/** @param {Space} space @param {number} at @param {string} lane @param {number} size */
const copyOut = (space, at, lane, size) =>
  new (arrayType(lane))(new Uint8Array(space.view.buffer, space.view.byteOffset + at, size).slice().buffer);

/** @param {string} lane @returns {Type} */
export function number(lane) {
  const [get, set] = ["get", "set"].map((verb) => Reflect.get(DataView.prototype, verb + lane));
  const convert = lane[0] === "B" ? BigInt : Number;
  return {
    size: arrayType(lane).BYTES_PER_ELEMENT,
    lane,
    check: numberCheck(lane),
    write: (space, at, value) => set.call(space.view, at, convert(value), true),
    read: (space, at) => get.call(space.view, at, true),
  };
}

/** @type {Type} */
export const boolean = {
  ...number("Uint8"),
  check: typeCheck("boolean"),
  read: (space, at) => space.view.getUint8(at) !== 0,
};

/** @param {number} size @param {string | undefined} lane @param {[string, number, Type][]} fields @returns {Type} */
export const struct = (size, lane, fields) => ({
  size,
  lane,
  keys: () => fields.map(([key]) => key),
  check: (value, label) =>
    typeCheck("object")(value, label) &&
    Object.fromEntries(fields.map(([key, , type]) => [key, type.check(value[key], `${label}.${key}`)])),
  write(space, at, value, written) {
    for (const [key, offset, type] of fields) type.write(space, at + offset, value[key], written);
  },
  read: (space, at, old) => ({
    ...old,
    ...Object.fromEntries(fields.map(([key, offset, type]) => [key, type.read(space, at + offset, old?.[key])])),
  }),
});

/** A struct whose fields do not tell its content, such as a vector or a union. @param {number} size @param {string} lane @returns {Type} */
export const block = (size, lane) => ({
  size,
  lane,
  check: (value, label) =>
    arrayCheck(lane)(value, label).byteLength === size
      ? value
      : refuse(value.byteLength, `${label}.byteLength`, `${size}`),
  write: (space, at, value) => bytesOf(space.view).set(bytesOf(value), at),
  read: (space, at) => copyOut(space, at, lane, size),
});

/** @param {number} size @param {number} offset @param {Type} type @returns {Type} */
export const nullable = (size, offset, type) =>
  orNull({
    size,
    lane: "Uint8",
    keys: type.keys,
    check: type.check,
    write(/** @type {Space} */ space, /** @type {number} */ at, /** @type {unknown} */ value) {
      bytesOf(space.view).fill(0, at, at + size);
      if ((value ?? null) === null) return;
      space.view.setUint8(at, 1);
      type.write(space, at + offset, value, false);
    },
    read: (/** @type {Space} */ space, /** @type {number} */ at) =>
      space.view.getUint8(at) ? type.read(space, at + offset) : null,
  });

/** @param {Type["check"]} check @param {(space: Space, value: any, written: boolean) => number} place @param {(space: Space, address: number) => unknown} [take] @returns {Type} */
const reference = (check, place, take) => ({
  size: 4,
  isReference: true,
  check,
  write: (space, at, value, written) =>
    value === null ? space.setInt(at, 0) : space.link(at, place(space, value, written)),
  read: (space, at, old) => (old !== undefined ? old : (int(space, at) && take?.(space, int(space, at))) || null),
});

/** @param {Type} element @returns {Type["check"]} */
function elementsCheck({ lane = "", size, check }) {
  const isArray = arrayCheck(lane);
  return (value, label) => {
    isArray(value, label);
    if (!lane) for (let i = 0; i < value.length; i++) check(value[i], `${label}[${i}]`);
    return !lane || value.byteLength % size === 0
      ? value
      : refuse(value.length, `${label}.length`, `a multiple of ${size / value.BYTES_PER_ELEMENT}`);
  };
}

/** @param {Type} element @param {any} array */
export const countOf = (element, array) => (element.lane ? array.byteLength / element.size : array.length);

/** Elements that lie in one of the caller's arrays come back as a view of it. @param {Space} space @param {Type} element @param {number} at @param {number} count */
function takeElements(space, { lane = "", size }, at, count) {
  const home = space.placed.find(({ address, bytes }) => at >= address && at + count * size <= address + bytes.length);
  const Typed = arrayType(lane),
    offset = home ? home.bytes.byteOffset + at - home.address : 0;
  return home && offset % Typed.BYTES_PER_ELEMENT === 0
    ? new Typed(home.bytes.buffer, offset, (count * size) / Typed.BYTES_PER_ELEMENT)
    : copyOut(space, at, lane, count * size);
}

/** @param {Space} space @param {object} value @param {number} size @param {(address: number) => void} fill */
function placeOnce(space, value, size, fill) {
  let address = space.seen?.get(value);
  if (address === undefined) {
    (space.seen ??= new Map()).set(value, (address = space.reserve(size)));
    fill(address);
  }
  return address;
}

/** @param {Type} element @returns {Type} */
export const array = (element) =>
  reference(
    elementsCheck(element),
    (space, items, written) => {
      if (element.lane) return space.place(items, written, countOf(element, items)) - ARRAY_DATA;
      const address = placeOnce(space, items, ARRAY_DATA + items.length * element.size, (start) => {
        space.setInt(start + ARRAY_BOUNDS, 0);
        space.setInt(start + ARRAY_LENGTH, items.length);
      });
      for (let i = 0; i < items.length; i++) {
        const at = address + ARRAY_DATA + i * element.size;
        element.write(space, at, items[i], written);
        if (written && !element.isReference)
          space.afterwards.push(() => {
            items[i] = element.read(space, at, items[i]);
          });
      }
      return address;
    },
    (space, address) => takeElements(space, element, address + ARRAY_DATA, int(space, address + ARRAY_LENGTH)),
  );

/** A rectangular array: a typed array with a property `lengths`. @param {Type} element @param {number} rank @returns {Type} */
export const grid = (element, rank) =>
  reference(
    (value, label) => {
      const { lengths } = elementsCheck(element)(value, label);
      const fits =
        Array.isArray(lengths) && lengths.length === rank && lengths.every((length) => length === length >>> 0);
      return fits && lengths.reduce((a, b) => a * b) === countOf(element, value)
        ? value
        : refuse(lengths, `${label}.lengths`, `the ${rank} dimensions`);
    },
    (space, items, written) => {
      const address = space.place(items, written, countOf(element, items)) - ARRAY_DATA;
      space.link(
        address + ARRAY_BOUNDS,
        space.place(Int32Array.from(items.lengths.flatMap((/** @type {number} */ length) => [length, 0])), false),
      );
      return address;
    },
  );

/** @param {string} text */
const units = (text) => new Uint16Array(text.length).map((_, i) => text.charCodeAt(i));

/** @param {Type} element @param {boolean} [takesText] @returns {Type} */
export function span(element, takesText) {
  const check = elementsCheck(element);
  return {
    size: 8,
    check: (value, label) => (takesText && typeof value === "string" ? units(value) : check(value, label)),
    write(space, at, items, written) {
      space.link(at, space.place(items, written));
      space.setInt(at + 4, countOf(element, items));
    },
    read: (space, at) => takeElements(space, element, int(space, at), int(space, at + 4)),
  };
}

export const string = reference(typeCheck("string"), (space, text) => {
  const address = space.reserve(STRING_DATA + 2 * text.length + 2);
  space.setInt(address + STRING_LENGTH, text.length);
  bytesOf(space.view).set(bytesOf(units(`${text}\0`)), address + STRING_DATA);
  return address;
});

/** A `ref` or `out` parameter: an object whose `value` is replaced. @param {Type} type @param {unknown} [unset] What `out` starts as. @returns {Type} */
export const box = (type, unset) =>
  reference(
    (value, label) => {
      typeCheck("object")(value, label);
      value.value = unset === undefined ? type.check(value.value, `${label}.value`) : unset;
      return value;
    },
    (space, holder, written) => {
      const address = placeOnce(space, holder, type.size, (at) => type.write(space, at, holder.value, written));
      if (written)
        space.afterwards.push(() => {
          holder.value = type.read(space, address, holder.value);
        });
      return address;
    },
  );

/** The objects whose fields are being checked, which may lead back to them. @type {Set<object>} */
const checking = new Set();

/** An instance of a class. @param {number} size @param {() => [string, number, Type, number][]} fields Each ends with its number in `Space.uses`. @returns {Type} */
export const object = (size, fields) =>
  reference(
    (value, label) => {
      if (checking.has(typeCheck("object")(value, label))) return value;
      checking.add(value);
      try {
        for (const [key, , type] of fields()) {
          if (value[key] !== null || !type.isReference) type.check(value[key], `${label}.${key}`);
        }
      } finally {
        checking.delete(value);
      }
      return value;
    },
    (space, value) =>
      placeOnce(space, value, size, (address) => {
        for (const [key, offset, type, id] of fields()) {
          const use = space.uses ? space.uses[id] : 0;
          if (use === undefined) continue;
          type.write(space, address + offset, value[key], use > 1);
          if (use & 1)
            space.afterwards.push(() => {
              value[key] = type.read(space, address + offset, value[key]);
            });
        }
      }),
  );
