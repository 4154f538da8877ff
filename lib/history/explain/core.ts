import { type Budget, OutOfBudget } from "../search/budget.ts";
import type { Refutation } from "../search/decide.ts";
import { expiryOf } from "../search/expiry.ts";
import { Problem } from "../search/problem.ts";
import { isRefuted, relax, type Relaxation } from "../search/relax.ts";

/** Drops ever smaller runs of the items for as long as `tryWithout` accepts what is left. */
function shrink(items: number[], tryWithout: (rest: number[]) => boolean): void {
  for (let run = Math.ceil(items.length / 2); run >= 1; run = run === 1 ? 0 : Math.ceil(run / 2)) {
    for (let at = 0; at < items.length;) {
      const rest = items.toSpliced(at, run);
      if (tryWithout(rest)) items = rest;
      else at += run;
    }
  }
}

/** The transactions that cannot go: the readers, and whoever they may have read from. */
function pillarsOf(core: Relaxation): Set<number> {
  const { ledger, reads, cut } = core;
  const problem = new Problem(core);
  const expiry = expiryOf(problem);
  const pillars = new Set([...reads].map((read) => ledger.readOwner[read]));
  const readers = Map.groupBy(problem.readOwner, (_, read) => problem.readVersion[read]);
  problem.writeOwner.forEach((node, write) => {
    const mayRead = (reader: number): boolean => problem.start[reader] <= expiry.ofWrite[write];
    for (const t of problem.copies[node] ?? [problem.origin[node]]) {
      const isInTime = (reader: number): boolean =>
        ledger.start[t] <= Math.min(problem.end[reader], cut);
      if (
        readers.get(problem.writeVersion[write])?.some((reader) =>
          mayRead(reader) && isInTime(reader)
        )
      ) pillars.add(t);
    }
  });
  return pillars;
}

/**
 * Shrinks a refutation to a few reads and writers that still have no serialization. If the budget
 * ends first, the core is larger but no less true.
 */
export function coreOf({ narrow, patience }: Refutation, budget: Budget): Relaxation {
  let core = narrow();
  const adopt = (smaller: Relaxation): boolean => {
    if (!isRefuted(smaller, patience, budget)) return false;
    core = smaller;
    return true;
  };
  try {
    const problem = new Problem(core);
    const expiry = expiryOf(problem);
    const everyRead = problem.readOrigin.map((_, read) => read);
    shrink(everyRead, (rest) => adopt(relax(problem, expiry, rest)));
    const pillars = pillarsOf(core);
    shrink(
      core.transactions.filter((t) => !pillars.has(t)),
      (rest) => adopt({ ...core, transactions: [...pillars, ...rest].sort((a, b) => a - b) }),
    );
  } catch (error) {
    if (!(error instanceof OutOfBudget)) throw error;
  }
  return core;
}
