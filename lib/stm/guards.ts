/** The rare paths of an attempt, kept apart so that the common one stays small enough to inline. */
import { messageOf } from "../model/errors.ts";
import { show, StmError } from "./errors.ts";

export function refuseTx(tx: unknown, isOfAnotherHeap: boolean): never {
  throw new StmError(
    "misuse",
    typeof tx !== "number"
      ? `the first argument must be the tx that atomically gave to the body, not ${show(tx)}`
      : isOfAnotherHeap
      ? "this tx belongs to another heap: a transaction works on one heap"
      : "this tx was used after its transaction ended",
  );
}

export function refuseAsyncBody(result: unknown): void {
  if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") return;
  // The rest of the body will fail on its stale tx, and this error already says why.
  if (result instanceof Promise) result.catch(() => {});
  throw new StmError(
    "misuse",
    "a transaction's body must not be async or return a promise: await outside it, or use " +
      "afterCommit",
  );
}

/** Runs every action, even if one throws. */
export function runActions(actions: readonly (() => void)[]): void {
  const errors: unknown[] = [];
  for (const action of actions) {
    try {
      action();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length === 0) return;
  throw new StmError(
    "after-commit",
    `the transaction committed, but an afterCommit action threw: ${messageOf(errors[0])}`,
    { cause: errors.length === 1 ? errors[0] : new AggregateError(errors) },
  );
}
