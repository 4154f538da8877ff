/** Theorem 6: a read-only transaction that meets m writers, each stopped at its critical step. */
import {
  type Engine,
  ENGINE_OPTIONS,
  engineOf,
  type EngineOptions,
  record,
  replayable,
} from "../lib/engine/execute.ts";
import { System } from "../lib/engine/system.ts";
import { type OperationCost, operationCosts, total } from "../lib/metrics/costs.ts";
import { requireInteger, requireOptions } from "../lib/model/errors.ts";
import type { Event } from "../lib/model/event.ts";
import type { Execution } from "../lib/model/execution.ts";
import { read, write } from "../lib/model/program.ts";
import type { Tm } from "../lib/model/tm.ts";
import {
  NEW_VALUE,
  type Outcome,
  outcomeOf,
  probe,
  runToCriticalStep,
  startSimulation,
} from "./solo.ts";

/** The fewest and the most processes. Probing a TM that validates takes time cubic in n. */
export const RAW_N = [4, 512] as const;

/** What the read-only transaction paid. */
export interface RawResult {
  readonly tm: string;
  readonly n: number;
  readonly engine: Engine;
  /** The t-reads that it invoked: m = n-3, unless it aborted or blocked first. */
  readonly reads: number;
  /** Non-overlapping RAWs within its t-reads. */
  readonly raws: number;
  /** AWARs within its t-reads. */
  readonly awars: number;
  /** ⌈m/2⌉, which the theorem gives for opaque, RW DAP, obstruction-free TMs. */
  readonly bound: number;
  readonly outcome: Outcome;
  /** How many of the m writers had a critical step to stop at. */
  readonly poisedWriters: number;
  readonly execution: Execution;
}

function readsOf(events: readonly Event[], process: number): OperationCost[] {
  return operationCosts(events).filter((op) => op.process === process && op.operation === "read");
}

/** Builds ρ_1 … ρ_m · δ_m with n processes. */
export async function raw(tm: Tm, n: number, options: EngineOptions = {}): Promise<RawResult> {
  requireOptions("raw", options, ENGINE_OPTIONS);
  requireInteger("n", n, ...RAW_N);
  const engine = engineOf(options, n);
  const m = n - 3;
  const named = (letter: string): string[] => Array.from({ length: m }, (_, j) => letter + (j + 1));
  const [xs, zs] = [named("X"), named("Z")];
  const simulation = startSimulation(new System(tm, n, [...xs, ...zs]));
  const reads = xs.map(read);
  const readers = [n, n - 1];

  let poisedWriters = 0;
  for (let j = 1; j <= m; j++) {
    // The proof's reader reads X_1 … X_j. Where a lock stops it on the way, it asks for X_j alone.
    const sees = (reader: number): boolean =>
      (probe(simulation, reader, reads.slice(0, j)) ??
        probe(simulation, reader, [reads[j - 1]])) ===
        NEW_VALUE;
    const transaction = [read(zs[j - 1]), write(xs[j - 1], NEW_VALUE)];
    if (runToCriticalStep(simulation, j, transaction, () => readers.some(sees))) poisedWriters++;
  }

  // The proof shows that one of the two readers pays, without saying which.
  const runReader = (reader: number): number => {
    simulation.assign(reader, reads);
    simulation.runAlone(reader);
    const { raws, awars } = total(readsOf(simulation.events, reader));
    return raws + awars;
  };
  const [last, other] = readers.map((reader) => simulation.fork(() => runReader(reader)));
  const reader = last >= other ? n : n - 1;
  runReader(reader);

  const execution = await record(tm, replayable(simulation), options);
  const performed = readsOf(execution.events, reader);
  const { raws, awars } = total(performed);
  return {
    tm: execution.tm,
    n,
    engine,
    reads: performed.length,
    raws,
    awars,
    bound: Math.ceil(m / 2),
    outcome: outcomeOf(execution.events, reader),
    poisedWriters,
    execution,
  };
}
