/**
 * What TL and TL2 share: writes wait in a write set, and a commit takes a versioned lock on each.
 * A lock word is twice the version, plus one while it is held.
 */
import { ObjectMap } from "../lib/model/object_map.ts";
import type { Context, Family, Memory } from "../lib/model/tm.ts";

export class VersionedLockProcess {
  declare protected readonly memory: Memory;
  declare protected readonly value: Family;
  declare protected readonly lock: Family;
  protected readonly writeSet: ObjectMap = new ObjectMap();
  /** Each lock word before it was taken, in the order of the write set. */
  protected readonly unlocked: number[] = [];

  constructor({ memory, base }: Context<"value" | "lock">) {
    this.memory = memory;
    this.value = base.value;
    this.lock = base.lock;
  }

  write(x: number, value: number): boolean {
    this.writeSet.set(x, value);
    return true;
  }

  /** Takes every lock of the write set, or none. */
  protected acquire(): boolean {
    const { objects, size } = this.writeSet;
    for (let i = 0; i < size; i++) {
      const lock = this.lock.at(objects[i]);
      const word = this.memory.read(lock);
      if ((word & 1) !== 0 || !this.memory.cas(lock, word, word + 1)) return this.backOut(i);
      this.unlocked[i] = word;
    }
    return true;
  }

  /** Releases the first `held` locks with their versions unchanged. */
  protected backOut(held: number): false {
    for (let i = 0; i < held; i++) {
      this.memory.write(this.lock.at(this.writeSet.objects[i]), this.unlocked[i]);
    }
    return false;
  }

  /** The lock word of `x`, as it would be if this transaction held no lock. */
  protected lockWord(x: number): number {
    const own = this.writeSet.indexOf(x);
    return own >= 0 ? this.unlocked[own] : this.memory.read(this.lock.at(x));
  }

  /** Stores one entry of the write set and releases its lock as `word`. */
  protected publish(i: number, word: number): void {
    const x = this.writeSet.objects[i];
    this.memory.write(this.value.at(x), this.writeSet.values[i]);
    this.memory.write(this.lock.at(x), word);
  }
}
