import type { Witness } from "../verify/witness.ts";

/** An execution with what is worth seeing in it. Columns and pictures both draw from this. */
export interface Exhibit extends Partial<Witness> {
  readonly title: string;
  readonly execution: Witness["execution"];
}
