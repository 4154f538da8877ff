import { InputError } from "../model/errors.ts";
import { firstDifference } from "../model/event.ts";
import { read, type Transaction, write } from "../model/program.ts";
import { Simulation } from "./simulation.ts";
import type { System } from "./system.ts";

/**
 * Refuses a TM whose executions leak into each other, as they do through a module's variables. It
 * would agree with itself in one run and give counterexamples that replay nowhere else.
 */
export function requireIsolation(system: System): void {
  const [object] = system.objects;
  const runAlone = (transaction: Transaction): Simulation => {
    const simulation = new Simulation(system, [[transaction]]);
    simulation.runAlone(1);
    return simulation;
  };
  const before = runAlone([read(object)]).events;
  runAlone([write(object, 1)]);
  const after = runAlone([read(object)]).events;
  if (!firstDifference(before, after)) return;
  throw new InputError(
    `${system.label} is not deterministic: r(${object}) ran differently the second time from the ` +
      "initial configuration. A TM may use no clock, no random numbers and no state outside create().",
  );
}
