/** Expensive synchronization (Section 4.3): RAW and AWAR patterns. */
import type { Primitive } from "../model/event.ts";

/** The pattern that an event completes. */
export type Pattern = "RAW" | "AWAR";

/** A plain write that no RAW has used yet, and the base objects that have been written since. */
export type OpenWrite = readonly string[] | undefined;

/**
 * Follows one transaction across one primitive. An AWAR is a fetch-and-add or a CAS that succeeds:
 * a failed one does not write. A RAW is a plain write and then a read of a base object that the
 * transaction has not written in between; a CAS orders memory by itself, so it is neither half.
 * Taking each RAW at its earliest read gives the most that do not overlap.
 */
export function advance(
  open: OpenWrite,
  primitive: Primitive,
  object: string,
  didStore: boolean,
): [open: OpenWrite, completed?: Pattern] {
  if (primitive === "write") return [[object]];
  if (didStore) return [open && [...open, object], "AWAR"];
  const isRaw = primitive !== "cas" && open !== undefined && !open.includes(object);
  return isRaw ? [undefined, "RAW"] : [open];
}
