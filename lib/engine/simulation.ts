/**
 * The simulator: one thread, deterministic, forkable. A process is a function of the responses it
 * has had, so it is paused by unwinding and resumed by replaying its events.
 */
import { describeOperation } from "../model/describe.ts";
import { InputError } from "../model/errors.ts";
import {
  applied,
  endsTransaction,
  type Event,
  type Invocation,
  isEnabled,
  type PoisedEvent,
  responseTo,
  sameRequest,
  stateAfter,
  type Value,
} from "../model/event.ts";
import type { Execution } from "../model/execution.ts";
import type { Program, Transaction } from "../model/program.ts";
import { MAX_STEPS, type Schedule } from "../model/schedule.ts";
import { notDeterministic, runProcess } from "./run_process.ts";
import type { BaseObject, System } from "./system.ts";

/** A t-operation that, running alone, comes back to one base object this often is spinning. */
export const SPIN_LIMIT = 1000;
/** Short t-operations, which is nearly all of them, are not watched for spinning. */
const UNWATCHED_STEPS = 100;
const MAX_OPERATION_STEPS = 500_000;

/** Why a run ended. `blocked` is a `wait` that is not enabled, or spinning. */
export type Halt = "stopped" | "finished" | "blocked";

/** Decides whether a process stops before the event that it is poised to apply. */
export type StopBefore = (poised: PoisedEvent) => boolean;

export class Simulation {
  readonly system: System;
  readonly events: Event[] = [];
  /** Beside each event, its base object. With `before`, this is the undo log. */
  readonly #touched: (BaseObject | undefined)[] = [];
  readonly #values: (Value | undefined)[] = [];
  readonly #logs: Event[][];
  readonly #program: (readonly Transaction[])[];

  constructor(system: System, program: Program = []) {
    this.system = system;
    this.#logs = Array.from({ length: system.processes }, () => []);
    this.#program = this.#logs.map((_, i) => program[i] ?? []);
  }

  /** Gives a process that has taken no step its transactions. */
  assign(process: number, ...transactions: Transaction[]): void {
    this.#program[process - 1] = transactions;
  }

  /** The events of one process. */
  eventsOf(process: number): readonly Event[] {
    return this.#logs[process - 1];
  }

  /** Takes up to `steps` steps of a process. */
  step(process: number, steps: number = 1): Halt {
    return this.#run(process, () => steps-- <= 0);
  }

  follow(schedule: Schedule): void {
    for (const { process, steps } of schedule) this.step(process, steps);
  }

  /** Runs a process alone until it finishes, blocks, or `stop` says so. */
  runAlone(process: number, stop?: StopBefore): Halt {
    let steps = 0;
    let visits: Map<string, number> | undefined;
    let spinsOn: string | undefined;
    let start = this.events.length;
    const halt = this.#run(process, (poised) => {
      if (stop?.(poised)) return true;
      if (poised.kind !== "primitive") {
        [steps, visits, start] = [0, undefined, this.events.length];
      } else if (++steps > UNWATCHED_STEPS) {
        if (steps > MAX_OPERATION_STEPS) throw this.neverReturns(process);
        const count = ((visits ??= new Map()).get(poised.object) ?? 0) + 1;
        visits.set(poised.object, count);
        if (count > SPIN_LIMIT) spinsOn = poised.object;
      }
      return spinsOn !== undefined;
    });
    if (spinsOn === undefined) return halt;
    // Keep two turns of the loop, which is enough to show it.
    let turns = 0;
    const isTurn = (event: Event): boolean => event.process === process && event.object === spinsOn;
    this.rewind(this.events.findIndex((event, i) => i >= start && isTurn(event) && ++turns > 2));
    return "blocked";
  }

  /** The next event of a process, unless it has finished. */
  poised(process: number): PoisedEvent | undefined {
    let next: PoisedEvent | undefined;
    this.#run(process, (poised) => (next = poised, true));
    return next;
  }

  /** Runs `experiment` on a fork of this execution, which is then thrown away. */
  fork<Result>(experiment: () => Result): Result {
    const length = this.events.length;
    try {
      return experiment();
    } finally {
      this.rewind(length);
    }
  }

  /** Goes back to the prefix with `length` events. */
  rewind(length: number): void {
    while (this.events.length > length) {
      const event = this.events.pop()!;
      const object = this.#touched.pop();
      this.#logs[event.process - 1].pop();
      if (event.kind === "primitive") this.#values[object!.id] = event.before;
    }
  }

  /** Whether a process has begun a transaction and not ended it. */
  isInTransaction(process: number): boolean {
    const last = this.eventsOf(process).at(-1);
    return last !== undefined && !endsTransaction(last);
  }

  /** The error for a t-operation that cannot end although nobody is in its way. */
  neverReturns(process: number): InputError {
    const invocation = this.eventsOf(process).findLast((e): e is Invocation => e.kind === "invoke");
    return new InputError(
      `${this.system.label} never returns from ${
        describeOperation(invocation!)
      }, even running alone`,
    );
  }

  /** The execution so far. Finding what is poised replays every process, which checks it too. */
  toExecution(): Execution {
    const { label, objects, notation } = this.system;
    const poised = this.#logs.flatMap((_, i) => this.poised(i + 1) ?? []);
    const blocked = poised
      .filter((next) => next.kind === "primitive" && next.primitive === "wait")
      .map(({ process }) => process)
      .filter((process) => this.fork(() => this.#takesNoStep(process)));
    const [program, events] = [[...this.#program], [...this.events]];
    return { tm: label, program, objects, events, poised, blocked, notation };
  }

  #takesNoStep(process: number): boolean {
    const length = this.events.length;
    this.step(process);
    return this.events.length === length;
  }

  #run(process: number, stop: StopBefore): Halt {
    const log = this.#logs[process - 1];
    const recorded = log.length;
    let replayed = 0;
    let halt: Halt = "stopped";
    const gate = (poised: PoisedEvent, object: BaseObject | undefined): Value | undefined => {
      if (replayed < recorded) {
        const past = log[replayed++];
        if (!sameRequest(past, poised)) throw notDeterministic(this.system, process, replayed);
        return past.kind === "primitive" ? responseTo(past, past.before) : 0;
      }
      if (stop(poised)) return undefined;
      if (poised.kind !== "primitive") return this.#record(poised, undefined), 0;
      // Growing one by one keeps the array dense.
      while (this.#values.length <= object!.id) this.#values.push(undefined);
      const before = this.#values[object!.id] ?? object!.initial;
      if (!isEnabled(poised, before)) return void (halt = "blocked");
      const after = stateAfter(poised, before);
      this.#values[object!.id] = after;
      this.#record(applied(poised, before, after), object);
      return responseTo(poised, before);
    };
    return runProcess(this.system, process, this.#program[process - 1], gate) ? "finished" : halt;
  }

  #record(event: Event, object: BaseObject | undefined): void {
    if (this.events.length === MAX_STEPS) {
      throw new InputError(`the execution of ${this.system.label} passed ${MAX_STEPS} events`);
    }
    this.events.push(event);
    this.#touched.push(object);
    this.#logs[event.process - 1].push(event);
  }
}
