// Checks what callers pass, before any C# sees it.

/** Returns the value as C# needs it, or throws a TypeError that starts with `label`. @typedef {(value: any, label: string) => any} Check */
/** `keys` are those that it takes from a plain object. @typedef {{ check: Check, keys?: () => string[] }} Checked */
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
  const least = kind.includes("U") ? 0n : -(1n << (bits - 1n)),
    most = least + (1n << bits) - 1n;
  const expected = `${bits > 32 ? "a bigint" : "an integer"} from ${least} to ${most}`;
  if (bits > 32) {
    return (value, label) =>
      (typeof value === "bigint" || Number.isSafeInteger(value)) && value >= least && value <= most
        ? BigInt(value)
        : refuse(value, label, expected);
  }
  const low = Number(least),
    high = Number(most);
  return (value, label) =>
    Number.isInteger(value) && value >= low && value <= high ? value : refuse(value, label, expected);
}

/** @param {string} type @returns {Check} */
export const typeCheck = (type) => (value, label) =>
  typeof value === type && value !== null ? value : refuse(value, label, `${type === "object" ? "an" : "a"} ${type}`);

/** @param {string} kind @returns {Check} */
export const arrayCheck = (kind) => (value, label) =>
  kindOf(value).replace("Clamped", "") === `${kind}Array`
    ? value
    : refuse(value, label, `${/^(I|$)/.test(kind) ? "an" : "a"} ${kind}Array`);

/** @template {Checked} T @param {T} type @returns {T} */
export const orNull = (type) => ({
  ...type,
  check: (value, label) => ((value ?? null) === null ? null : type.check(value, label)),
});

/** @param {any} options @param {string} name @returns {CallOptions} */
function checkOptions(options = {}, name) {
  if (kindOf(options) !== "Object") refuse(options, `${name}: the last argument`, "options such as { signal }");
  const { signal, onProgress } = options;
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function")
    refuse(signal, `${name}: signal`, "an AbortSignal");
  if (onProgress !== undefined) typeCheck("function")(onProgress, `${name}: onProgress`);
  return options;
}

/** @param {unknown} value @param {string[]} known */
const unknownKeys = (value, known) => Object.keys(value ?? {}).filter((key) => !known.includes(key)).length;

/** @param {unknown} value */
const hasOnlyOptions = (value) => kindOf(value) === "Object" && !unknownKeys(value, ["signal", "onProgress"]);

/** No argument can hold a signal or a function. @param {any} value */
const holdsOptions = (value) => kindOf(value?.signal) === "AbortSignal" || typeof value?.onProgress === "function";

/**
 * An exported function. Of the overloads that take the arguments, it runs the first that ignores the fewest of their keys.
 * @param {string} name @param {boolean} isAsync Then options may follow the arguments, and errors reject. @param {Overload[]} overloads
 */
export function exported(name, isAsync, overloads) {
  const labels = overloads.map(([parameters]) => parameters.map(([parameter]) => `${name}: ${parameter}`));
  const lengths = labels.map(({ length }) => length),
    shortest = Math.min(...lengths),
    longest = Math.max(...lengths);

  /** @param {unknown[]} given @param {unknown} self */
  function call(given, self) {
    const sure =
      isAsync && holdsOptions(given.at(-1)) && (given.length > shortest || hasOnlyOptions(given.at(-1))) && given.pop();
    let refusal,
      best,
      fewest = Infinity;
    for (let n = 0; n < overloads.length && fewest > 0; n++) {
      const [parameters, run] = overloads[n];
      const extra = given[parameters.length];
      // Any other value there may be the argument of a longer overload.
      const takesOptions =
        isAsync && !sure && (parameters.length === longest || extra === undefined || hasOnlyOptions(extra));
      if (given.length > parameters.length + Number(takesOptions)) continue;
      try {
        const values = parameters.map((parameter, i) =>
          given[i] === undefined && parameter.length > 2 ? parameter[2] : parameter[1].check(given[i], labels[n][i]),
        );
        const options = isAsync ? checkOptions(sure || extra, name) : {};
        const ignored =
          overloads.length === 1
            ? 0
            : parameters.reduce((sum, [, { keys }], i) => sum + (keys ? unknownKeys(given[i], keys()) : 0), 0);
        if (ignored < fewest) [best, fewest] = [{ run, values, options }, ignored];
      } catch (error) {
        refusal ??= error;
      }
    }
    if (!best)
      throw (
        refusal ??
        new TypeError(
          `${name} takes (${overloads
            .at(-1)?.[0]
            .map(([parameter]) => parameter)
            .join(", ")}), but got ${given.length} arguments.`,
        )
      );
    best.options.signal?.throwIfAborted();
    return best.run(best.values, best.options, self);
  }

  /** @type {(this: unknown, ...given: unknown[]) => unknown} */
  const callable = isAsync
    ? async function (...given) {
        return call(given, this);
      }
    : function (...given) {
        return call(given, this);
      };
  return Object.defineProperty(callable, "name", { value: name });
}
