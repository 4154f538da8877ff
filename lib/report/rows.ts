/** Results as the flat rows of `--format json` and `--format csv`. */
import type { FigureColumn } from "../../adversary/figure_one.ts";
import type { RawResult } from "../../adversary/raw.ts";
import type { StallsResult } from "../../adversary/stalls.ts";
import { eventCosts } from "../metrics/costs.ts";
import { describeEvent } from "../model/describe.ts";
import type { Execution } from "../model/execution.ts";
import type { Verdict } from "../verify/verify.ts";
import type { Witness } from "../verify/witness.ts";
import { replayOf } from "./replay.ts";

export function eventRows({ events, notation }: Execution): object[] {
  const costs = eventCosts(events);
  return events.map((event, i) => ({
    step: i + 1,
    ...event,
    event: describeEvent(notation, event),
    stalls: costs[i].stalls,
    raw: costs[i].pattern === "RAW",
    awar: costs[i].pattern === "AWAR",
  }));
}

export function stallsRow(result: StallsResult): object {
  const { tm, n, engine, stalls, outcome, isKStall, stages } = result;
  return { tm, n, engine, stalls, outcome, isKStall, baseObjects: stages.map((s) => s.object) };
}

export function rawRow(result: RawResult): object {
  const { tm, n, engine, reads, raws, awars, bound, outcome, poisedWriters } = result;
  return { tm, n, engine, reads, raws, awars, bound, outcome, poisedWriters };
}

export function witnessFields({ execution, reason, cycle }: Witness, property: string): object {
  return { reason, cycle, ...replayOf(execution, property) };
}

export function verdictRow(result: Verdict): object {
  const { tm, property, verdict, states, programs, bound, caveat, worst, witness } = result;
  return {
    ...{ tm, property, verdict, states, programs, bound, caveat },
    worstSteps: worst.steps,
    worstStalls: worst.stalls,
    worstRaws: worst.raws,
    worstAwars: worst.awars,
    ...(witness && witnessFields(witness, property)),
  };
}

/** `kind` tells the three sorts of row apart. */
export function figureRows(columns: readonly FigureColumn[]): object[] {
  return [
    ...columns.flatMap(({ tm, cells }) =>
      cells.map(({ row, verdict, bound, caveat, property, witness }) => ({
        kind: "cell",
        tm,
        row,
        verdict,
        searched: bound,
        caveat,
        property,
        ...(witness && witnessFields(witness, property!)),
      }))
    ),
    ...columns.flatMap((column) => column.stalls).map((r) => ({ kind: "stalls", ...stallsRow(r) })),
    ...columns.flatMap((column) => column.raw).map((r) => ({ kind: "raw", ...rawRow(r) })),
  ];
}
