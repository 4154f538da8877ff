import type { Budget } from "./budget.ts";
import type { Expiry } from "./expiry.ts";
import type { Frontier } from "./frontier.ts";
import { NONE } from "./lists.ts";

/**
 * Chooses the few nodes that are worth placing next: a stubborn set, in Valmari's term.
 *
 * The set starts with the urgent node. A member that cannot go next brings in the nodes that could
 * change that. A member that can brings in its *rivals*, the nodes that it might harm by going
 * first. In any serialization of the rest, the first member can then be moved to the front, so if
 * there is one, there is one that starts with a member. Nodes that start after the urgent node
 * ends come after a member anyway.
 */
export class Moves {
  /** By read: the latest end of an urgent node that the read stood in the way of. */
  readonly blame: number[];
  readonly #frontier: Frontier;
  readonly #expiry: Expiry;
  readonly #budget: Budget;
  /** By node: the last round in which it joined the set. */
  readonly #joined: number[];
  /** By t-object: the last round in which all its writers had, so that none is offered n times. */
  readonly #writersJoined: number[];
  #round = 0;
  #members: number[] = [];
  /** By member: how many joins it is from the urgent node. */
  #distances: number[] = [];
  #distance = 0;
  #horizon = 0;

  constructor(frontier: Frontier, expiry: Expiry, budget: Budget) {
    this.#frontier = frontier;
    this.#expiry = expiry;
    this.#budget = budget;
    this.#joined = frontier.problem.origin.map(() => 0);
    this.#writersJoined = frontier.current.map(() => 0);
    this.blame = frontier.problem.readVersion.map(() => -Infinity);
  }

  /** The nodes to try, the most promising first. */
  next(): number[] {
    const { problem: { end, copies }, urgent } = this.#frontier;
    this.#horizon = end[urgent];
    this.#joined[urgent] = ++this.#round;
    this.#members = [urgent];
    this.#distances = [0];
    const moves: { node: number; cost: number }[] = [];
    for (let i = 0; i < this.#members.length; i++) {
      const node = this.#members[i];
      this.#distance = this.#distances[i];
      this.#budget.spend(1);
      if (this.#isStuck(node)) continue;
      if (!copies[node] && !this.#someRival(node, end[node], always)) return [node];
      this.#someRival(node, this.#horizon, this.#join);
      moves.push({ node, cost: this.#cost(node) });
    }
    return moves.sort((a, b) => a.cost - b.cost || end[a.node] - end[b.node] || 0).map(({ node }) =>
      node
    );
  }

  readonly #join = (node: number): boolean => {
    this.#budget.spend(1);
    if (this.#joined[node] !== this.#round && this.#frontier.startsBy(node, this.#horizon)) {
      this.#joined[node] = this.#round;
      this.#members.push(node);
      this.#distances.push(this.#distance + 1);
    }
    return false;
  };

  /** Whether the node cannot go next. If so, the nodes that could free it join the set. */
  #isStuck(node: number): boolean {
    const frontier = this.#frontier;
    const { problem, current, suppliesByStart: supplies } = frontier;
    const { firstRead, firstWrite, readVersion, writeVersion, writeOwner, objectOf } = problem;
    for (let read = firstRead[node]; read < firstRead[node + 1]; read++) {
      const version = readVersion[read];
      if (current[objectOf[version]] === version) continue;
      this.#blame(read);
      for (let write = supplies.first(version); write !== NONE; write = supplies.after(write)) {
        if (problem.start[writeOwner[write]] > this.#horizon) break;
        this.#join(writeOwner[write]);
      }
      return true;
    }
    for (let write = firstWrite[node]; write < firstWrite[node + 1]; write++) {
      const lost = current[objectOf[writeVersion[write]]];
      const read = lost === writeVersion[write] ? NONE : frontier.dependentRead(lost, node);
      if (read === NONE) continue;
      this.#blame(read);
      this.#join(problem.readOwner[read]);
      return true;
    }
    return false;
  }

  #blame(read: number): void {
    this.blame[read] = Math.max(this.blame[read], this.#horizon);
  }

  /** Offers `accept` each rival that starts by `time`, until it says yes. */
  #someRival(node: number, time: number, accept: (rival: number) => boolean): boolean {
    const frontier = this.#frontier;
    const { problem, current, readsByStart: reads, writesByStart: writes } = frontier;
    const { firstWrite, writeVersion, writeOwner, readOwner, objectOf, start } = problem;
    for (let write = firstWrite[node]; write < firstWrite[node + 1]; write++) {
      const version = writeVersion[write];
      const object = objectOf[version];
      const lost = current[object];
      // Those that read what the node overwrites.
      let readsLost = false;
      let read = lost === version ? NONE : reads.first(lost);
      for (; read !== NONE && start[readOwner[read]] <= time; read = reads.after(read)) {
        const rival = readOwner[read];
        if (rival === node) readsLost = true;
        else if (this.#matters(rival, node, time) && accept(rival)) return true;
      }
      // No writer can precede a node that reads a version that nobody can bring back.
      if (readsLost && !frontier.isSupplied(lost, time)) continue;
      if (!frontier.isRead(version, this.#expiry.ofWrite[write], NONE)) continue;
      // Those that would hide the node's write from its readers.
      let allJoined = accept === this.#join;
      if (allJoined && this.#writersJoined[object] === this.#round) continue;
      let other = writes.first(object);
      for (; other !== NONE && start[writeOwner[other]] <= time; other = writes.after(other)) {
        const rival = writeOwner[other];
        if (writeVersion[other] !== version && this.#matters(rival, node, time) && accept(rival)) {
          return true;
        }
        allJoined &&= this.#joined[rival] === this.#round;
      }
      if (allJoined) this.#writersJoined[object] = this.#round;
    }
    return false;
  }

  /** An optional node before `node` could as well abort, unless a third may read from it. */
  #matters(rival: number, node: number, time: number): boolean {
    const frontier = this.#frontier;
    const { copies, firstWrite, writeVersion, objectOf } = frontier.problem;
    if (!copies[rival]) return true;
    this.#budget.spend(1);
    if (!frontier.startsBy(rival, time)) return false;
    // Another copy of the node is a third.
    const except = (copies[node]?.length ?? 1) > 1 ? NONE : node;
    for (let write = firstWrite[rival]; write < firstWrite[rival + 1]; write++) {
      const version = writeVersion[write];
      let until = Infinity;
      for (let own = firstWrite[node]; own < firstWrite[node + 1]; own++) {
        if (objectOf[writeVersion[own]] === objectOf[version]) until = time;
      }
      this.#budget.spend(firstWrite[node + 1] - firstWrite[node]);
      if (frontier.isRead(version, until, except)) return true;
    }
    return false;
  }

  /**
   * A node had better wait for the readers of what it overwrites. Optional nodes are kept for need,
   * and most of all a blind write, which fits wherever a CAS would.
   */
  #cost(node: number): number {
    const { problem, current, readsByEnd: reads } = this.#frontier;
    const { firstWrite, writeVersion, objectOf, readOwner, start } = problem;
    const isBlind = problem.firstRead[node] === problem.firstRead[node + 1];
    if (problem.copies[node]) return 2 + 2 * this.#distance + Number(isBlind);
    for (let write = firstWrite[node]; write < firstWrite[node + 1]; write++) {
      const lost = current[objectOf[writeVersion[write]]];
      let read = lost === writeVersion[write] ? NONE : reads.first(lost);
      if (read !== NONE && readOwner[read] === node) read = reads.after(read);
      if (read !== NONE && start[readOwner[read]] <= this.#horizon) return 1;
    }
    return 0;
  }
}

function always(): boolean {
  return true;
}
