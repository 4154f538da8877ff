/** A configuration of the whole system that moves forward by one process and is put back. */
import type { PoisedEvent } from "../model/event.ts";
import type { Program } from "../model/program.ts";
import {
  CAS,
  CUT,
  DONE,
  FETCH_ADD,
  LOCAL,
  MAX_OPERATION_STEPS,
  type Node,
  WAIT,
  WRITE,
} from "./node.ts";
import type { Tries } from "./tries.ts";
import { Vector } from "./vectors.ts";

/** How a process's run by itself ends. */
export type SoloEnd = "returns" | "aborts" | "waits" | "spins";

export class Configuration {
  readonly tries: Tries;
  readonly program: Program;
  /** One for each process, from 0. */
  readonly nodes: Node[];
  memory: Vector = new Vector();
  /** For each transaction that has begun, those that precede it in real time. */
  predecessors: Vector = new Vector();
  /** The t-complete transactions. */
  ended = 0;
  /** The nodes whose events led here: the first `length` of them. */
  readonly path: Node[] = [];
  length = 0;
  /** The events of the last solo run, and whether any changed the memory. */
  soloSteps = 0;
  soloWrote = false;
  readonly #keepsRealTime: boolean;

  /** Without `keepsRealTime`, states that differ only in real-time order are one. */
  constructor(tries: Tries, program: Program, keepsRealTime: boolean) {
    this.tries = tries;
    this.program = program;
    this.nodes = program.map((transactions, i) => tries.root(i + 1, transactions));
    this.#keepsRealTime = keepsRealTime;
  }

  get events(): PoisedEvent[] {
    return this.path.slice(0, this.length).map((node) => node.poised!);
  }

  isEnabled(node: Node): boolean {
    if (node.kind === WAIT) return this.memory.at(node.object!.id) !== node.expected;
    return node.kind !== DONE && node.kind !== CUT;
  }

  /** Applies the enabled event of process `p`. */
  step(p: number): void {
    const node = this.path[this.length++] = this.nodes[p];
    const next = this.nodes[p] = node.kind === LOCAL ? node.next! : this.#apply(node);
    if (node.kind !== LOCAL) return;
    const { id, status } = next.view!;
    if (status === "committed" || status === "aborted") this.ended |= 1 << id;
    else if (this.#keepsRealTime && node.view?.id !== id) {
      this.predecessors = this.predecessors.with(id, this.ended);
    }
  }

  /**
   * Looks ahead at process `p` running by itself: to the end of its transaction, or else just
   * through the next t-operation that applies a primitive. Nothing is changed.
   */
  solo(p: number, isWholeTransaction: boolean): SoloEnd {
    const start = this.memory;
    let node = this.nodes[p];
    let end: SoloEnd | undefined;
    let primitives = 0;
    this.soloSteps = 0;
    this.soloWrote = false;
    while (end === undefined) {
      const event = node.poised!;
      if (node.kind === CUT || primitives > MAX_OPERATION_STEPS) end = "spins";
      else if (!this.isEnabled(node)) end = "waits";
      else if (node.kind !== LOCAL) {
        node = this.#apply(node);
        this.soloWrote ||= this.memory !== start;
        primitives++;
      } else {
        if (event.kind === "respond") {
          if (event.outcome === "abort") end = "aborts";
          else if (event.outcome === "commit" || (primitives > 0 && !isWholeTransaction)) {
            end = "returns";
          }
          primitives = 0;
        }
        node = node.next!;
      }
      this.soloSteps++;
    }
    this.memory = start;
    return end;
  }

  #apply(node: Node): Node {
    const object = node.object!;
    const before = this.memory.at(object.id);
    let response = before;
    if (node.kind === WRITE || node.kind === CAS) {
      response = node.kind === CAS && before === node.expected ? 1 : 0;
      if (node.kind === WRITE || response === 1) {
        this.memory = this.memory.with(object.id, node.operand);
      }
    }
    const { responses } = node;
    let i = 0;
    while (i < responses.length && responses[i] !== response) i++;
    if (node.kind === FETCH_ADD) {
      this.memory = this.memory.with(object.id, this.#sum(node, before, i));
    }
    if (i < responses.length) return node.children[i];
    const isFlag = node.kind === WRITE || node.kind === CAS;
    return this.tries.branch(
      node,
      response,
      isFlag ? response : this.tries.valueOf(object, before),
    );
  }

  #sum(node: Node, before: number, branch: number): number {
    const { tries } = this;
    const object = node.object!;
    return node.sums[branch] ??= tries.intern(
      object,
      (tries.valueOf(object, before) as number) + (tries.valueOf(object, node.operand) as number),
    );
  }
}
