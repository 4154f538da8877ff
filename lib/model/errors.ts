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

/** Refuses a misspelt option, which would otherwise get an answer to a different question. */
export function requireOptions(of: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new InputError(`${of} takes an object with any of ${known.join(", ")}`);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new InputError(`${of} has no option "${unknown}"; it takes ${known.join(", ")}`);
}

export function requireArray(what: string, value: unknown): void {
  if (!Array.isArray(value)) throw new InputError(`${what} must be an array`);
}
