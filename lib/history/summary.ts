/** A result as text for people: the verdict first, and the detail after. */
import { listed, showValue } from "./explain/words.ts";
import {
  type History,
  type HistoryOperation,
  type HistoryTransaction,
  labelOf,
  statusOf,
} from "./history.ts";
import type { CheckResult } from "./result.ts";

const MOST_ROWS = 24;
const MOST_OPERATIONS = 12;

function firstFew(items: readonly string[], most: number): string[] {
  if (items.length <= most) return [...items];
  return [...items.slice(0, most), `… ${(items.length - most).toLocaleString("en-US")} more`];
}

function showAccess({ kind, object, value }: HistoryOperation): string {
  return `${kind[0]}(${object})${value === undefined ? "" : `=${showValue(value)}`}`;
}

function rowOf(transaction: HistoryTransaction): string[] {
  const { process, line, operations } = transaction;
  const accesses = operations.filter(({ kind }) => kind !== "tryCommit").map(showAccess);
  return [
    labelOf(transaction),
    `process ${process}`,
    ...line === undefined ? [] : [`line ${line}`],
    statusOf(transaction),
    firstFew(accesses, MOST_OPERATIONS).join(" "),
  ];
}

function columns(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, i) => widths[i] = Math.max(widths[i] ?? 0, cell.length));
  }
  const lines = rows.map((row) =>
    row.map((cell, i) => i < row.length - 1 ? cell.padEnd(widths[i]) : cell).join("  ")
  );
  return firstFew(lines, MOST_ROWS).map((line) => `  ${line}`.trimEnd());
}

function detailOf({ transactions }: History, result: CheckResult): string[] {
  if (result.verdict === "undecided") {
    return [`${result.reason} A larger --timeout or --memory may decide it.`];
  }
  if (result.verdict === "holds") {
    const { serialization, assumedCommitted } = result;
    const rest = serialization.length > MOST_ROWS ? " (--format json has them all)" : "";
    return [
      `Serialization: ${
        firstFew(serialization, MOST_ROWS).join(" ") || "empty, since nothing commits"
      }${rest}`,
      ...assumedCommitted.length > 0
        ? [`Pending, and taken as committed: ${listed(assumedCommitted)}`]
        : [],
    ];
  }
  const core = new Set(result.core);
  const edges = result.cycle?.map((
    { from, to, kind, explanation },
  ) => [`${from} → ${to}`, kind, explanation]);
  return [
    result.reason,
    ...edges ? ["", "Cycle:", ...columns(edges)] : [],
    "",
    "Core:",
    ...columns(transactions.filter((each) => core.has(labelOf(each))).map(rowOf)),
  ];
}

export function summarize(history: History, result: CheckResult): string {
  const { length } = history.transactions;
  const size = `${length.toLocaleString("en-US")} ${length === 1 ? "transaction" : "transactions"}`;
  return [`${result.model}: ${result.verdict} (${size})`, ...detailOf(history, result)].join("\n");
}
