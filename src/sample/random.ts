/** The same numbers for the same seed, on every machine. */
export class Random {
  #state = 0;

  constructor(seed: string) {
    for (const character of seed) {
      this.#state = Math.imul(this.#state ^ (character.codePointAt(0) ?? 0), 0x01000193) + 1;
    }
  }

  /** From `min` to `max`, both included. */
  integer(min: number, max: number): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return min + (((mixed ^ (mixed >>> 16)) >>> 0) % (max - min + 1));
  }

  /** All of them, from any one on. */
  rotated<Item>(items: readonly Item[]): Item[] {
    const start = items.length > 0 ? this.integer(0, items.length - 1) : 0;
    return [...items.slice(start), ...items.slice(0, start)];
  }
}
