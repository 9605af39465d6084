// The programs that are mostly collections. JavaScript lacks a heap and a linked list, and keys its maps by numbers for pairs.
import { Dice, times } from "./dice.js";

class Heap {
  items = [];
  priorities = [];

  push(item, priority) {
    const { items, priorities } = this;
    let at = items.length;
    for (let parent; at > 0 && priorities[(parent = (at - 1) >> 1)] > priority; at = parent) {
      items[at] = items[parent];
      priorities[at] = priorities[parent];
    }
    items[at] = item;
    priorities[at] = priority;
  }

  dropFirst() {
    const { items, priorities } = this;
    const item = items.pop();
    const priority = priorities.pop();
    if (items.length === 0) return;
    let at = 0;
    for (let child; (child = 2 * at + 1) < items.length; at = child) {
      if (child + 1 < items.length && priorities[child + 1] < priorities[child]) child++;
      if (priorities[child] >= priority) break;
      items[at] = items[child];
      priorities[at] = priorities[child];
    }
    items[at] = item;
    priorities[at] = priority;
  }
}

function distances(start) {
  const best = new Map([[start, 0]]);
  const queue = new Heap();
  queue.push(start, 0);
  while (queue.items.length > 0) {
    const town = queue.items[0];
    const distance = queue.priorities[0];
    queue.dropFirst();
    if (distance > best.get(town)) continue;
    for (const { to, length } of town.roads) {
      const known = best.get(to);
      if (known === undefined || distance + length < known) {
        best.set(to, distance + length);
        queue.push(to, distance + length);
      }
    }
  }
  return best;
}

export function routes() {
  const dice = new Dice();
  const towns = times(30_000, () => ({ roads: [] }));
  for (const { roads } of towns)
    for (let i = 0; i < 5; i++) roads.push({ to: towns[dice.next(towns.length)], length: 1 + dice.next(100) });
  let total = 0;
  for (const start of towns.slice(0, 3)) for (const distance of distances(start).values()) total += distance;
  return total;
}

export function report() {
  const dice = new Dice();
  const orders = times(100_000, () => ({ customer: dice.next(2000), month: dice.next(12), amount: dice.next(500) }));
  let total = 0;
  for (let month = 0; month < 12; month++) {
    const groups = Map.groupBy(
      orders.filter((order) => order.month <= month),
      (order) => order.customer,
    );
    total += Array.from(groups, ([customer, group]) => ({
      customer,
      sum: group.reduce((sum, order) => sum + order.amount, 0),
    }))
      .sort((a, b) => b.sum - a.sum || a.customer - b.customer)
      .slice(0, 100)
      .reduce((sum, row) => sum + row.customer + row.sum, 0);
  }
  return total;
}

class Cache {
  nodes = new Map();
  ring = { key: 0, value: 0, previous: null, next: null };

  constructor(capacity) {
    this.capacity = capacity;
    this.ring.previous = this.ring.next = this.ring;
  }

  get(key, compute) {
    let node = this.nodes.get(key);
    if (node !== undefined) {
      this.unlink(node);
    } else {
      if (this.nodes.size === this.capacity) this.nodes.delete(this.unlink(this.ring.previous).key);
      this.nodes.set(key, (node = { key, value: compute(key), previous: null, next: null }));
    }
    node.previous = this.ring;
    node.next = this.ring.next;
    this.ring.next = node.next.previous = node;
    return node.value;
  }

  unlink(node) {
    node.previous.next = node.next;
    node.next.previous = node.previous;
    return node;
  }
}

export function cache() {
  const dice = new Dice();
  const recent = new Cache(2000);
  let total = 0;
  for (let i = 0; i < 1_000_000; i++) total += recent.get(dice.next(1 + dice.next(10_000)), (key) => (key + i) & 255);
  return total;
}

export function ranking() {
  const dice = new Dice();
  const players = times(100_000, () => ({ name: dice.word(), score: dice.next(1000) }));
  players.sort((a, b) => b.score - a.score || (a.name < b.name ? -1 : a.name > b.name ? 1 : 0));
  return players.reduce((hash, player) => (Math.imul(hash, 31) + player.name.charCodeAt(0)) | 0, 0);
}

export function life() {
  const ROW = 1024;
  const AROUND = [-ROW - 1, -ROW, -ROW + 1, -1, 1, ROW - 1, ROW, ROW + 1];
  const dice = new Dice();
  let alive = new Set(times(4000, () => dice.next(100) + ROW * dice.next(100)));
  for (let step = 0; step < 60; step++) {
    const neighbours = new Map();
    for (const cell of alive)
      for (const offset of AROUND) neighbours.set(cell + offset, (neighbours.get(cell + offset) ?? 0) + 1);
    const next = new Set();
    for (const [cell, count] of neighbours) if (count === 3 || (count === 2 && alive.has(cell))) next.add(cell);
    alive = next;
  }
  return alive.size;
}
