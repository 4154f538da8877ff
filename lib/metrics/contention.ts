/** Contention and step contention (Section 2). */
import {
  type Event,
  isNontrivial,
  type PoisedEvent,
  type PoisedPrimitive,
} from "../model/event.ts";

/** Two events of different transactions on one base object, at least one of them nontrivial. */
export type Contention = readonly [PoisedPrimitive, PoisedPrimitive];

/** Whether two events contend on a base object. */
export function contend(a: PoisedEvent, b: PoisedEvent): boolean {
  return a.kind === "primitive" && b.kind === "primitive" && a.object === b.object &&
    (isNontrivial(a) || isNontrivial(b));
}

/**
 * The first contention of each pair of transactions. Given an execution's `poised` in place of its
 * `events`, these are the pairs that contend concurrently.
 */
export function contentions(events: readonly PoisedEvent[]): Contention[] {
  const found = new Map<string, Contention>();
  /** For each base object and transaction: a nontrivial event if it has one, or else any. */
  const accesses = new Map<string, Map<number, PoisedPrimitive>>();
  for (const event of events) {
    if (event.kind !== "primitive") continue;
    const earlier = accesses.get(event.object) ?? new Map<number, PoisedPrimitive>();
    accesses.set(event.object, earlier);
    for (const [other, access] of earlier) {
      if (other === event.transaction || !contend(access, event)) continue;
      const pair = `${Math.min(other, event.transaction)} ${Math.max(other, event.transaction)}`;
      if (!found.has(pair)) found.set(pair, [access, event]);
    }
    const own = earlier.get(event.transaction);
    if (!own || !isNontrivial(own)) earlier.set(event.transaction, event);
  }
  return [...found.values()];
}

/** Whether the events of a transaction are contiguous. */
export function isStepContentionFree(events: readonly Event[], transaction: number): boolean {
  const isOwn = (event: Event): boolean => event.transaction === transaction;
  return events.slice(events.findIndex(isOwn), events.findLastIndex(isOwn) + 1).every(isOwn);
}

/** Whether the events of the t-operation that is invoked at index `invoked` are contiguous. */
export function isOperationStepContentionFree(events: readonly Event[], invoked: number): boolean {
  const { transaction } = events[invoked];
  const rest = events.slice(invoked);
  const end = rest.findIndex((e) => e.transaction === transaction && e.kind === "respond");
  return isStepContentionFree(end < 0 ? rest : rest.slice(0, end + 1), transaction);
}
