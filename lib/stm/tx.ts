/**
 * At run time a `Tx` is the serial number of its attempt. Unlike an object, that is both free to
 * make and different each time, so a stale one is caught even inside a later transaction.
 */
import { show, StmError } from "./errors.ts";

declare const TX: unique symbol;

/** Stands for the running transaction. Pass it on; it is refused once its body has returned. */
export interface Tx {
  readonly [TX]: true;
}

/** No attempt has this one. */
export const NO_TX = -1 as unknown as Tx;

export function refuseTx(tx: unknown, isOfAnotherHeap: boolean): never {
  throw new StmError(
    "misuse",
    typeof tx !== "number"
      ? `the first argument must be the tx that atomically gave to the body, not ${show(tx)}`
      : isOfAnotherHeap
      ? "this tx belongs to another heap: a transaction works on one heap"
      : "the first argument is no tx, or a tx that was used after its transaction ended",
  );
}
