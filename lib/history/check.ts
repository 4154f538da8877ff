import { type History, type HistoryTransaction, labelOf, statusOf } from "./history.ts";
import type { CheckResult, Model } from "./result.ts";

export { type CheckResult, type CycleEdge, type Model, MODELS } from "./result.ts";

/** What to check, and the budget past which the verdict is `undecided`. */
export interface CheckOptions {
  /** `opacity` by default. */
  readonly model?: Model;
  /** 60 by default. */
  readonly seconds?: number;
  /** Memory for the states that the search remembers. 512 by default. */
  readonly megabytes?: number;
}

function serialize(
  left: HistoryTransaction[],
  state: Map<string, unknown>,
  initial: unknown,
  strict: boolean,
): [string, boolean][] | undefined {
  if (left.length === 0) return [];
  for (const t of left) {
    const status = statusOf(t);
    if (
      left.some((u) =>
        u !== t && u.operations.at(-1)!.outcome && u.operations.at(-1)!.outcome !== "ok" &&
        u.operations.at(-1)!.responded! < t.operations[0].invoked
      )
    ) continue;
    const next = new Map(state);
    const legal = t.operations.every((op) => {
      if (op.kind === "write") next.set(op.object!, op.value);
      return op.kind !== "read" || op.value === undefined ||
        Object.is(op.value, next.has(op.object!) ? next.get(op.object!) : initial);
    });
    for (const commits of status === "pending" ? [false, true] : [status === "committed"]) {
      if (!legal && (commits || !strict)) continue;
      const rest = serialize(left.filter((u) => u !== t), commits ? next : state, initial, strict);
      if (rest) {
        return commits || !strict ? [[labelOf(t), commits && status === "pending"], ...rest] : rest;
      }
    }
  }
}

/** Decides whether a history satisfies a model. */
export function check(history: History, { model = "opacity" }: CheckOptions = {}): CheckResult {
  const times = model === "opacity"
    ? history.transactions.flatMap((t) => t.operations.flatMap((op) => op.responded ?? [])).sort((
      a,
      b,
    ) => a - b)
    : [];
  let order: [string, boolean][] | undefined;
  for (const at of [...times, Infinity]) {
    const prefix = history.transactions.map((t) => ({
      ...t,
      operations: t.operations.filter((op) => op.invoked <= at).map((op) =>
        (op.responded ?? 0) <= at ? op : {
          ...op,
          responded: undefined,
          outcome: undefined,
          value: op.kind === "read" ? undefined : op.value,
        }
      ),
    })).filter((t) => t.operations.length > 0);
    order = serialize(prefix, new Map(), history.initial, model === "strict-serializability");
    if (!order) {
      return {
        model,
        verdict: "violated",
        core: prefix.map(labelOf),
        reason: "No order of the transactions makes every read legal.",
      };
    }
  }
  return {
    model,
    verdict: "holds",
    serialization: order!.map(([label]) => label),
    assumedCommitted: order!.filter(([, assumed]) => assumed).map(([label]) => label),
  };
}
