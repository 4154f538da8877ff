/** Bad input or usage. The message names the cause and the place, and is fit to show a user. */
export class InputError extends Error {
  override name = "InputError";
}

/** The message of anything thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Refuses anything but a whole number in `least..most`. `what` names the argument. */
export function requireInteger(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`${what} must be a whole number from ${least} to ${most}, not ${value}`);
}
