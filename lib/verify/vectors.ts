/**
 * An interned vector of small numbers, so that a whole memory or real-time order is one integer
 * in a state. Entries that were never set are 0.
 */
export class Vector {
  readonly id: number;
  readonly entries: readonly number[];
  readonly #all: Map<string, Vector>;
  /** For each index, the vector that each new value leads to. */
  readonly #next: (Map<number, Vector> | undefined)[] = [];

  /** With no arguments, the zero vector of a new family. */
  constructor(entries: readonly number[] = [], all: Map<string, Vector> = new Map()) {
    this.entries = entries;
    this.id = all.size;
    this.#all = all.set(entries.join(), this);
  }

  at(index: number): number {
    return index < this.entries.length ? this.entries[index] : 0;
  }

  with(index: number, value: number): Vector {
    if (this.at(index) === value) return this;
    const next = this.#next[index] ??= new Map();
    let vector = next.get(value);
    if (!vector) next.set(value, vector = this.#intern(index, value));
    return vector;
  }

  #intern(index: number, value: number): Vector {
    const entries = [...this.entries];
    while (entries.length <= index) entries.push(0);
    entries[index] = value;
    while (entries.at(-1) === 0) entries.pop();
    return this.#all.get(entries.join()) ?? new Vector(entries, this.#all);
  }
}
