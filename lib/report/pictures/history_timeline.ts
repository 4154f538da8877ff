import { showValue } from "../../history/explain/words.ts";
import {
  type History,
  type HistoryOperation,
  type HistoryTransaction,
  labelOf,
} from "../../history/history.ts";
import type { CheckResult } from "../../history/result.ts";
import { shorten } from "./lettering.ts";
import { intervalOf, omissionOf, type Step, type Timeline, windowAround } from "./timeline.ts";

const MOST_NAME = 80;

/** An invocation or a response, before it is known to be worth drawing. */
interface Moment {
  readonly time: number;
  /** Among events at one time, beginnings come first and ends last, so that the two overlap. */
  readonly rank: number;
  readonly role: "invoke" | "respond";
  readonly transaction: HistoryTransaction;
  readonly operation: HistoryOperation;
}

function momentsOf(transaction: HistoryTransaction): Moment[] {
  const { operations } = transaction;
  return operations.flatMap((operation, i): Moment[] => {
    const [own, { invoked, responded }] = [{ transaction, operation }, operation];
    const invocation = { ...own, role: "invoke" as const, time: invoked, rank: i === 0 ? 0 : 1 };
    if (responded === undefined) return [invocation];
    const rank = i === operations.length - 1 ? 2 : 1;
    return [invocation, { ...own, role: "respond", time: responded, rank }];
  });
}

function describe({ role, transaction, operation }: Moment): string {
  const { kind, object = "", value, outcome } = operation;
  const shown = value === undefined ? "?" : shorten(showValue(value), MOST_NAME);
  const call = `${kind}(${shorten(object, MOST_NAME)}${kind === "write" ? `,${shown}` : ""})`;
  const result = kind === "read" && outcome === "ok" ? shown : outcome;
  const place = transaction.line === undefined ? "" : ` (from line ${transaction.line})`;
  return `${labelOf(transaction)} ${call}${role === "respond" ? ` → ${result}` : ""}${place}`;
}

function commitsOf({ role, transaction, operation }: Moment): [string, string][] {
  if (role !== "respond" || operation.outcome !== "commit") return [];
  return transaction.operations.flatMap(({ kind, object, value }) =>
    kind === "write" ? [[object!, showValue(value ?? null)] as [string, string]] : []
  );
}

/** The transactions that begin nearest to the one at `focus`, as many as `mostSteps` allows. */
function nearest(all: HistoryTransaction[], focus: number, mostSteps: number): [number, number] {
  let [from, to] = [focus, focus];
  for (let room = mostSteps; from > 0 || to < all.length;) {
    const isLater = to < all.length && (from === 0 || to - focus <= focus - from);
    room -= 2 * all[isLater ? to : from - 1].operations.length;
    if (room < 0 && to > from) break;
    if (isLater) to++;
    else from--;
  }
  return [from, to];
}

/** The timeline of a history, cut to `mostSteps` around the violation or else from the start. */
export function historyTimeline(
  history: History,
  result: CheckResult,
  mostSteps: number,
): Timeline {
  const violation = result.verdict === "violated" ? result : undefined;
  const core = new Set(violation?.core);
  const isCore = (transaction: HistoryTransaction): boolean => core.has(labelOf(transaction));
  const all = history.transactions
    .toSorted((a, b) => a.operations[0].invoked - b.operations[0].invoked);
  const kept = nearest(all, Math.max(0, all.findLastIndex(isCore)), mostSteps);
  const moments = all.slice(...kept).flatMap(momentsOf)
    .sort((a, b) => a.time - b.time || a.rank - b.rank);
  // A history goes wrong at a read: the last one of the core, in the prefix that has no order.
  const focus = Math.max(
    0,
    moments.findLastIndex(({ transaction, operation, time }) =>
      operation.kind === "read" && time <= (violation?.at ?? Infinity) && isCore(transaction)
    ),
  );
  const [from, to] = windowAround(focus, moments.length, mostSteps);

  const intervals = new Map<HistoryOperation, Step["interval"]>();
  const initial = new Map<string, string>();
  const steps = moments.slice(from, to).map((moment): Step => {
    const { transaction, operation, role } = moment;
    const interval = intervals.get(operation) ??
      intervalOf(transaction.id, operation, isCore(transaction));
    intervals.set(operation, interval);
    if (operation.object !== undefined) {
      // What was committed before the window is not in the picture.
      initial.set(operation.object, kept[0] + from > 0 ? "?" : showValue(history.initial));
    }
    const { process } = transaction;
    return { process, interval, role, text: describe(moment), accesses: commitsOf(moment) };
  });
  const omissions = [
    omissionOf("transactions", kept, all.length),
    omissionOf("steps", [from, to], moments.length),
  ];
  return {
    of: "history",
    steps,
    skipped: from,
    omission: omissions.filter(Boolean).join(" ") || undefined,
    poised: [],
    initial,
    focus: Math.min(focus - from, steps.length - 1),
    cycle: violation?.cycle ?? [],
  };
}
