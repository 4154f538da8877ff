import type { Budget } from "./budget.ts";
import { DeadEnds, type Spent } from "./dead_ends.ts";
import type { Expiry } from "./expiry.ts";
import { Frontier } from "./frontier.ts";
import { NONE } from "./lists.ts";
import { Moves } from "./moves.ts";
import type { Problem } from "./problem.ts";

/** A legal order of a ledger's transactions. */
export interface Serialization {
  readonly order: readonly number[];
  /** The pending transactions that commit in it. */
  readonly assumed: ReadonlySet<number>;
}

/**
 * A depth-first search for a serialization, which can be paused. It relies on `unsuppliedRead`
 * having found nothing.
 */
export class Search {
  /** The most optional nodes to place. Below Infinity, "exhausted" proves nothing. */
  allowance = Infinity;
  /** How many required nodes to go back from the record. Likewise. */
  window = Infinity;
  /** The most required nodes ever placed. */
  record = 0;
  readonly #frontier: Frontier;
  readonly #moves: Moves;
  readonly #budget: Budget;
  #deadEnds: DeadEnds | undefined;
  /** For each choice on the path: how many nodes were placed before it, and the move taken. */
  readonly #depths: number[] = [];
  readonly #taken: number[] = [];
  #spent: Spent | undefined;
  #required = 0;
  /** Since the record was set. */
  #failures = 0;

  constructor(problem: Problem, expiry: Expiry, budget: Budget) {
    this.#frontier = new Frontier(problem);
    this.#moves = new Moves(this.#frontier, expiry, budget);
    this.#budget = budget;
  }

  /** Searches on, and pauses once it has failed `patience` times without getting any further. */
  run(patience: number): "found" | "exhausted" | "paused" {
    const frontier = this.#frontier;
    while (frontier.urgent !== NONE) {
      if (this.#failures >= patience) return "paused";
      const moves = this.#nextMoves();
      if (moves.length === 1) this.#place(moves[0]);
      else if (moves.length > 1 && !this.#deadEnds?.hasCurrent()) {
        this.#depths.push(frontier.order.length);
        this.#taken.push(0);
        this.#place(moves[0]);
      } else if (!this.#backtrack()) return "exhausted";
    }
    return "found";
  }

  /** What `run` found. */
  get serialization(): Serialization {
    const { order: nodes, problem: { copies, origin } } = this.#frontier;
    const assumed = new Set<number>();
    for (let spent = this.#spent; spent; spent = spent.earlier) {
      assumed.add(copies[spent.node]![spent.use - 1]);
    }
    const order: number[] = [];
    const uses = new Map<number, number>();
    for (const node of nodes) {
      if (copies[node]) {
        const use = uses.get(node) ?? 0;
        uses.set(node, use + 1);
        order.push(copies[node][use]);
      } else if (!assumed.has(origin[node])) order.push(origin[node]);
    }
    return { order, assumed };
  }

  /** The problem's reads that have stood in the way, those nearest the furthest point first. */
  get suspects(): number[] {
    const { blame } = this.#moves;
    const reads: number[] = [];
    for (let read = blame.length - 1; read >= 0; read--) {
      if (blame[read] > -Infinity) reads.push(read);
    }
    return reads.sort((a, b) => blame[a] > blame[b] ? -1 : blame[a] < blame[b] ? 1 : 0);
  }

  /** How many optional nodes are placed. */
  get optionals(): number {
    return this.#frontier.order.length - this.#required;
  }

  /** Goes back to the start of the window. */
  rewind(): void {
    while (this.#required > Math.max(0, this.record - this.window)) this.#takeBack();
    while (this.#required === 0 && this.optionals > 0) this.#takeBack();
    while (this.#depths.at(-1)! >= this.#frontier.order.length) {
      this.#depths.pop();
      this.#taken.pop();
    }
    this.forget();
  }

  /** Gives the memory of its dead ends back to the budget. */
  forget(): void {
    this.#deadEnds?.clear();
  }

  #nextMoves(): number[] {
    const moves = this.#moves.next();
    const { copies } = this.#frontier.problem;
    return this.optionals < this.allowance ? moves : moves.filter((node) => !copies[node]);
  }

  #takeBack(): void {
    if (!this.#frontier.problem.copies[this.#frontier.takeBack()]) return void this.#required--;
    this.#spent!.isCurrent = false;
    this.#spent = this.#spent!.earlier;
  }

  #place(node: number): void {
    const frontier = this.#frontier;
    frontier.place(node);
    if (frontier.problem.copies[node]) {
      this.#spent = { node, use: frontier.uses[node], earlier: this.#spent, isCurrent: true };
    } else if (++this.#required > this.record) {
      this.record = this.#required;
      this.#failures = 0;
    }
  }

  /** Takes the next move of the latest choice that has one left. */
  #backtrack(): boolean {
    const frontier = this.#frontier;
    this.#failures++;
    for (let top = this.#depths.length - 1; top >= 0; top--) {
      while (frontier.order.length > this.#depths[top]) {
        if (this.#required <= this.record - this.window) return false;
        this.#takeBack();
      }
      // Finding the moves again is cheap, and keeps the path's memory linear.
      const moves = this.#nextMoves();
      if (++this.#taken[top] < moves.length) {
        this.#place(moves[this.#taken[top]]);
        return true;
      }
      (this.#deadEnds ??= new DeadEnds(frontier, this.#budget)).addCurrent(this.#spent);
      this.#depths.pop();
      this.#taken.pop();
    }
    return false;
  }
}
