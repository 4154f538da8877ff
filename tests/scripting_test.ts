import assert from "node:assert/strict";
import * as lab from "../mod.ts";
import { naive } from "./tms/unseen.ts";

Deno.test("a script's misspelt or misshapen option is refused, not ignored", async () => {
  const tm = await lab.loadTm("tl");
  const history = lab.parseHistory("r1(X)=0 c1");
  const cases = [
    [() => lab.verify(tm, { property: "opacity" }), /verify has no option "property"/],
    [() => lab.verify(tm, { properties: "opacity" }), /properties must be an array/],
    [() => lab.verify(tm, { bounds: { ops: 2 } }), /bounds has no option "ops"/],
    [() => lab.check(history, "strict-serializability"), /check takes an object/],
    [() => lab.parseHistory("c1", { init: 1 }), /no option "init"/],
    [() => lab.stalls(tm, 4, { readset: 2 }), /no option "readset"/],
    [() => lab.raw(tm, 4, "workers"), /raw takes an object/],
    [() => lab.invisible(tm, { n: 4 }), /no option "n"/],
    [() => lab.execute(tm, "r(X)", { steps: "1" }), /no option "steps"/],
    [() => lab.figureOne(tm, { n: 4 }), /n must be an array/],
    [() => lab.stalls("lp", 4), /loadTm/],
    [() => lab.formatTrace(lab.execute(tm, "r(X)")), /awaited/],
  ];
  for (const [call, message] of cases) {
    await assert.rejects(async () => await call(), { name: "InputError", message });
  }
});

Deno.test("a TM that keeps its values outside create is refused", async () => {
  for (const use of [lab.verify, (tm) => lab.stalls(tm, 3)]) {
    const values = new Map();
    const tm = naive(() => ({
      read: (x) => values.get(x) ?? 0,
      write: (x, v) => !!values.set(x, v),
    }));
    await assert.rejects(use(tm), /no state outside create/);
  }
});

Deno.test("the STM does not mistake a TM's missing return for an abort", () => {
  const stm = lab.createStm({ tm: naive(() => ({ tryCommit() {} })) });
  let runs = 0;
  assert.throws(
    () => stm.atomically(() => runs++, { timeout: 100 }),
    /tryCommit: it returned undefined/,
  );
  assert.equal(runs, 1);
});

Deno.test("an abort may be typed both as a response and as an item", () => {
  assert.deepEqual(lab.parseHistory("r1(X)->A a1"), lab.parseHistory("r1(X)->A"));
});
