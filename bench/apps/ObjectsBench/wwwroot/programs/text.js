// The programs that are mostly text.
import { Dice, times } from "./dice.js";

export function words() {
  const dice = new Dice();
  const vocabulary = times(5000, () => dice.word());
  const text = times(300_000, () => vocabulary[dice.next(1 + dice.next(5000))]).join(" ");
  const counts = new Map();
  for (const word of text.split(" ")) counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts.size * 1000 + Math.max(...counts.values());
}

export function table() {
  const dice = new Dice();
  let text = "";
  for (let row = 0; row < 60_000; row++) text += `${row},${dice.word()},${(dice.next(100_000) / 100).toFixed(2)}\n`;
  let total = 0;
  for (const line of text.split("\n")) {
    if (line === "") continue;
    const cells = line.split(",");
    total += (parseInt(cells[0]) % 7) + cells[1].toUpperCase().indexOf("E") + Math.trunc(parseFloat(cells[2]));
  }
  return total;
}

const [OPEN_MAP, CLOSE_MAP, OPEN_LIST, CLOSE_LIST, QUOTE, ZERO, NINE] = [...'{}[]"09'].map((mark) =>
  mark.charCodeAt(0),
);

class Parser {
  constructor(text) {
    this.text = text;
    this.at = 0;
  }

  value() {
    const first = this.text.charCodeAt(this.at);
    if (first === OPEN_MAP) return this.members();
    if (first === OPEN_LIST) return this.items();
    return first === QUOTE ? this.quoted() : this.number();
  }

  members() {
    const members = new Map();
    while (this.text.charCodeAt(this.at++) !== CLOSE_MAP) {
      const name = this.quoted();
      this.at++;
      members.set(name, this.value());
    }
    return members;
  }

  items() {
    const items = [];
    while (this.text.charCodeAt(this.at++) !== CLOSE_LIST) items.push(this.value());
    return items;
  }

  quoted() {
    const start = ++this.at;
    while (this.text.charCodeAt(this.at) !== QUOTE) this.at++;
    return this.text.slice(start, this.at++);
  }

  number() {
    let number = 0;
    for (let code; (code = this.text.charCodeAt(this.at)) >= ZERO && code <= NINE; this.at++)
      number = 10 * number + code - ZERO;
    return number;
  }
}

function weigh(value) {
  if (typeof value === "number") return value;
  if (typeof value === "string") return value.length;
  let sum = 0;
  if (Array.isArray(value)) for (const item of value) sum += weigh(item);
  else for (const item of value.values()) sum += weigh(item);
  return sum;
}

export function parser() {
  const dice = new Dice();
  const parts = ["[0"];
  for (let i = 0; i < 2000; i++)
    parts.push(`,{"id":${i},"name":"${dice.word()}","tags":["${dice.word()}","x"],"at":{"x":${dice.next(999)},"y":7}}`);
  const document = [...parts, "]"].join("");
  let total = 0;
  for (let i = 0; i < 25; i++) total += weigh(new Parser(document).value());
  return total;
}
