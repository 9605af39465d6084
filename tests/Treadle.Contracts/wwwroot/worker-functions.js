export const add = (a, b) => a + b;
export const echo = (value) => value;
export const toDate = (text) => new Date(text);
export const describe = (record) =>
  Object.entries(record)
    .map(([key, value]) => `${key}:${Object.prototype.toString.call(value).slice(8, -1)}`)
    .join();

export async function whereLater() {
  await new Promise((resolve) => setTimeout(resolve, 1));
  return globalThis.document ? "on the page" : "in a worker";
}

export function fail() {
  throw new RangeError("On purpose");
}
