// Does a contention manager get DSTM round the paper's lower bounds?
// Run: deno run --allow-read --allow-env examples/experiment.ts
import { loadTm, raw, stalls, WorkerPool } from "../mod.ts";

const pool = new WorkerPool();
const rows = [];
for (const manager of ["aggressive", "polite", "karma", "timestamp"]) {
  const tm = await loadTm(`dstm-${manager}`);
  for (const n of [8, 16]) {
    const stalled = await stalls(tm, n, { pool });
    const { raws, awars, bound } = await raw(tm, n, { pool });
    rows.push({ manager, n, stalls: stalled.stalls, raws, awars, bound });
  }
}
pool.close();
console.table(rows);
