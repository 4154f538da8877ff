/** Data sets, real-time order, conflicts and the two conflict graphs (Sections 2 and 3). */
import { endsTransaction, type PoisedEvent } from "../model/event.ts";

/** What a transaction has touched, and when. */
export interface Footprint {
  readonly dataSet: Set<string>;
  readonly writeSet: Set<string>;
  /** The index of its first event. */
  readonly began: number;
  /** The index of its C_k or A_k; infinite while it is t-incomplete. */
  ended: number;
}

export type Footprints = ReadonlyMap<number, Footprint>;

/** The three kinds of disjoint-access parallelism. */
export type Dap = "strict-dap" | "rw-dap" | "weak-dap";

export function footprintsOf(events: readonly PoisedEvent[]): Footprints {
  const footprints = new Map<number, Footprint>();
  events.forEach((event, i) => {
    if (event.kind === "primitive") return;
    const own = footprints.get(event.transaction) ??
      { dataSet: new Set(), writeSet: new Set(), began: i, ended: Infinity };
    footprints.set(event.transaction, own);
    if (endsTransaction(event)) own.ended = i;
    if (event.object !== undefined) own.dataSet.add(event.object);
    if (event.operation === "write") own.writeSet.add(event.object!);
  });
  return footprints;
}

function areConcurrent(a: Footprint, b: Footprint): boolean {
  return a.began < b.ended && b.began < a.ended;
}

/** Whether some concurrent transaction shares a t-object with T_k, and one of the two writes it. */
export function hasConflict(footprints: Footprints, k: number): boolean {
  const own = footprints.get(k)!;
  return [...footprints.values()].some((other) =>
    other !== own && areConcurrent(own, other) &&
    !(own.writeSet.isDisjointFrom(other.dataSet) && other.writeSet.isDisjointFrom(own.dataSet))
  );
}

/**
 * Whether `dap` forbids T_i and T_j to contend: no path joins their data sets. Under weak DAP each
 * transaction concurrent with either one joins the t-objects of its data set (the graph G); under
 * RW DAP it joins those of its write set (G̃); under strict DAP there are no edges.
 */
export function areDisjointAccess(footprints: Footprints, i: number, j: number, dap: Dap): boolean {
  const [a, b] = [footprints.get(i)!, footprints.get(j)!];
  const cliques = dap === "strict-dap" ? [] : [...footprints.values()]
    .filter((other) => areConcurrent(other, a) || areConcurrent(other, b))
    .map((other) => dap === "rw-dap" ? other.writeSet : other.dataSet);
  const reached = new Set(a.dataSet);
  for (const object of reached) {
    for (const clique of cliques) if (clique.has(object)) clique.forEach((x) => reached.add(x));
  }
  return reached.isDisjointFrom(b.dataSet);
}
