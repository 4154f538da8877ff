/**
 * Smaller problems whose failure proves the failure of the whole. Any reads may be ignored, and any
 * transaction that none of the other reads can have read from: a serialization of the whole, cut
 * down to what is left, is still legal.
 */
import type { Budget } from "./budget.ts";
import { type Expiry, expiryOf, unsuppliedRead } from "./expiry.ts";
import { Problem, type Selection } from "./problem.ts";
import { Search } from "./search.ts";

/** A selection in which only some reads bind. */
export type Relaxation = Selection & { readonly reads: ReadonlySet<number> };

/** Keeps some of the problem's reads, and the writers that real time leaves near them. */
export function relax(problem: Problem, expiry: Expiry, kept: readonly number[]): Relaxation {
  const { selection, start, end, copies, origin, objectOf, readOwner, writeOwner } = problem;
  const { firstRead } = selection.ledger;
  const reads = new Set<number>();
  const transactions = new Set<number>();
  const from = problem.initial.map(() => Infinity);
  const until = problem.initial.map(() => -Infinity);
  // After the last required read, no optional node need commit.
  let last = -Infinity;
  for (const read of kept) {
    const [node, object] = [readOwner[read], objectOf[problem.readVersion[read]]];
    from[object] = Math.min(from[object], start[node]);
    until[object] = Math.max(until[object], end[node]);
    if (!copies[node]) last = Math.max(last, end[node]);
    const version = selection.ledger.readVersion[problem.readOrigin[read]];
    for (const t of copies[node] ?? [origin[node]]) {
      transactions.add(t);
      if (!copies[node]) reads.add(problem.readOrigin[read]);
      for (let same = firstRead[t]; copies[node] && same < firstRead[t + 1]; same++) {
        if (selection.ledger.readVersion[same] === version) reads.add(same);
      }
    }
  }
  // An answered read of a pending transaction binds even if the transaction aborts.
  const binding = (read: number): boolean =>
    !selection.ledger.conditions.has(read) &&
    selection.ledger.statusAt(selection.ledger.readOwner[read], selection.cut) === "pending";
  if (!selection.committedOnly && reads.values().some(binding)) last = Infinity;
  problem.writeVersion.forEach((version, write) => {
    const [node, object] = [writeOwner[write], objectOf[version]];
    if (start[node] > Math.min(until[object], last) || expiry.ofWrite[write] < from[object]) return;
    for (const t of copies[node] ?? [origin[node]]) transactions.add(t);
  });
  return { ...selection, reads, transactions: [...transactions].sort((a, b) => a - b) };
}

/** Whether a search of limited patience shows that the selection has no serialization. */
export function isRefuted(selection: Selection, patience: number, budget: Budget): boolean {
  budget.spend(selection.transactions.length);
  const problem = new Problem(selection);
  const expiry = expiryOf(problem);
  if (unsuppliedRead(problem, expiry) >= 0) return true;
  const search = new Search(problem, expiry, budget);
  const outcome = search.run(patience);
  search.forget();
  return outcome === "exhausted";
}
