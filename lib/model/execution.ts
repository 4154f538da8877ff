import type { Event, PoisedEvent } from "./event.ts";
import type { Program } from "./program.ts";
import type { Schedule } from "./schedule.ts";
import type { Notation } from "./tm.ts";

/** A finite execution from the initial configuration, as both stepping engines record it. */
export interface Execution {
  /** The TM's name, or the path that it was loaded from. */
  readonly tm: string;
  readonly program: Program;
  /** Every t-object, in the order of the indices that the TM saw. */
  readonly objects: readonly string[];
  readonly events: readonly Event[];
  /** The next event of each process that has not finished its program. */
  readonly poised: readonly PoisedEvent[];
  /** The processes whose poised event is a `wait` that is not enabled. */
  readonly blocked: readonly number[];
  /** How to show the values of each family of base objects, by family name. */
  readonly notation: Readonly<Record<string, Notation>>;
}

/** The schedule that replays these events. */
export function scheduleOf(events: readonly { readonly process: number }[]): Schedule {
  const turns: { process: number; steps: number }[] = [];
  for (const { process } of events) {
    const last = turns.at(-1);
    if (last?.process === process) last.steps++;
    else turns.push({ process, steps: 1 });
  }
  return turns;
}
