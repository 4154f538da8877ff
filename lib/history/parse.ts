import type { Execution } from "../model/execution.ts";
import type { History, HistoryValue } from "./history.ts";
import { readSavedExecution, readSavedHistory } from "./saved_reader.ts";
import { type Input, reading } from "./source.ts";

/** How to read a history. */
export interface ParseOptions {
  /** The value of every t-object before the first write, in place of the format's own. */
  readonly initial?: HistoryValue;
  /** What error messages call the input. */
  readonly name?: string;
}

/** Reads a history in any of the formats. */
export function parseHistory(input: Input, { initial, name }: ParseOptions = {}): History {
  return reading(input, name, (source) => readSavedHistory(source, initial));
}

/** Restores what `formatExecution` saved. A file that holds only a history is refused. */
export function parseExecution(input: Input, { name }: Pick<ParseOptions, "name"> = {}): Execution {
  return reading(input, name, readSavedExecution);
}
