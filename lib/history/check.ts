import { InputError, requireInteger, requireOptions } from "../model/errors.ts";
import { coreOf } from "./explain/core.ts";
import { explain } from "./explain/explain.ts";
import { type History, labelOf } from "./history.ts";
import { flawOf } from "./replay.ts";
import { type CheckResult, type Model, MODELS } from "./result.ts";
import { Budget, OutOfBudget } from "./search/budget.ts";
import { decide, type Refutation } from "./search/decide.ts";
import { Ledger } from "./search/ledger.ts";
import { refutePrefix } from "./search/prefixes.ts";
import type { Serialization } from "./search/search.ts";
import { requireWellFormed } from "./well_formed.ts";

export { type CheckResult, type CycleEdge, type Model, MODELS } from "./result.ts";

export const DEFAULT_SECONDS = 60;
export const DEFAULT_MEGABYTES = 512;
/** More would not fit V8's heap beside the largest history. */
export const MAX_MEGABYTES = 1024;

/** What to check, and the budget past which the verdict is `undecided`. */
export interface CheckOptions {
  /** `opacity` by default. */
  readonly model?: Model;
  /** 60 by default. */
  readonly seconds?: number;
  /** Memory for the states that a search remembers: 512 by default, and at most 1024. */
  readonly megabytes?: number;
}

function solve(ledger: Ledger, model: Model, budget: Budget): Serialization | Refutation {
  const whole = {
    ledger,
    transactions: ledger.transactions.map((_, t) => t),
    cut: Infinity,
    committedOnly: model === "strict-serializability",
    initial: ledger.initial,
  };
  const outcome = decide(whole, budget);
  if (model !== "opacity" || !("order" in outcome)) return outcome;
  return refutePrefix(whole, outcome, budget) ?? outcome;
}

/**
 * Decides whether a history satisfies a model. The verdict is exact, or else `undecided`.
 *
 * ```ts
 * import { strictEqual } from "node:assert/strict";
 * import { parseHistory } from "./parse.ts";
 *
 * const history = parseHistory("r1(X)=0 w2(X)=1 w2(Y)=1 c2 r1(Y)=1 a1");
 * strictEqual(check(history).verdict, "violated");
 * strictEqual(check(history, { model: "strict-serializability" }).verdict, "holds");
 * ```
 */
export function check(history: History, options: CheckOptions = {}): CheckResult {
  requireOptions("check", options, ["model", "seconds", "megabytes"]);
  const { model = "opacity", seconds = DEFAULT_SECONDS, megabytes = DEFAULT_MEGABYTES } = options;
  if (!MODELS.includes(model)) {
    throw new InputError(`model must be one of ${MODELS.join(", ")}, not ${model}`);
  }
  if (!(seconds > 0)) throw new InputError(`seconds must be above 0, not ${seconds}`);
  const budget = new Budget(seconds, requireInteger("megabytes", megabytes, 1, MAX_MEGABYTES));
  requireWellFormed(history);
  const ledger = new Ledger(history);
  let outcome: Serialization | Refutation;
  try {
    outcome = solve(ledger, model, budget);
  } catch (error) {
    if (!(error instanceof OutOfBudget)) throw error;
    return { model, verdict: "undecided", reason: error.message };
  }
  if (!("order" in outcome)) {
    return { model, verdict: "violated", ...explain(coreOf(outcome, budget)) };
  }

  const order = outcome.order.map((t) => ledger.transactions[t]);
  const assumed = [...outcome.assumed].sort((a, b) => a - b).map((t) => ledger.transactions[t]);
  const flaw = flawOf(history, order, new Set(assumed), model === "strict-serializability");
  if (flaw) throw new Error(`the checker's serialization does not replay: ${flaw}`);
  return {
    model,
    verdict: "holds",
    serialization: order.map(labelOf),
    assumedCommitted: assumed.map(labelOf),
  };
}
