import type { CycleEdge } from "../history/result.ts";
import type { Execution } from "../model/execution.ts";

/** What is wrong with an execution. */
export interface Violation {
  readonly reason: string;
  /** Indices of the events that prove it. */
  readonly marked: readonly number[];
  /** Why the history has no serialization, where a cycle says it. */
  readonly cycle?: readonly CycleEdge[];
}

/** A violation with the execution that shows it. */
export interface Witness extends Violation {
  readonly execution: Execution;
}
