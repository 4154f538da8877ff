import { throws } from "node:assert/strict";
import { parseHistory } from "../../lib/history/parse.ts";

export function fixture(name) {
  const url = new URL(`../fixtures/history/${name}`, import.meta.url);
  return Deno.readTextFileSync(url).replaceAll("\r\n", "\n");
}

export function refuses(input, message) {
  throws(() => parseHistory(input), { name: "InputError", message });
}

/** A history without its line numbers. */
export function contentOf({ initial, transactions }) {
  return { initial, transactions: transactions.map((each) => ({ ...each, line: undefined })) };
}
