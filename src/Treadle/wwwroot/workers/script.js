// Runs a JavaScript function for C#. The format of values is that of ScriptValues.cs, within that of PacketWriter.cs.

/** @typedef {import("./heap.js").Parts} Parts */

const [NULL, FALSE, TRUE, NUMBER, BIGINT, STRING, DATE, LIST, RECORD, TYPED] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
const typed = [
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
  BigUint64Array,
  BigInt64Array,
];
const [blockThreshold, depthLimit, sizeLimit] = [16384, 500, 512 << 20];

/** @param {Parts} request @returns {Promise<Parts>} */
export async function runScript(request) {
  const { readText, readValue } = reader(request);
  const [url, name, values] = [readText(), /** @type {string} */ (readText()), readValue()];
  const target = url === null ? compile(name) : (await import(url))[name];
  if (typeof target !== "function")
    throw new TypeError(url === null ? "The source text is not a function." : `${url} exports no function "${name}".`);
  return encode(await target(...values));
}

/** @param {string} source */
function compile(source) {
  try {
    return (0, eval)(`(${source}\n)`);
  } catch (error) {
    if (!(error instanceof EvalError)) throw error;
    throw new EvalError(
      "The Content-Security-Policy forbids source text. Put the function in a module, or allow 'unsafe-eval'.",
      { cause: error },
    );
  }
}

/** @param {Parts} parts */
function reader([bytes, ...blocks]) {
  const view = new DataView(bytes.buffer);
  let at = 0;
  const int = () => view.getInt32((at += 4) - 4, true);
  const number = () => view.getFloat64((at += 8) - 8, true);
  const block = (/** @type {number} */ size) =>
    (size < blockThreshold ? bytes.slice(at, (at += size)) : /** @type {Parts[0]} */ (blocks.shift())).buffer;

  function readText() {
    const length = int();
    if (length < 0) return null;
    // TextDecoder would replace a lone surrogate.
    const units = new Uint16Array(block(2 * length));
    let text = "";
    for (let i = 0; i < length; i += 8192) text += String.fromCharCode(...units.subarray(i, i + 8192));
    return text;
  }

  /** @returns {any} */
  function readValue() {
    const tag = int();
    if (tag <= TRUE) return tag === NULL ? null : tag === TRUE;
    if (tag === NUMBER) return number();
    if (tag === BIGINT) return BigInt(readText() ?? 0);
    if (tag === STRING) return readText();
    if (tag === DATE) return new Date(number());
    if (tag === LIST) return Array.from({ length: int() }, readValue);
    if (tag === RECORD) return Object.fromEntries(Array.from({ length: int() }, () => [readText(), readValue()]));
    return new typed[tag - TYPED](block(int() * typed[tag - TYPED].BYTES_PER_ELEMENT));
  }

  return { readText, readValue };
}

/** @param {unknown} result @returns {Parts} */
function encode(result) {
  /** @type {Parts} */
  const blocks = [];
  /** @type {unknown[]} */
  const trail = [];
  let bytes = new Uint8Array(256),
    view = new DataView(bytes.buffer),
    length = 0,
    total = 0;

  /** Returns where the next bytes go. @param {number} size */
  function take(size) {
    if ((total += size) > sizeLimit)
      throw new RangeError(`The result is larger than the limit of ${sizeLimit >> 20} MiB. Return it in parts.`);
    if (size >= blockThreshold) return 0;
    if (length + size > bytes.length) {
      const old = bytes;
      (bytes = new Uint8Array(2 * (length + size))).set(old);
      view = new DataView(bytes.buffer);
    }
    return (length += size) - size;
  }

  /** @param {...number} values */
  function ints(...values) {
    for (const value of values) {
      const at = take(4);
      view.setInt32(at, value, true);
    }
  }

  /** @param {ArrayBufferView} data */
  function block(data) {
    const at = take(data.byteLength);
    const raw = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    // A block is transferred, and the function may want to keep its array.
    if (raw.length >= blockThreshold) blocks.push(raw.slice());
    else bytes.set(raw, at);
  }

  /** @param {string} value */
  function text(value) {
    ints(value.length);
    block(new Uint16Array(value.length).map((_, i) => value.charCodeAt(i)));
  }

  /** @param {any} value */
  function write(value) {
    if (value === null || value === undefined || typeof value === "boolean")
      return ints(value ? TRUE : value === false ? FALSE : NULL);
    if (typeof value === "number" || value instanceof Date)
      return (ints(value instanceof Date ? DATE : NUMBER), block(Float64Array.of(Number(value))));
    if (typeof value === "string" || typeof value === "bigint")
      return (ints(typeof value === "string" ? STRING : BIGINT), text(String(value)));
    if (typeof value !== "object")
      throw new TypeError(`The result holds a ${typeof value}, which cannot be returned to C#.`);
    if (value instanceof ArrayBuffer) value = new Uint8Array(value);
    if (ArrayBuffer.isView(value)) {
      const kind = Math.max(
        typed.findIndex((type) => value instanceof type),
        0,
      );
      return (ints(TYPED + kind, value.byteLength / typed[kind].BYTES_PER_ELEMENT), block(value));
    }
    if (trail.includes(value)) throw new TypeError("The result holds a cycle.");
    if (trail.push(value) > depthLimit)
      throw new RangeError(`The result is nested deeper than the limit of ${depthLimit} levels.`);
    if (Array.isArray(value) || value instanceof Set) {
      const items = [...value];
      ints(LIST, items.length);
      items.forEach(write);
    } else {
      const entries = value instanceof Map ? [...value] : Object.entries(value);
      ints(RECORD, entries.length);
      for (const [key, item] of entries) (text(String(key)), write(item));
    }
    trail.pop();
  }

  // Reply.Returned.
  ints(0);
  write(result);
  return [bytes.slice(0, length), ...blocks];
}
