import assert from "node:assert/strict";
import { BUILT_IN_TMS, loadTm, PROPERTIES, verify } from "../../mod.ts";

/** The default bounds take too long for a test on the others; `deno task bench:lab` runs them. */
const SMALLER = [{ operations: 3 }, { operations: 4, processes: 2, transactions: 2 }];
const AT_DEFAULT_BOUNDS = ["lp", "of-rw", "of-weak"];

for (const tm of BUILT_IN_TMS.filter(({ faulty, name }) => !faulty && name !== "dstm")) {
  Deno.test(`${tm.name} keeps its claims`, async () => {
    for (const bounds of AT_DEFAULT_BOUNDS.includes(tm.name) ? [{}] : SMALLER) {
      const verdicts = await verify(tm, { bounds, jobs: 1 });
      assert.deepEqual(
        verdicts.map((v) => [v.property, v.verdict]),
        tm.claims.map((c) => [c, "holds"]),
      );
    }
  });
}

Deno.test("the verifier says no to each property on a TM that lacks it", async () => {
  const lacking = {
    "opacity": ["tl", "ennals", "fstm"],
    "strict-serializability": ["of-invisible"],
    "obstruction-freedom": ["lp", "norec", "fstm"],
    "progressiveness": ["of-weak"],
    "wait-freedom": ["norec", "ennals"],
    "invisible-reads": ["of-rw", "fstm"],
    "strict-dap": ["of-rw", "tl2"],
    "rw-dap": ["of-weak"],
    "weak-dap": ["tl2", "norec"],
    "read-write-only": ["of-rw", "tl2"],
  };
  for (const property of PROPERTIES) {
    for (const name of lacking[property]) {
      const [{ verdict }] = await verify(await loadTm(name), { properties: [property], jobs: 1 });
      assert.equal(verdict, "violated", `${name}, ${property}`);
    }
  }
});

Deno.test("the worst costs are those that can be built by hand", async () => {
  const worst = async (name, program) => (await verify(await loadTm(name), { program }))[0].worst;
  assert.deepEqual(await worst("of-rw", "w(X,1) | w(X,2) | r(X)"), {
    steps: 6,
    stalls: 2,
    raws: 0,
    awars: 3,
  });
  assert.deepEqual(await worst("lp", "r(Y) w(X,1) | r(X)"), {
    steps: 8,
    stalls: 1,
    raws: 2,
    awars: 0,
  });
});
