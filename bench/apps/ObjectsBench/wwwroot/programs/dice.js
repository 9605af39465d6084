/** The twin of Dice.cs. */
export class Dice {
  state = 1;

  next(limit) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) | 0;
    return (this.state >>> 8) % limit;
  }

  word() {
    const letters = new Array(3 + this.next(6));
    for (let i = 0; i < letters.length; i++) letters[i] = 97 + this.next(26);
    return String.fromCharCode(...letters);
  }
}

export function times(count, make) {
  const made = [];
  for (let i = 0; i < count; i++) made.push(make());
  return made;
}
