// What the C# around a parallel loop needs, once Loops/MethodTranslator.cs has turned it into JavaScript.
// Structs are plain objects that are replaced, never changed. A span is a view, a task a promise, and a token an AbortSignal.
import { kindOf, typeCheck } from "../checks.js";
import {
  ARGUMENT,
  ARGUMENT_OUT_OF_RANGE,
  DIVIDE_BY_ZERO,
  exception,
  fault,
  INDEX_OUT_OF_RANGE,
  OVERFLOW,
} from "../errors.js";
import { bytesOf, Space } from "../kernels/space.js";
import { arrayType, countOf } from "../kernels/values.js";

/** @typedef {import("../kernels/values.js").Type} Type */

class Ref {
  /** @param {() => any} get @param {(value: any) => void} set */
  constructor(get, set) {
    this.get = get;
    this.set = set;
  }

  get value() {
    return this.get();
  }

  set value(value) {
    this.set(value);
  }
}

/** @param {number} code @returns {never} */
function fail(code) {
  throw fault(code);
}

/** @param {() => any} get @param {(value: any) => void} set */
export const ref = (get, set) => new Ref(get, set);

/** A field of an object. @param {any} owner @param {string} key */
export const field = (owner, key) =>
  ref(
    () => owner[key],
    (value) => {
      owner[key] = value;
    },
  );

/** A field of an object that the caller may have made. @param {any} owner @param {string} key @param {string} name Its class's. @param {Type} [type] */
export const given = (owner, key, name, type) =>
  ref(
    () =>
      owner[key] === null && (!type || type.isReference)
        ? null
        : (type?.check ?? typeCheck("object"))(owner[key], `${name}.${key}`),
    (value) => {
      owner[key] = value;
    },
  );

/** A field of a struct. @param {Ref} owner @param {string} key */
export const member = (owner, key) =>
  ref(
    () => owner.value[key],
    (value) => {
      owner.value = { ...owner.value, [key]: value };
    },
  );

/** @param {ArrayLike<unknown>} array @param {number} i */
export const index = (array, i) => (i >>> 0 < array.length ? i : fail(INDEX_OUT_OF_RANGE));

/** @param {Type} type @param {any} array @param {number} i */
export function element(type, array, i) {
  if (i >>> 0 >= countOf(type, array)) fail(INDEX_OUT_OF_RANGE);
  if (!type.lane)
    return ref(
      () => array[i],
      (value) => {
        array[i] = value;
      },
    );
  const space = Object.assign(new Space(), {
    view: new DataView(array.buffer, array.byteOffset + i * type.size, type.size),
  });
  return ref(
    () => type.read(space, 0),
    (value) => type.write(space, 0, value, false),
  );
}

/** @param {Type} type @param {number} count @param {unknown} zero */
export function newArray(type, count, zero) {
  if (count < 0) fail(OVERFLOW);
  return type.lane ? new (arrayType(type.lane))(new ArrayBuffer(count * type.size)) : new Array(count).fill(zero);
}

/** @param {Type} type @param {number[]} lengths */
export const newGrid = (type, lengths) =>
  Object.assign(
    newArray(
      type,
      lengths.reduce((count, length) => count * within(length, 0, Infinity), 1),
      null,
    ),
    { lengths },
  );

/** Where an element of a rectangular array is. @param {{ lengths: number[] }} grid @param {number[]} indices */
export const cell = ({ lengths }, indices) =>
  indices.reduce((at, i, axis) => at * lengths[axis] + index({ length: lengths[axis] }, i), 0);

/** `slice` would not copy a Buffer of Node's. @param {any} items */
export const clone = (items) =>
  Array.isArray(items)
    ? [...items]
    : Object.assign(
        new (arrayType(kindOf(items).replace(/(Clamped)?Array/, "")))(items),
        items.lengths && { lengths: items.lengths },
      );

/** @param {Type} type @param {any} items */
export function slice(type, items, start = 0, count = (items ? countOf(type, items) : 0) - start) {
  items ??= newArray(type, 0, null);
  if (start < 0 || count < 0 || start + count > countOf(type, items)) fail(ARGUMENT_OUT_OF_RANGE);
  const lanes = type.size / items.BYTES_PER_ELEMENT;
  return items.subarray(start * lanes, (start + count) * lanes);
}

/** @param {ArrayBufferView} source @param {ArrayBufferView} target */
export const copy = (source, target) =>
  source.byteLength > target.byteLength ? fail(ARGUMENT) : bytesOf(target).set(bytesOf(source));

/** @template {number | bigint} T @param {T} value @param {number | bigint} least @param {number | bigint} most */
export const within = (value, least, most) => (value >= least && value <= most ? value : fail(OVERFLOW));

/** @template {number | bigint} T @param {T} dividend @param {T} by @param {T} least */
export const divisor = (dividend, by, least) =>
  !by ? fail(DIVIDE_BY_ZERO) : dividend === least && Number(by) === -1 ? fail(OVERFLOW) : by;

/** .NET saturates, and takes NaN for 0. @param {number} value @param {bigint} least @param {bigint} most */
export const saturate = (value, least, most) =>
  value >= most ? most : value <= least ? least : BigInt(Math.trunc(value) || 0);

/** Rounds once, where going through a double would round twice. @param {bigint} value */
export function toSingle(value) {
  const size = value < 0n ? -value : value;
  return (
    Math.sign(Number(value)) *
    Math.fround(Number(size < 1n << 53n || !(size & 0xfffn) ? size : (size & ~0xfffn) | 0x800n))
  );
}

/** A task that fails unobserved is no error in C#. @template T @param {Promise<T>} promise */
export function task(promise) {
  promise.catch(() => {});
  return promise;
}

/** Unlike `Promise.all`, it waits for every task before it fails. @param {Promise<unknown>[]} tasks @param {string | null} lane Of the results. */
export const whenAll = ([...tasks], lane) =>
  task(
    Promise.allSettled(tasks)
      .then(() => Promise.all(tasks))
      .then((results) => (lane ? arrayType(lane).from(results) : results)),
  );

/** @param {number} milliseconds -1 is for ever. @param {AbortSignal | null} [signal] */
export function delay(milliseconds, signal) {
  if (milliseconds < -1) fail(ARGUMENT_OUT_OF_RANGE);
  return task(
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abort = () => {
        clearTimeout(timer);
        reject(signal?.reason);
      };
      const timer =
        milliseconds < 0
          ? undefined
          : setTimeout(() => resolve(signal?.removeEventListener("abort", abort)), milliseconds);
      signal?.addEventListener("abort", abort, { once: true });
    }),
  );
}

export function builder() {
  const parts = {};
  return Object.assign(parts, {
    task: task(
      new Promise((resolve, reject) => {
        Object.assign(parts, { resolve, reject });
      }),
    ),
  });
}

/** @param {string} name @param {{ $message: string, $cause?: Error | null }} made What the constructor left. @param {(made: object) => string} [describe] An override of Message. */
export const error = (name, made, describe) =>
  Object.assign(exception(name, describe ? describe(made) : made.$message), made.$cause && { cause: made.$cause });

/** @param {unknown} value @param {string | null} name */
export function notNull(value, name) {
  if (value === null)
    throw exception("ArgumentNullException", `Value cannot be null.${name ? ` (Parameter '${name}')` : ""}`);
  return value;
}
