// The programs that are mostly classes and calls.
import { Dice } from "./dice.js";

class Tree {
  constructor(left, right) {
    this.left = left;
    this.right = right;
  }

  count() {
    return this.left === null ? 1 : 1 + this.left.count() + this.right.count();
  }
}

const build = (depth) => (depth === 0 ? new Tree(null, null) : new Tree(build(depth - 1), build(depth - 1)));

export function trees() {
  const kept = build(15);
  let total = 0;
  for (let i = 0; i < 400; i++) total += build(12).count();
  return total + kept.count();
}

class Constant {
  constructor(value) {
    this.value = value;
  }
  evaluate() {
    return this.value;
  }
}

class Variable {
  constructor(name) {
    this.name = name;
  }
  evaluate(scope) {
    return scope.name === this.name ? scope.value : this.evaluate(scope.outer);
  }
}

class Sum {
  constructor(left, right) {
    this.left = left;
    this.right = right;
  }
  evaluate(scope) {
    return this.left.evaluate(scope) + this.right.evaluate(scope);
  }
}

class Less {
  constructor(left, right) {
    this.left = left;
    this.right = right;
  }
  evaluate(scope) {
    return this.left.evaluate(scope) < this.right.evaluate(scope) ? 1 : 0;
  }
}

class Choice {
  constructor(test, yes, no) {
    this.test = test;
    this.yes = yes;
    this.no = no;
  }
  evaluate(scope) {
    return (this.test.evaluate(scope) !== 0 ? this.yes : this.no).evaluate(scope);
  }
}

class Call {
  constructor(callee, argument) {
    this.callee = callee;
    this.argument = argument;
  }
  evaluate(scope) {
    return this.callee.body.evaluate({ name: "n", value: this.argument.evaluate(scope), outer: scope });
  }
}

export function interpreter() {
  const fib = { body: null };
  const n = new Variable("n");
  const below = (step) => new Call(fib, new Sum(n, new Constant(step)));
  fib.body = new Choice(new Less(n, new Constant(2)), n, new Sum(below(-1), below(-2)));
  return new Call(fib, new Constant(29)).evaluate(null);
}

// Not an Error: that would record a stack, which a kernel does not.
class Refusal {
  constructor(message, code) {
    this.message = message;
    this.code = code;
  }
}

function check(value, most, what) {
  if (value > most) throw new Refusal(`The ${what} is ${value}.`, most);
  return value;
}

const admit = (age, tickets) => check(age, 100, "age") + check(tickets, 8, "number of tickets");

export function validation() {
  const dice = new Dice();
  let total = 0;
  for (let i = 0; i < 100_000; i++) {
    try {
      total += admit(dice.next(130), dice.next(10));
    } catch (refusal) {
      total += refusal.message.length + refusal.code;
    } finally {
      total ^= i & 1;
    }
  }
  return total;
}
