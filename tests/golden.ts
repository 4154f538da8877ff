import assert from "node:assert/strict";

/** Compares with tests/golden/NAME. `deno task test -- --update` rewrites the files. */
export function assertGolden(name, text) {
  const file = new URL(`golden/${name}`, import.meta.url);
  if (Deno.args.includes("--update")) Deno.writeTextFileSync(file, text);
  assert.equal(text, Deno.readTextFileSync(file));
}
