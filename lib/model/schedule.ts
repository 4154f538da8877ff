import { Scanner } from "./syntax.ts";

/** Consecutive steps of one process. Every event is a step: invocation, primitive or response. */
export interface Turn {
  readonly process: number;
  readonly steps: number;
}

/** Who takes each step. A turn ends early when its process finishes or blocks. */
export type Schedule = readonly Turn[];

/** The most events that one execution holds. */
export const MAX_STEPS = 2_000_000;

/** Parses `1x4 2 3x2` for a program of so many processes. */
export function parseSchedule(text: string, processes: number): Schedule {
  const scanner = new Scanner("schedule", text);
  const turns: Turn[] = [];
  while (!scanner.done) {
    const at = scanner.at;
    const process = Number(scanner.expect(/\d+/y, "a process number, as in 1x4 2 3x2"));
    if (process < 1 || process > processes) {
      scanner.fail(`there is no process ${process}: the program has 1 to ${processes}`, at);
    }
    let steps = 1;
    if (scanner.accept(/[x×*]/iy)) {
      const countAt = scanner.at;
      steps = Number(scanner.expect(/\d+/y, "a number of steps"));
      if (steps < 1 || steps > MAX_STEPS) {
        scanner.fail(`a turn has 1 to ${MAX_STEPS} steps`, countAt);
      }
    }
    turns.push({ process, steps });
    scanner.accept(/,/y);
  }
  return turns;
}

/** The inverse of {@linkcode parseSchedule}. */
export function formatSchedule(schedule: Schedule): string {
  return schedule.map(({ process, steps }) => steps === 1 ? `${process}` : `${process}x${steps}`)
    .join(" ");
}
