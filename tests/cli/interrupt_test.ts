import assert from "node:assert/strict";
import { ROOT } from "../run_cli.ts";

function start(...args) {
  const options = {
    args: ["run", "-A", `${ROOT}cli.ts`, ...args],
    stdout: "piped",
    stderr: "piped",
  };
  return new Deno.Command(Deno.execPath(), options).spawn();
}

Deno.test("Ctrl-C ends a command at work, and leaves an old file as it was", async () => {
  const folder = await Deno.makeTempDir();
  const [tm, saved] = [`${folder}/tm.ts`, `${folder}/run.jsonl`];
  await Deno.writeTextFile(saved, "old");
  await Deno.writeTextFile(
    tm,
    `export { fstm as default } from "${new URL(
      "../../tms/fstm.ts",
      import.meta.url,
    )}"; console.log("loaded");`,
  );
  const child = start(
    "verify",
    "--tm",
    tm,
    "--operations",
    "6",
    "--property",
    "all",
    "--save",
    saved,
  );
  const output = child.stdout.getReader();
  await output.read();
  child.kill("SIGINT");
  assert.equal((await child.status).signal, "SIGINT");
  await Promise.all([output.cancel(), child.stderr.cancel()]);
  assert.deepEqual([...Deno.readDirSync(folder)].map((file) => file.name).sort(), [
    "run.jsonl",
    "tm.ts",
  ]);
  assert.equal(await Deno.readTextFile(saved), "old");
  await Deno.remove(folder, { recursive: true });
});

Deno.test("a closed pipe ends the output quietly", async () => {
  const child = start("raw", "--tm", "of-rw", "--n", "60", "--engine", "sim", "--trace");
  await child.stdout.cancel();
  assert.deepEqual([await new Response(child.stderr).text(), (await child.status).code], ["", 0]);
});
