/**
 * Wakes transactions that called `retry`. A waiter notes its signal, then marks each word before it
 * reads it, then parks unless the signal has moved. A writer looks for marks after its commit. So
 * either the waiter reads the new value or the writer sees the mark, and nobody holds a lock.
 *
 * The writer clears a mark as it fires. One that a waiter leaves behind costs a needless wake-up.
 */
import { SPARE_WORD } from "../engine/heap.ts";
import type { Memory } from "../model/tm.ts";
import { type Control, signalOf } from "./control.ts";

export class Wakeups {
  /** The cell that moves when a word that this thread marked is written. */
  declare readonly signal: number;
  declare private readonly control: Control;
  declare private readonly memory: Memory;
  declare private readonly ownCell: number;
  declare private readonly ownBit: number;

  constructor(control: Control, memory: Memory, process: number) {
    this.signal = signalOf(process);
    this.control = control;
    this.memory = memory;
    this.ownCell = control.firstWatch + ((process - 1) >> 5);
    this.ownBit = 1 << ((process - 1) & 31);
  }

  /** The count is on the heap, where every commit can read it faster than `Atomics` would. */
  countWaiter(change: 1 | -1): void {
    this.memory.fetchAdd(SPARE_WORD, change);
  }

  hasWaiters(): boolean {
    return this.memory.read(SPARE_WORD) !== 0;
  }

  mark(x: number): void {
    const { cells, watchCells } = this.control;
    Atomics.or(cells, this.ownCell + x * watchCells, this.ownBit);
  }

  /** Wakes the threads that marked any of the first `count` words of `written`. */
  fire(written: readonly number[], count: number): void {
    const { cells, firstWatch, watchCells } = this.control;
    for (let group = 0; group < watchCells; group++) {
      let bits = 0;
      for (let i = 0; i < count; i++) {
        const cell = firstWatch + written[i] * watchCells + group;
        if (Atomics.load(cells, cell) !== 0) bits |= Atomics.exchange(cells, cell, 0);
      }
      for (; bits !== 0; bits &= bits - 1) {
        const signal = signalOf(32 * group + 32 - Math.clz32(bits & -bits));
        Atomics.add(cells, signal, 1);
        Atomics.notify(cells, signal);
      }
    }
  }
}
