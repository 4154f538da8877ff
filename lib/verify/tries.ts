/**
 * Memoises a TM as one trie for each process and program, so that the search runs no TM code
 * except to grow a branch. Programs that give a process the same transactions share its trie.
 */
import { notDeterministic, runProcess } from "../engine/run_process.ts";
import { SPIN_LIMIT } from "../engine/simulation.ts";
import type { BaseObject, System } from "../engine/system.ts";
import { type PoisedEvent, sameRequest, sameValue, type Value } from "../model/event.ts";
import { formatProgram, type Transaction } from "../model/program.ts";
import { LOCAL, MAX_PERIOD, Node, type Past } from "./node.ts";
import { viewAfter } from "./view.ts";

/** Whether a move goes on after this local event. It stops where the history gains a fact. */
export function continuesMove(event: PoisedEvent): boolean {
  return event.kind === "invoke" ||
    (event.kind === "respond" && event.operation === "write" && event.outcome === "ok");
}

/** All that still matters of a finished process is its history and what it can contend with. */
function mergeFinished(last: Node): void {
  const accesses = new Map<string, boolean>();
  for (let node = last.parent; node; node = node.parent) {
    const access = node.object && `${node.view!.id} ${node.object.id}`;
    if (access) accesses.set(access, node.isNontrivial || accesses.get(access) === true);
  }
  const key = [...accesses].sort().join();
  const finishes = last.past.finishes ??= new Map();
  finishes.set(key, last.id = finishes.get(key) ?? last.id);
}

export class Tries {
  readonly system: System;
  /** The number of nodes. */
  size = 0;
  readonly #roots = new Map<string, Node>();
  readonly #owners = new Map<Node, [process: number, transactions: readonly Transaction[]]>();
  /** For each base object, its values; a value's position is its interned form, 0 the initial. */
  readonly #values: Value[][] = [];
  readonly #positions: Map<string, number>[] = [];
  #pasts = 0;

  constructor(system: System) {
    this.system = system;
  }

  root(process: number, transactions: readonly Transaction[]): Node {
    const key = `${process} ${formatProgram([transactions])}`;
    let root = this.#roots.get(key);
    if (!root) {
      root = this.#grow(process, transactions, [], 0);
      this.#roots.set(key, root);
      this.#owners.set(root, [process, transactions]);
    }
    return root;
  }

  valueOf(object: BaseObject, interned: number): Value {
    return interned === 0 ? object.initial : this.#values[object.id][interned];
  }

  intern(object: BaseObject, value: Value): number {
    if (sameValue(value, object.initial)) return 0;
    const values = this.#values[object.id] ??= [object.initial];
    const positions = this.#positions[object.id] ??= new Map();
    const key = [value].flat().map((word) => Object.is(word, -0) ? "-0" : word).join();
    if (!positions.has(key)) positions.set(key, values.push(value) - 1);
    return positions.get(key)!;
  }

  /** Adds the branch for a response that `node`'s primitive has not had before. */
  branch(node: Node, interned: number, response: Value): Node {
    const path: Node[] = [];
    for (let at: Node | undefined = node; at; at = at.parent) path.push(at);
    const [process, transactions] = this.#owners.get(path.reverse()[0])!;
    const grown = this.#grow(process, transactions, path, response);
    const child = this.#loopStart(process, transactions, path, grown) ?? grown;
    node.responses.push(interned);
    node.children.push(child);
    return child;
  }

  /** Replays `path`, gives its last node the response, and makes nodes up to the next primitive. */
  #grow(
    process: number,
    transactions: readonly Transaction[],
    path: Node[],
    response: Value,
  ): Node {
    const chain: Node[] = [];
    const add = (poised?: PoisedEvent, object?: BaseObject): void => {
      const parent = chain.at(-1) ?? path.at(-1);
      const given = chain.length === 0 ? response : 0;
      const node = new Node(++this.size, parent, given, poised, object, this.#pastAfter(parent));
      if (parent?.kind === LOCAL) parent.next = node;
      if (poised?.kind === "primitive") {
        node.expected = this.intern(object!, poised.expected ?? object!.initial);
        node.operand = this.intern(object!, poised.operand ?? object!.initial);
      }
      chain.push(node);
    };
    let replayed = 0;
    const isFinished = runProcess(this.system, process, transactions, (poised, object) => {
      if (replayed === path.length) return add(poised, object), object ? undefined : 0;
      if (!sameRequest(path[replayed++].poised!, poised)) {
        throw notDeterministic(this.system, process, replayed);
      }
      return replayed < path.length ? path[replayed].response : response;
    });
    if (isFinished) {
      add();
      mergeFinished(chain.at(-1)!);
    }
    for (const node of chain.toReversed()) {
      if (node.object) node.ahead = node;
      else if (node.poised && continuesMove(node.poised)) node.ahead = node.next!.ahead;
    }
    return chain[0];
  }

  #pastAfter(parent: Node | undefined): Past {
    if (!parent) return { id: ++this.#pasts, views: [], next: new Map() };
    const { past, poised: event, view } = parent;
    if (!event || event.kind === "primitive") return past;
    const value = Object.is(event.value, -0) ? "-0" : event.value;
    const key = event.kind === "invoke" ? "" : `${event.outcome} ${value}`;
    if (!past.next.has(key)) {
      const own = view?.id === event.transaction ? view : undefined;
      const x = event.object === undefined ? 0 : this.system.indexOf(event.object);
      const views = [...past.views.filter((other) => other !== own), viewAfter(own, event, x)];
      past.next.set(key, { id: ++this.#pasts, views, next: new Map() });
    }
    return past.next.get(key)!;
  }

  /**
   * A TM that spins on plain primitives would have an endless trie. If `grown` starts a third
   * identical turn of a loop, and the same responses keep it turning for `SPIN_LIMIT` more, this
   * returns the start of the second turn, to close the branch into a cycle.
   */
  #loopStart(
    process: number,
    transactions: readonly Transaction[],
    path: Node[],
    grown: Node,
  ): Node | undefined {
    if (!grown.mayLoop) return undefined;
    const recent = grown.recent(2 * MAX_PERIOD + 1);
    for (let period = 1; 2 * period < recent.length; period++) {
      const repeats = (node: Node, i: number): boolean =>
        sameRequest(node.poised!, recent[i + period].poised!) &&
        (i === period || sameValue(node.response, recent[i + period].response));
      if (!recent.slice(0, period + 1).every(repeats)) continue;
      const turn = recent.slice(0, period + 1).reverse();
      let step = -path.length;
      runProcess(this.system, process, transactions, (poised) => {
        if (step < 0) return (path[++step + path.length] ?? grown).response;
        const at = step % period;
        if (step === SPIN_LIMIT * period || !sameRequest(turn[at].poised!, poised)) {
          return undefined;
        }
        return step++, turn[at + 1].response;
      });
      if (step === SPIN_LIMIT * period) return turn[0];
    }
  }
}
