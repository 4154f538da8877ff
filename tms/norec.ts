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
import { PairLog } from "../lib/model/pair_log.ts";
import type { Address, Context, Family, Memory, Tm, TmProcess } from "../lib/model/tm.ts";

type Name = "sequence" | "value";

class NorecProcess implements TmProcess {
  declare private readonly memory: Memory;
  declare private readonly sequence: Address;
  declare private readonly value: Family;
  private readonly writeSet = new ObjectMap();
  /** Each base object that was read, with its value. */
  private readonly readLog = new PairLog();
  /** An even value of the sequence lock at which all the reads were valid. */
  private snapshot = 0;

  constructor({ memory, base }: Context<Name>) {
    this.memory = memory;
    this.sequence = base.sequence.at();
    this.value = base.value;
  }

  begin(): void {
    this.writeSet.clear();
    this.readLog.clear();
    this.snapshot = this.awaitUnlocked();
  }

  read(x: number): number | null {
    const written = this.writeSet.indexOf(x);
    if (written >= 0) return this.writeSet.values[written];
    const object = this.value.at(x);
    const value = this.memory.readGuarded(object, this.sequence, this.snapshot) ??
      this.reread(object);
    if (value !== null) this.readLog.add(object, value);
    return value;
  }

  write(x: number, value: number): boolean {
    this.writeSet.set(x, value);
    return true;
  }

  tryCommit(): boolean {
    return this.writeSet.size === 0 || (this.lock() && this.writeBack());
  }

  private lock(): boolean {
    while (!this.memory.cas(this.sequence, this.snapshot, this.snapshot + 1)) {
      if (!this.validate()) return false;
    }
    return true;
  }

  private writeBack(): true {
    const { memory, writeSet: { objects, values, size } } = this;
    for (let i = 0; i < size; i++) memory.write(this.value.at(objects[i]), values[i]);
    memory.write(this.sequence, this.snapshot + 2);
    return true;
  }

  /** Somebody has committed since the snapshot. */
  private reread(object: Address): number | null {
    while (this.validate()) {
      const value = this.memory.readGuarded(object, this.sequence, this.snapshot);
      if (value !== null) return value;
    }
    return null;
  }

  private awaitUnlocked(): number {
    let time = this.memory.read(this.sequence);
    while ((time & 1) !== 0) time = this.memory.waitForChange(this.sequence, time);
    return time;
  }

  /** Moves the snapshot to the present, if every read still has its value. */
  private validate(): boolean {
    const { words, length } = this.readLog;
    do {
      this.snapshot = this.awaitUnlocked();
      for (let i = 0; i < length; i += 2) {
        if (!Object.is(this.memory.read(words[i]), words[i + 1])) return false;
      }
    } while (this.memory.read(this.sequence) !== this.snapshot);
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
