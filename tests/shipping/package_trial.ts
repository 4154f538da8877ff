import assert from "node:assert/strict";
import { ROOT } from "../run_cli.ts";
import { assertDemo, attempt, DEMO, shell, usersTm, withScratch } from "./scratch.ts";

const SOURCES = {
  "npm pack": async (checkout) =>
    `${checkout}/${(await shell("npm pack --silent", checkout)).trim().split("\n").at(-1)}`,
  "npm install git+file://": (checkout) => `git+file://${checkout}`,
};

const EXPERIMENT = `
import { loadTm, stalls, type StallsResult } from "tmlab";
const result: StallsResult = await stalls(await loadTm("./my_tm.ts"), 6, { engine: "workers" });
console.log(JSON.stringify(result.stalls));`;

const MANAGER = `
import { dstmWith } from "tmlab";
export default dstmWith({ name: "mine", keeps: [], create: () => ({ shouldAbort: () => true }) });`;

const MISTYPED = `
import { createStm, types } from "tmlab/stm";
const stm = createStm();
const cells = stm.array(types.number, 1);
stm.atomically((tx) => cells.set(tx, 0, "one"));`;

for (const [name, sourceOf] of Object.entries(SOURCES)) {
  Deno.test(`${name} gives the command, typed imports and the STM under Node`, () =>
    withScratch(async ({ checkout, empty }) => {
      const files = {
        "package.json": '{ "type": "module" }',
        "my_tm.ts": usersTm(),
        "experiment.ts": EXPERIMENT,
        "manager.ts": MANAGER,
        "mistyped.ts": MISTYPED,
        "threads.mjs": Deno.readTextFileSync(`${ROOT}tests/shipping/threads.mjs`),
      };
      for (const [file, text] of Object.entries(files)) {
        Deno.writeTextFileSync(`${empty}/${file}`, text);
      }
      await shell(`npm install --prefer-offline "${await sourceOf(checkout)}"`, empty);
      await Deno.remove(checkout, { recursive: true });
      const run = (script) => shell(`PATH="$PWD/node_modules/.bin:$PATH"; ${script}`, empty);

      assertDemo(await run(`tmlab ${DEMO}`));
      await run("tmlab verify --tm ./my_tm.ts,./manager.ts --operations 2");
      await run("deno check my_tm.ts experiment.ts manager.ts");
      const mistyped = await attempt("node_modules/.bin/deno check mistyped.ts", empty);
      assert.match(mistyped.stderr, /'string' is not assignable to parameter of type 'number'/);
      assert.equal(await run("deno run --allow-read --allow-env experiment.ts"), "5\n");
      assert.equal(
        await run("node threads.mjs"),
        "tl2 0,4000\nnorec 0,4000\nlp 0,4000\nof-rw 0,4000\nof-weak 0,4000\n",
      );
    }));
}
