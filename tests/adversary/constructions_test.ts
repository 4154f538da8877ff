import assert from "node:assert/strict";
import {
  execute,
  figureOne,
  invisible,
  loadTm,
  raw,
  stalls,
  transactionCosts,
  WorkerPool,
} from "../../mod.ts";

Deno.test("an obstruction-free reader pays for every writer, which is above the bound", async () => {
  for (
    const [name, each] of [["of-rw", 1], ["of-weak", 2], ["dstm-aggressive", 1], ["dstm-polite", 1]]
  ) {
    for (const n of [4, 5, 20]) {
      const { reads, raws, awars, bound, outcome, poisedWriters } = await raw(
        await loadTm(name),
        n,
      );
      const m = n - 3;
      assert.deepEqual(
        { reads, raws, awars, bound, outcome, poisedWriters },
        {
          reads: m,
          raws: 0,
          awars: each * m,
          bound: Math.ceil(m / 2),
          outcome: "committed",
          poisedWriters: m,
        },
      );
    }
  }
});

Deno.test("no contention manager gets round the RAW/AWAR bound", async () => {
  for (const name of ["dstm-karma", "dstm-timestamp"]) {
    const { raws, awars, bound } = await raw(await loadTm(name), 20);
    assert(raws + awars >= bound, name);
  }
});

Deno.test("a lock-based reader pays with an abort or a wait", async () => {
  const outcomes = {
    lp: "aborted",
    tl: "aborted",
    tl2: "aborted",
    norec: "blocked",
    ennals: "blocked",
  };
  for (const [name, expected] of Object.entries(outcomes)) {
    const { raws, awars, outcome } = await raw(await loadTm(name), 12);
    assert.deepEqual([raws, awars, outcome], [0, 0, expected], name);
  }
});

Deno.test("each writer is stopped just before the event that would show its write", async () => {
  const poised = async (name) =>
    (await raw(await loadTm(name), 5)).execution.poised.map((e) => `${e.primitive} ${e.object}`);
  assert.deepEqual(await poised("of-rw"), ["cas status[T1]", "cas status[T2]"]);
  assert.deepEqual(await poised("lp"), ["write L[X1]", "write L[X2]"]);
});

Deno.test("lp's updater performs two RAWs if it reads another t-object, and else one", async () => {
  const raws = async (program) =>
    transactionCosts((await execute(await loadTm("lp"), program)).events)[0].raws;
  assert.equal(await raws("r(Z) w(X,1) w(Y,1) | -"), 2);
  assert.equal(await raws("r(X) w(X,1) w(Y,1) | -"), 1);
});

Deno.test("the straw man escapes no premise, and its last execution has the paper's cycle", async () => {
  const { strictlySerializable, escapes, parts } = await invisible(await loadTm("of-invisible"));
  assert.deepEqual([strictlySerializable, escapes], [false, []]);
  assert.deepEqual(parts.map((part) => part.violation !== undefined), [false, false, false, true]);
  const edges = parts[3].violation.cycle.map(({ from, to }) => `${from} ${to}`);
  assert.deepEqual(edges.sort(), ["T1 T4", "T3 T1", "T4 T3"]);
});

Deno.test("every sound TM escapes the impossibility by breaking a premise", async () => {
  const expected = {
    "of-rw": ["invisible-reads"],
    "of-weak": ["invisible-reads"],
    "dstm": ["invisible-reads"],
    "fstm": ["invisible-reads"],
    "lp": ["obstruction-freedom"],
    "tl": ["obstruction-freedom"],
    "ennals": ["obstruction-freedom"],
    "tl2": ["obstruction-freedom", "weak-dap"],
    "norec": ["obstruction-freedom", "weak-dap"],
  };
  for (const [name, premises] of Object.entries(expected)) {
    const { strictlySerializable, escapes } = await invisible(await loadTm(name));
    assert.deepEqual([strictlySerializable, escapes], [true, premises], name);
  }
  const [{ execution, marked }] = (await invisible(await loadTm("of-rw"))).evidence;
  const { transaction, primitive, object } = execution.events[marked[0]];
  assert.deepEqual([transaction, primitive, object], [1, "cas", "status[T4]"]);
});

Deno.test("the constructions give the same executions on workers", async () => {
  const pool = new WorkerPool();
  try {
    for (const name of ["lp", "of-rw", "of-weak", "dstm", "fstm", "ennals", "tl", "tl2", "norec"]) {
      const tm = await loadTm(name);
      for (const construct of [stalls, raw]) {
        assert.deepEqual(await construct(tm, 5, { pool }), {
          ...await construct(tm, 5),
          engine: "workers",
        });
      }
      assert.deepEqual(await invisible(tm, { pool }), await invisible(tm));
    }
  } finally {
    pool.close();
  }
});

Deno.test("Figure 1 needs an n that the RAW construction can use", async () => {
  await assert.rejects(figureOne(await loadTm("lp"), { n: [2, 3] }), /at least 4/);
});
