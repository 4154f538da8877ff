/**
 * A straw man: Algorithm 2 whose reader takes a live owner's old value without aborting it. It
 * claims all four properties that Theorem 2 says no TM can combine, and it is strict
 * serializability that gives way. So that its reads are truly invisible, a read-only transaction
 * commits without a CAS on its own status.
 */
import type { Tm } from "../../lib/model/tm.ts";
import { OfRwProcess } from "../of_rw.ts";
import {
  COMMITTED,
  NVAL,
  OVAL,
  OWNER,
  OWNERSHIP_OBJECTS,
  type OwnershipName,
} from "../ownership.ts";

class OfInvisibleProcess extends OfRwProcess {
  override tryCommit(): boolean {
    return this.isOwner ? super.tryCommit() : this.validate();
  }

  protected override valueToRead(): number {
    const status = this.memory.read(this.status.at(this.triple[OWNER]));
    return this.triple[status === COMMITTED ? NVAL : OVAL];
  }
}

export const ofInvisible: Tm<OwnershipName> = {
  name: "of-invisible",
  summary: "a straw man: Algorithm 2 whose readers never abort an owner",
  claims: ["strict-serializability", "obstruction-freedom", "invisible-reads", "weak-dap"],
  faulty: true,
  baseObjects: OWNERSHIP_OBJECTS,
  create: (context) => new OfInvisibleProcess(context),
};
