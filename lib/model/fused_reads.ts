/** The fused reads of `Memory`, spelt out for a memory that must see each read on its own. */
import type { Address, Memory } from "./tm.ts";

export function readGuarded(
  memory: Pick<Memory, "read">,
  object: Address,
  guard: Address,
  expected: number,
): number | null {
  const value = memory.read(object);
  return memory.read(guard) === expected ? value : null;
}

export function readVersioned(
  memory: Pick<Memory, "read">,
  object: Address,
  lock: Address,
  newest: number,
): number | null {
  const word = memory.read(lock);
  const value = readGuarded(memory, object, lock, word);
  return word % 2 === 0 && word <= newest ? value : null;
}
