/**
 * Algorithm 3 as the paper prints it. FAULTY: errata 6, 7, 8 and 9 of docs/errata.md. Where the
 * paper locates a t-object that a set lacks, a read returns 0 and a write fails as its CAS would.
 * A read whose CAS on tvar fails, for which the paper has no response, returns A_k.
 */
import type { Context, TmProcess } from "../../lib/model/tm.ts";
import { ofWeak } from "../of_weak.ts";
import { NVAL, OVAL, type OwnershipName, OwnershipProcess } from "../ownership.ts";
import { printed, type PrintedTm } from "./printed.ts";

class OfWeakPrintedProcess extends OwnershipProcess implements TmProcess {
  readonly #repairs: readonly number[];
  readonly #readSet = new Map<number, number>();
  #metLiveOwner = false;

  constructor(context: Context<OwnershipName>, repairs: readonly number[]) {
    super(context);
    this.#repairs = repairs;
  }

  override begin(k: number): void {
    super.begin(k);
    this.#readSet.clear();
  }

  read(x: number): number | null {
    const repairs = this.#repairs;
    if (this.fetch(x)) return repairs.includes(6) ? this.triple[NVAL] : this.#readSet.get(x) ?? 0;
    this.#metLiveOwner = false;
    const current = this.currentValue();
    if (current === null || (this.#metLiveOwner && !repairs.includes(7))) return this.failRead();
    const isInstalled = repairs.includes(8)
      ? this.install(x, current, current)
      : this.install(x, this.triple[OVAL], this.triple[NVAL]);
    if (!isInstalled || !this.isLive()) return this.failRead();
    this.#readSet.set(x, current);
    return current;
  }

  override abort(): void {
    if (this.#repairs.includes(9)) super.abort();
  }

  protected override decide(owner: number): number {
    this.#metLiveOwner = true;
    return super.decide(owner);
  }

  protected override rewrite(x: number, value: number): boolean {
    return (this.#repairs.includes(6) || !this.#readSet.has(x)) && super.rewrite(x, value);
  }
}

export const ofWeakPrinted: PrintedTm<OwnershipName> = printed(
  ofWeak,
  3,
  [6, 7, 8, 9],
  (repairs) => ({ create: (context) => new OfWeakPrintedProcess(context, repairs) }),
);
