const FIRST_CAPACITY = 256;
const SMALL_CAPACITY = 2 ** 20 - 1;

/** A set of fixed-width keys. It stores them whole, so no two states are ever confused. */
export class StateSet {
  /** Fill this, then call `add`. Its first entry must not be 0. */
  readonly key: Int32Array;
  size = 0;
  readonly #width: number;
  #mask = FIRST_CAPACITY - 1;
  #table: Int32Array;

  constructor(width: number) {
    this.#width = width;
    this.key = new Int32Array(width);
    this.#table = new Int32Array(FIRST_CAPACITY * width);
  }

  /** Adds `key`, and tells whether it was new. */
  add(): boolean {
    if (!this.#insert(this.key, 0)) return false;
    if (++this.size > this.#mask * 0.6) this.#grow();
    return true;
  }

  #insert(source: Int32Array, from: number): boolean {
    const width = this.#width;
    const table = this.#table;
    let hash = 0;
    for (let i = 0; i < width; i++) {
      hash = Math.imul(hash ^ source[from + i], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & this.#mask;; slot = (slot + 1) & this.#mask) {
      const at = slot * width;
      if (table[at] === 0) {
        for (let i = 0; i < width; i++) table[at + i] = source[from + i];
        return true;
      }
      let i = 0;
      while (i < width && table[at + i] === source[from + i]) i++;
      if (i === width) return false;
    }
  }

  #grow(): void {
    const old = this.#table;
    // Moving the keys is costly, so a table grows fast for as long as memory is no concern.
    const factor = this.#mask < SMALL_CAPACITY ? 4 : 2;
    this.#table = new Int32Array(factor * old.length);
    this.#mask = factor * (this.#mask + 1) - 1;
    for (let at = 0; at < old.length; at += this.#width) if (old[at] !== 0) this.#insert(old, at);
  }
}
