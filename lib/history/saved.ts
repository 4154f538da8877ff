/** Writes the project's own format: JSON Lines, a header and then one event a line. */
import { InputError } from "../model/errors.ts";
import type { Execution } from "../model/execution.ts";
import { formatProgram } from "../model/program.ts";
import { type History, type HistoryEvent, labelOf } from "./history.ts";
import { stringify } from "./formats/saved_fields.ts";

export const FORMAT = "tmlab-history";
export const VERSION = 1;

function formatLines(header: object, events: readonly object[]): string {
  const first = { format: FORMAT, version: VERSION, events: events.length, ...header };
  return [first, ...events].map((line) => `${stringify(line)}\n`).join("");
}

/** A whole execution, which `parseExecution` restores and `parseHistory` reads the history of. */
export function formatExecution(execution: Execution): string {
  const { tm, objects, notation, poised, blocked, events } = execution;
  const program = formatProgram(execution.program);
  return formatLines({ execution: { tm, program, objects, notation, poised, blocked } }, events);
}

/** A history's invocations and responses in order of time, which `parseHistory` restores. */
export function formatHistory(history: History): string {
  const timed: { time: number; rank: number; event: HistoryEvent }[] = [];
  for (const each of history.transactions) {
    const step = { process: each.process, transaction: each.id };
    let [now, rank] = [-Infinity, 0];
    const add = (time: number, event: HistoryEvent): void => {
      // Among events of one time, a start goes first and an end last, so a tie orders nothing.
      const ends = event.kind === "respond" && event.outcome !== "ok";
      rank = ends
        ? 2
        : event.kind === "respond" && event.operation === "read"
        ? 1
        : time === now
        ? rank
        : 0;
      timed.push({ time: now = time, rank, event });
    };
    for (const { kind: operation, object, value, invoked, responded, outcome } of each.operations) {
      const isRead = operation === "read";
      if (invoked < now || (isRead && (outcome === "ok") === (value === undefined))) {
        throw new InputError(
          `${
            labelOf(each)
          } cannot be saved: its t-operations overlap or lack a value, as Jepsen's do`,
        );
      }
      add(invoked, {
        kind: "invoke",
        ...step,
        operation,
        object,
        value: isRead ? undefined : value,
      });
      if (!outcome) now = Infinity;
      else {add(responded!, {
          kind: "respond",
          ...step,
          operation,
          object,
          outcome,
          value: isRead ? value : undefined,
        });}
    }
  }
  timed.sort((a, b) => a.time - b.time || a.rank - b.rank);
  return formatLines({ initial: history.initial }, timed.map(({ event }) => event));
}
