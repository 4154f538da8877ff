import assert from "node:assert/strict";
import { ROOT } from "../run_cli.ts";

async function outputOf(example) {
  const { code, stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "--allow-read", `${ROOT}examples/${example}.ts`],
    env: { NO_COLOR: "1" },
  }).output();
  assert.equal(code, 0);
  return new TextDecoder().decode(stdout);
}

Deno.test("the bank example waits for its workers, and ends by itself", async () => {
  assert.equal(await outputOf("bank"), "[ 0, 20000 ]\n");
});

Deno.test("the jobs example prints what its comments say", async () => {
  assert.equal(
    await outputOf("jobs"),
    'first starts "renew the certificate"\nsecond starts "rotate the logs"\nno more jobs\n',
  );
});
