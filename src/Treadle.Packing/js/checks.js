// Checks what callers pass, before any C# sees it.

/** Returns the value as C# needs it, or throws a TypeError that starts with `label`. @typedef {(value: any, label: string) => any} Check */
/** @typedef {{ check: Check }} Checked */
/** A name, a type and, if it is optional, a default. @typedef {[string, Checked, unknown?]} Parameter */
/** @typedef {{ signal?: AbortSignal, onProgress?: (value: any) => void }} CallOptions */
/** @typedef {[Parameter[], (values: any[], options: CallOptions, self: any) => unknown]} Overload */

/** Unlike `instanceof`, this also knows the arrays of other frames. @param {unknown} value */
export const kindOf = (value) => Object.prototype.toString.call(value).slice(8, -1);

/** @param {unknown} value @param {string} label @param {string} expected @returns {never} */
export function refuse(value, label, expected) {
  const found = Object(value) === value ? kindOf(value) : typeof value === "string" ? "a string" : String(value);
  throw new TypeError(`${label} must be ${expected}, not ${found}.`);
}

/** @param {string} kind As DataView names it. @returns {Check} */
export function numberCheck(kind) {
  if (kind[0] === "F") return (value, label) => (typeof value === "number" ? value : refuse(value, label, "a number"));
  const bits = BigInt(kind.replace(/\D+/, ""));
  const least = kind.includes("U") ? 0n : -(1n << (bits - 1n)), most = least + (1n << bits) - 1n;
  const expected = `${bits > 32 ? "a bigint" : "an integer"} from ${least} to ${most}`;
  if (bits > 32) {
    return (value, label) => ((typeof value === "bigint" || Number.isSafeInteger(value)) && value >= least && value <= most ? BigInt(value) : refuse(value, label, expected));
  }
  const low = Number(least), high = Number(most);
  return (value, label) => (Number.isInteger(value) && value >= low && value <= high ? value : refuse(value, label, expected));
}

/** @param {string} type @returns {Check} */
export const typeCheck = (type) => (value, label) => (typeof value === type && value !== null ? value : refuse(value, label, `${type === "object" ? "an" : "a"} ${type}`));

/** @param {string} kind @returns {Check} */
export const arrayCheck = (kind) => (value, label) =>
  (kindOf(value).replace("Clamped", "") === `${kind}Array` ? value : refuse(value, label, `${/^(I|$)/.test(kind) ? "an" : "a"} ${kind}Array`));

/** @template {Checked} T @param {T} type @returns {T} */
export const orNull = (type) => ({ ...type, check: (value, label) => ((value ?? null) === null ? null : type.check(value, label)) });

/** @param {any} options @param {string} name @returns {CallOptions} */
function checkOptions(options = {}, name) {
  if (kindOf(options) !== "Object") refuse(options, `${name}: the last argument`, "options such as { signal }");
  const { signal, onProgress } = options;
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function") refuse(signal, `${name}: signal`, "an AbortSignal");
  if (onProgress !== undefined) typeCheck("function")(onProgress, `${name}: onProgress`);
  return options;
}

/** @param {unknown} value */
const hasOnlyOptions = (value) => Object.keys(value ?? {}).every((key) => key === "signal" || key === "onProgress");

/** No argument can hold a signal or a function, so these are options wherever they stand. @param {any} value */
const isSurelyOptions = (value) => (kindOf(value?.signal) === "AbortSignal" || typeof value?.onProgress === "function") && hasOnlyOptions(value);

/**
 * An exported function, which runs the first overload that takes the arguments.
 * @param {string} name @param {boolean} isAsync Then options may follow the arguments, and errors reject. @param {Overload[]} overloads
 */
export function exported(name, isAsync, overloads) {
  const labels = overloads.map(([parameters]) => parameters.map(([parameter]) => `${name}: ${parameter}`));
  const longest = Math.max(...labels.map(({ length }) => length));

  /** @param {unknown[]} given @param {unknown} self */
  function call(given, self) {
    const sure = isAsync && isSurelyOptions(given.at(-1)) && given.pop();
    let refusal;
    for (let n = 0; n < overloads.length; n++) {
      const [parameters, run] = overloads[n];
      const extra = given[parameters.length];
      // An object with other keys may be the argument of a longer overload.
      const takesOptions = isAsync && !sure && (parameters.length === longest || extra === undefined || (kindOf(extra) === "Object" && hasOnlyOptions(extra)));
      if (given.length > parameters.length + Number(takesOptions)) continue;
      let values, options;
      try {
        values = parameters.map((parameter, i) => (given[i] === undefined && parameter.length > 2 ? parameter[2] : parameter[1].check(given[i], labels[n][i])));
        options = isAsync ? checkOptions(sure || extra, name) : {};
      } catch (error) {
        refusal ??= error;
        continue;
      }
      options.signal?.throwIfAborted();
      return run(values, options, self);
    }
    throw refusal ?? new TypeError(`${name} takes (${overloads.at(-1)?.[0].map(([parameter]) => parameter).join(", ")}), but got ${given.length} arguments.`);
  }

  /** @type {(this: unknown, ...given: unknown[]) => unknown} */
  const callable = isAsync ? async function (...given) { return call(given, this); } : function (...given) { return call(given, this); };
  return Object.defineProperty(callable, "name", { value: name });
}
