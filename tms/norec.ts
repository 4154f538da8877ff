/**
 * NOrec, from Dalessandro, Spear and Scott, "NOrec: Streamlining STM by Abolishing Ownership
 * Records" (PPoPP 2010).
 *
 * Guarantees: opaque, progressive, invisible reads. Everyone waits while a writer commits.
 * Costs: no metadata for a t-object, and validation by value only after a commit. But all commits
 * take one sequence lock, on which a reader may suffer n-1 stalls.
 *
 * Departure: spinning on the lock is `waitForChange`.
 */
import { ObjectMap } from "../lib/model/object_map.ts";
import type { Context, Family, Memory, Tm, TmProcess } from "../lib/model/tm.ts";

type Name = "sequence" | "value";

class NorecProcess implements TmProcess {
  declare private readonly memory: Memory;
  declare private readonly sequence: Family;
  declare private readonly value: Family;
  readonly #writeSet = new ObjectMap();
  readonly #readObjects: number[] = [];
  readonly #readValues: number[] = [];
  #reads = 0;
  /** An even value of the sequence lock at which all the reads were valid. */
  #snapshot = 0;

  constructor({ memory, base }: Context<Name>) {
    this.memory = memory;
    this.sequence = base.sequence;
    this.value = base.value;
  }

  begin(): void {
    this.#writeSet.clear();
    this.#reads = 0;
    this.#snapshot = this.#awaitUnlocked();
  }

  read(x: number): number | null {
    const memory = this.memory;
    const written = this.#writeSet.indexOf(x);
    if (written >= 0) return this.#writeSet.values[written];
    let value: number | null;
    while (
      (value = memory.readGuarded(this.value.at(x), this.sequence.at(), this.#snapshot)) === null
    ) {
      if (!this.#validate()) return null;
    }
    this.#readObjects[this.#reads] = x;
    this.#readValues[this.#reads++] = value;
    return value;
  }

  write(x: number, value: number): boolean {
    this.#writeSet.set(x, value);
    return true;
  }

  tryCommit(): boolean {
    const memory = this.memory;
    const { objects, values, size } = this.#writeSet;
    if (size === 0) return true;
    while (!memory.cas(this.sequence.at(), this.#snapshot, this.#snapshot + 1)) {
      if (!this.#validate()) return false;
    }
    for (let i = 0; i < size; i++) memory.write(this.value.at(objects[i]), values[i]);
    memory.write(this.sequence.at(), this.#snapshot + 2);
    return true;
  }

  #awaitUnlocked(): number {
    let time = this.memory.read(this.sequence.at());
    while ((time & 1) !== 0) time = this.memory.waitForChange(this.sequence.at(), time);
    return time;
  }

  /** Moves the snapshot to the present, if every read still has its value. */
  #validate(): boolean {
    do {
      this.#snapshot = this.#awaitUnlocked();
      for (let i = 0; i < this.#reads; i++) {
        const value = this.memory.read(this.value.at(this.#readObjects[i]));
        if (!Object.is(value, this.#readValues[i])) return false;
      }
    } while (this.memory.read(this.sequence.at()) !== this.#snapshot);
    return true;
  }
}

export const norec: Tm<Name> = {
  name: "norec",
  summary: "Dalessandro, Spear and Scott: one sequence lock, validation by value",
  claims: ["opacity", "strict-serializability", "progressiveness", "invisible-reads"],
  baseObjects: { sequence: { per: "heap" }, value: { per: "object" } },
  create: (context) => new NorecProcess(context),
};
