/** @typedef {{ priority: number, order: number, place: number }} Entry */

/** Higher priority first, then first come. @param {Entry} a @param {Entry} b */
export const precedes = (a, b) => a.priority > b.priority || (a.priority === b.priority && a.order < b.order);

/**
 * A binary heap whose entries know their place, so that any of them can leave without a search.
 * @template {Entry} T
 */
export class Queue {
  /** The next to run is at index 0. @type {T[]} */
  entries = [];

  /** @param {T} entry */
  add(entry) {
    this.#settle(entry, this.entries.push(entry) - 1);
  }

  /** @param {T} entry */
  remove(entry) {
    const last = /** @type {T} */ (this.entries.pop());
    if (last !== entry) this.#settle(last, entry.place);
  }

  /** @param {T} entry @param {number} place */
  #settle(entry, place) {
    const { entries } = this;
    for (;;) {
      let next = (place - 1) >> 1;
      if (place === 0 || !precedes(entry, entries[next])) {
        next = 2 * place + 1;
        if (next + 1 < entries.length && precedes(entries[next + 1], entries[next])) next++;
        if (next >= entries.length || !precedes(entries[next], entry)) break;
      }
      (entries[place] = entries[next]).place = place;
      place = next;
    }
    (entries[place] = entry).place = place;
  }
}
