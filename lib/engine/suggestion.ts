import { closest, distance } from "fastest-levenshtein";

/** `Did you mean x? ` for the nearest of `names`, or nothing if none is near. */
export function suggestion(typed: string, names: readonly string[]): string {
  const wanted = typed.toLowerCase().slice(0, 100);
  const nearest = closest(wanted, [...names]);
  const isNear = distance(wanted, nearest) <= Math.max(2, nearest.length / 2);
  return isNear ? `Did you mean ${nearest}? ` : "";
}
