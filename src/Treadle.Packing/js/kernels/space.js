// Where the data of one call is laid out for a kernel. Arrays have the shape that ObjectLayout.cs gives.

export const ARRAY_BOUNDS = 8,
  ARRAY_LENGTH = 12,
  ARRAY_DATA = 16;

/** @typedef {{ bytes: Uint8Array, address: number, written: boolean, count?: number }} Placed */

/** @param {ArrayBufferView} array */
export const bytesOf = (array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** @param {ArrayBufferView} array */
export const endOf = (array) => array.byteOffset + array.byteLength;

/** @param {ArrayBufferView} a @param {ArrayBufferView} b */
export const overlap = (a, b) => a.buffer === b.buffer && a.byteOffset < endOf(b) && b.byteOffset < endOf(a);

export class Space {
  view = new DataView(new ArrayBuffer(0));
  /** The typed arrays. @type {Placed[]} */
  placed = [];
  /** The addresses of other objects, so that each is laid out once. @type {Map<object, number> | undefined} */
  seen;
  /** Reads back what a kernel may have changed, other than typed arrays. @type {(() => void)[]} */
  afterwards = [];
  /** The fields of classes that the kernel uses, with 1 for written and 2 for written through. Absent: all. @type {Record<number, number> | undefined} */
  uses;

  /**
   * Gives the address of an array's first element. Views of the same bytes share them here too, as they do in C#.
   * @param {ArrayBufferView} array @param {boolean} written @param {number} [count] For the header of a C# array; a span has none.
   */
  place(array, written, count) {
    const bytes = bytesOf(array);
    // The rows of a jagged array are many, but mostly come in order.
    const end = this.placed.length > 8 ? (this.#ends().get(bytes.buffer) ?? 0) : Infinity;
    const others = end > bytes.byteOffset ? this.placed.filter((other) => overlap(other.bytes, bytes)) : [];
    let home = others.find(
      (other) =>
        endOf(other.bytes) >= endOf(bytes) &&
        (count === undefined
          ? other.bytes.byteOffset <= bytes.byteOffset
          : other.bytes.byteOffset === bytes.byteOffset && (other.count ?? count) === count),
    );
    if (others.some((other) => other !== home && (written || other.written))) {
      throw new TypeError("Two arrays overlap in part, and one is written. Pass a copy of one.");
    }
    if (!home) this.placed.push((home = { bytes, address: this.admit(bytes), written }));
    home.written ||= written;
    if (count !== undefined) {
      this.setInt(home.address - ARRAY_DATA + ARRAY_BOUNDS, 0);
      this.setInt(home.address - ARRAY_DATA + ARRAY_LENGTH, (home.count = count));
    }
    return home.address + bytes.byteOffset - home.bytes.byteOffset;
  }

  /** How far each buffer has been placed. @type {{ ends: Map<ArrayBufferLike, number>, count: number } | undefined} */
  reach;

  #ends() {
    const reach = (this.reach ??= { ends: new Map(), count: 0 });
    for (const { bytes } of this.placed.slice(reach.count))
      reach.ends.set(bytes.buffer, Math.max(reach.ends.get(bytes.buffer) ?? 0, endOf(bytes)));
    reach.count = this.placed.length;
    return reach.ends;
  }

  /** @param {number} at @param {number} value */
  setInt(at, value) {
    this.view.setInt32(at, value, true);
  }

  /** Stores an address. @param {number} at @param {number} target */
  link(at, target) {
    this.setInt(at, target);
  }

  // What each kind of space supplies.

  /** Gives the address of room that `view` covers, and may replace `view`. @type {(size: number) => number} */
  reserve() {
    return 0;
  }

  /** Gives the address of these bytes, with room for a header before them. @type {(bytes: Uint8Array) => number} */
  admit() {
    return 0;
  }
}
