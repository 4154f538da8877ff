import { describeNumber } from "../../model/describe.ts";
import { type HistoryValue, labelOf } from "../history.ts";
import type { Ledger } from "../search/ledger.ts";

const MOST_NAMED = 8;
const MOST_CHARACTERS = 60;

export function showValue(value: HistoryValue): string {
  if (typeof value === "number") return describeNumber(value);
  if (typeof value !== "string") return String(value ?? "nil");
  const short = value.length > MOST_CHARACTERS ? `${value.slice(0, MOST_CHARACTERS)}…` : value;
  return /^:\S+$|^-?\d+N$/.test(short) ? short : JSON.stringify(short);
}

/** `a`, `a and b`, `a, b and c`, and past a few, how many more. */
export function listed(items: readonly string[], word: "and" | "or" = "and"): string {
  const shown = items.length > MOST_NAMED + 1
    ? [...items.slice(0, MOST_NAMED), `${items.length - MOST_NAMED} more`]
    : items;
  return shown.length < 2
    ? shown.join("")
    : `${shown.slice(0, -1).join(", ")} ${word} ${shown.at(-1)}`;
}

/** Names for a ledger's numbers. */
export class Words {
  readonly #ledger: Ledger;

  constructor(ledger: Ledger) {
    this.#ledger = ledger;
  }

  readonly label = (t: number): string => labelOf(this.#ledger.transactions[t]);

  object(version: number): string {
    return this.#ledger.names[this.#ledger.objectOf[version]];
  }

  /** `X = 1` */
  version(version: number): string {
    return `${this.object(version)} = ${showValue(this.#ledger.values[version])}`;
  }

  /** `T1 reads X = 1` */
  read(read: number): string {
    const { readOwner, readVersion, conditions } = this.#ledger;
    const verb = conditions.has(read) ? "commits only if it reads" : "reads";
    return `${this.label(readOwner[read])} ${verb} ${this.version(readVersion[read])}`;
  }
}
