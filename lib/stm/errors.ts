import { InputError } from "../model/errors.ts";

/**
 * - `full`: a heap, queue or map has no room, or the heap has no free thread slot.
 * - `value`: a value or an index does not fit.
 * - `timeout`: the transaction did not commit in time.
 * - `misuse`: a bad argument, an async body, or a `tx` outside its transaction.
 * - `after-commit`: the transaction committed, and then one of its actions threw.
 */
export type StmErrorCode = "full" | "value" | "timeout" | "misuse" | "after-commit";

/** What the STM library throws. Except with `after-commit`, the failed call changed nothing. */
export class StmError extends InputError {
  override name = "StmError";
  readonly code: StmErrorCode;

  constructor(code: StmErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** A short rendering of any value, for a message. */
export function show(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value) return Array.isArray(value) ? "an array" : "an object";
  const text = typeof value === "bigint" ? `${value}n` : String(value);
  const short = text.length > 40 ? `${text.slice(0, 40)}...` : text;
  return typeof value === "string" ? JSON.stringify(short) : short;
}

/** Refuses anything but a whole number in `least..most`. */
export function requireCount(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new StmError(
    "misuse",
    `${what} must be a whole number from ${least} to ${most}, not ${show(value)}`,
  );
}

export function requireFunction(what: string, value: unknown): void {
  if (typeof value === "function") return;
  throw new StmError("misuse", `${what} must be a function, not ${show(value)}`);
}

/** Refuses a misspelt option, which would otherwise be ignored in silence. */
export function requireOptions(of: string, options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new StmError("misuse", `the options of ${of} must be an object, not ${show(options)}`);
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    throw new StmError("misuse", `${of} has no option "${key}"; it takes ${known.join(", ")}`);
  }
}
