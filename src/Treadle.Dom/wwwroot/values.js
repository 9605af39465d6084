// Values on their way to and from .NET. Reading follows the shape of the C# type, so it touches only the members that
// the type declares: getters work, and cycles or DOM nodes elsewhere in the value do no harm.

/**
 * @typedef {{ name: string, shape: number, required: boolean, nullable: boolean }} Member
 * @typedef {{ kind: string, nullable: boolean, of: number, members: Member[] }} Shape
 */

/** @type {Shape[]} */
const shapes = [];
/** References and bytes that .NET is about to fetch. @type {unknown[]} */
const held = [];
const maxDepth = 60;
let partKey = "";
/** @type {string | null} */
let misfit = null;

/** @param {string} key */
export function markPartsWith(key) {
  partKey = key;
}

/** Parses JSON in which `{ [partKey]: index }` stands for what JSON cannot hold. @param {string} json @param {unknown[]} parts */
export const revive = (json, parts) =>
  JSON.parse(
    json,
    parts.length === 0 ? undefined : (_, value) => (value?.[partKey] === undefined ? value : parts[value[partKey]]),
  );

/** @param {number} id @param {string} json */
export function defineShape(id, json) {
  shapes[id] = JSON.parse(json);
}

/** @param {number} index */
export const heldAt = (index) => held[index];

/** Why the last read failed, if it was the value's fault. */
export const lastMisfit = () => misfit;

/** @param {unknown} value */
function hold(value) {
  if (held.length === 0)
    queueMicrotask(() => {
      held.length = 0;
    });
  return held.push(value) - 1;
}

/** @param {any} value */
const isObject = (value) => Object(value) === value;

/** @param {any} value */
const toBytes = (value) =>
  ArrayBuffer.isView(value) ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : new Uint8Array(value);

/** For each kind: its name in an error, whether a value fits it, and, if it has no members, what .NET is handed.
 * @type {Record<string, [string, (value: any) => boolean, ((value: any) => unknown)?]>} */
const kinds = {
  boolean: ["a boolean", (value) => typeof value === "boolean", Boolean],
  number: ["a number", (value) => typeof value === "number", Number],
  int: ["a 32-bit whole number", (value) => typeof value === "number" && (value | 0) === value, Number],
  string: ["a string", (value) => typeof value === "string", String],
  bytes: [
    "a Uint8Array or an ArrayBuffer",
    (value) => value instanceof ArrayBuffer || ArrayBuffer.isView(value),
    (value) => hold(toBytes(value)),
  ],
  reference: ["an object", isObject, hold],
  target: ["an EventTarget", (value) => typeof value.addEventListener === "function", hold],
  element: ["an element", (value) => value.nodeType === 1, hold],
  file: ["a file", (value) => value instanceof Blob, hold],
  list: ["an array", (value) => isObject(value) && Symbol.iterator in value],
  map: ["an object", (value) => isObject(value) && !Array.isArray(value)],
  record: ["an object", (value) => isObject(value) && !Array.isArray(value)],
  any: ["a value", () => true],
};

/** @param {any} value */
function describe(value) {
  if (value === undefined) return "missing";
  if (typeof value === "string") return `the string ${JSON.stringify(value.slice(0, 40))}`;
  if (!isObject(value)) return String(value);
  return Array.isArray(value) ? "an array" : `an object with {${Object.keys(value).slice(0, 8).join(", ")}}`;
}

/** Components mostly wrap even a single value in an object, so show the record that would fit. @param {any} value @param {string} kind */
function wayOut(value, kind) {
  if (!["boolean", "number", "int", "string"].includes(kind) || !kinds.record[1](value)) return "";
  /** @type {Record<string, string>} */
  const types = { boolean: "bool", number: "double", string: "string" };
  const members = Object.keys(value)
    .filter((key) => /^[a-z]\w*$/i.test(key))
    .slice(0, 8)
    .map((key) => `${types[typeof value[key]] ?? "JsonElement"}? ${key[0].toUpperCase()}${key.slice(1)}`);
  return `. Read it as a record${members.length > 0 ? `, such as record Data(${members.join(", ")})` : " of the members that you need"}, or as a DomObject`;
}

/** @param {(string | number)[]} path @param {string} problem @returns {never} */
function refuse(path, problem) {
  misfit = `${path.map((step, index) => (typeof step === "number" ? `[${step}]` : index > 0 ? `.${step}` : step)).join("")} ${problem}`;
  throw new TypeError(misfit);
}

/** Whether there is a value; refuses one that does not fit. @param {any} value @param {Shape} shape @param {(string | number)[]} path @param {boolean} nullable */
function check(value, shape, path, nullable = shape.nullable) {
  const [wanted, fits] = kinds[shape.kind];
  const present = value !== null && value !== undefined;
  if (present ? !fits(value) : !nullable)
    refuse(path, `is ${describe(value)}, not ${wanted}${wayOut(value, shape.kind)}`);
  if (path.length > maxDepth) refuse(path.slice(0, 6), `nests more than ${maxDepth} levels deep, or contains itself`);
  return present;
}

/** C# names arrive in camelCase, which a key such as "URL" matches only without regard to case. @param {any} value @param {string} name */
const keyFor = (value, name) =>
  name in value ? name : (Object.keys(value).find((key) => key.toLowerCase() === name.toLowerCase()) ?? name);

/** @param {any} value @param {number} id @param {(string | number)[]} path @param {boolean} [nullable] @returns {string} */
function toJson(value, id, path, nullable) {
  const shape = shapes[id];
  if (!check(value, shape, path, nullable)) return "null";

  /** @param {string | number} step @param {unknown} item @param {number} of @param {boolean} [mayBeNull] */
  function child(step, item, of, mayBeNull) {
    path.push(step);
    const json = toJson(item, of, path, mayBeNull);
    path.pop();
    return json;
  }

  if (shape.kind === "record") {
    return `{${shape.members.flatMap((member) => {
      const key = keyFor(value, member.name);
      const item = value[key];
      return item === undefined && !member.required
        ? []
        : `${JSON.stringify(member.name)}:${child(key, item, member.shape, member.nullable)}`;
    })}}`;
  }

  const toLeaf = kinds[shape.kind][2];
  if (toLeaf) value = toLeaf(value);
  else if (shape.kind === "any" && typeof value.toJSON === "function") value = value.toJSON();
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  if (!isObject(value)) return JSON.stringify(value) ?? "null";
  if (shape.kind === "list" || (shape.kind === "any" && Symbol.iterator in value && !(value instanceof Map))) {
    return `[${Array.from(value, (item, index) => child(index, item, shape.of))}]`;
  }
  const entries = (value instanceof Map ? [...value] : Object.entries(value)).filter(
    ([, item]) => item !== undefined && typeof item !== "function",
  );
  return `{${entries.map(([key, item]) => `${JSON.stringify(String(key))}:${child(String(key), item, shape.of)}`)}}`;
}

/** A primitive or a held index for a shape without members, and JSON for the others. @param {any} value @param {number} id @param {string} name */
export function flatten(value, id, name) {
  misfit = null;
  const shape = shapes[id];
  if (!check(value, shape, [name])) return null;
  const toLeaf = kinds[shape.kind][2];
  return toLeaf ? toLeaf(value) : toJson(value, id, [name]);
}
