/** The rare paths of an attempt, kept apart so that the common one stays small enough to inline. */
import { messageOf } from "../model/errors.ts";
import { StmError } from "./errors.ts";

export function isThenable(result: unknown): boolean {
  return typeof (result as PromiseLike<unknown> | undefined)?.then === "function";
}

export function refuseAsyncBody(result: unknown): never {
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
