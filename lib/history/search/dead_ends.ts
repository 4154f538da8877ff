import type { Budget } from "./budget.ts";
import type { Frontier } from "./frontier.ts";
import { NONE } from "./lists.ts";

/** The optional nodes placed on a path, latest first. Paths share their tails. */
export interface Spent {
  readonly node: number;
  /** Which of the node's copies, from 1. */
  readonly use: number;
  readonly earlier: Spent | undefined;
  /** Whether it is still on the search's path. */
  isCurrent: boolean;
}

/** What V8 takes for a Map entry, its string's header, its list and a `Spent`, rounded up. */
const ENTRY_BYTES = 200;

/**
 * The states from which no serialization can be finished. A state is remembered exactly, never by
 * a hash, and yet in a few numbers: the required nodes that are open, and the versions in doubt.
 * A state fails too if it differs from one of these only by having spent more optional nodes.
 */
export class DeadEnds {
  readonly #frontier: Frontier;
  readonly #budget: Budget;
  readonly #states = new Map<string, (Spent | undefined)[]>();
  /** The urgent nodes of those states. At any other there is no need to make a key. */
  readonly #urgent = new Set<number>();
  /** By t-object, where the required nodes placed do not settle what matters of its version. */
  readonly #inDoubt = new Map<number, number>();
  readonly #optionallyRead = new Set<number>();
  readonly #optionallyWritten = new Set<number>();
  #bytes = 0;

  constructor(frontier: Frontier, budget: Budget) {
    this.#frontier = frontier;
    this.#budget = budget;
    const { copies, readVersion, readOwner, writeVersion, writeOwner } = frontier.problem;
    readVersion.forEach((version, read) =>
      copies[readOwner[read]] && this.#optionallyRead.add(version)
    );
    writeVersion.forEach((version, write) =>
      copies[writeOwner[write]] && this.#optionallyWritten.add(version)
    );
  }

  addCurrent(spent: Spent | undefined): void {
    const key = this.#key();
    const known = this.#states.get(key);
    if (known) known.push(spent);
    else this.#states.set(key, [spent]);
    this.#urgent.add(this.#frontier.urgent);
    this.#bytes += ENTRY_BYTES + key.length;
    this.#budget.hold(ENTRY_BYTES + key.length);
  }

  clear(): void {
    this.#states.clear();
    this.#urgent.clear();
    this.#budget.hold(-this.#bytes);
    this.#bytes = 0;
  }

  hasCurrent(): boolean {
    if (!this.#urgent.has(this.#frontier.urgent)) return false;
    const { uses } = this.#frontier;
    const known = this.#states.get(this.#key()) ?? [];
    this.#budget.spend(known.length);
    return known.findLastIndex((spent) => {
      while (spent && !spent.isCurrent && uses[spent.node] >= spent.use) spent = spent.earlier;
      return spent?.isCurrent ?? true;
    }) >= 0;
  }

  #key(): string {
    const { problem: { start, end }, nodesByStart: nodes, urgent, current } = this.#frontier;
    for (const object of this.#frontier.takeTouched()) {
      if (this.#isInDoubt(object)) this.#inDoubt.set(object, current[object]);
      else this.#inDoubt.delete(object);
    }
    const key = [...this.#inDoubt.values()].sort((a, b) => a - b);
    key.push(NONE);
    // Every required node that starts by the urgent one's end is placed, but for these.
    for (
      let node = nodes.first(0);
      node !== NONE && start[node] <= end[urgent];
      node = nodes.after(node)
    ) {
      key.push(node);
    }
    this.#budget.spend(key.length);
    return key.join();
  }

  /**
   * A version is beyond doubt if nobody can still read it, or if a read depends on it, for then
   * every state with these required nodes has it. The answer must not turn on which optional nodes
   * are spent, since states that differ in those share a key.
   */
  #isInDoubt(object: number): boolean {
    const frontier = this.#frontier;
    const version = frontier.current[object];
    if (!this.#optionallyWritten.has(version) && frontier.dependentRead(version, NONE) !== NONE) {
      return false;
    }
    const { end, writeOwner } = frontier.problem;
    const write = frontier.writesByEnd.first(object);
    return this.#optionallyRead.has(version) ||
      frontier.isRead(version, write === NONE ? Infinity : end[writeOwner[write]], NONE);
  }
}
