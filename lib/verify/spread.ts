/** Spreads a sweep over workers. The outcome does not depend on how many there are. */
import { specifierOf } from "../engine/load_tm.ts";
import { askWorker } from "../engine/worker_jobs.ts";
import type { Tm } from "../model/tm.ts";
import type { SearchResult } from "./explore.ts";
import { type Batch, isSettled, Sweeper } from "./sweep.ts";

const BATCH = 32;

/** The result of each program, at its index. Programs that were not searched leave holes. */
export async function spread(
  tm: Tm,
  whole: Batch,
  jobs: number,
  onProgress?: (done: number, total: number) => void,
): Promise<(SearchResult | undefined)[]> {
  const { programs, options } = whole;
  const specifier = specifierOf(tm);
  const threads = specifier ? Math.min(jobs, Math.ceil(programs.length / BATCH)) : 1;
  const workers = Array.from(
    { length: threads > 1 ? threads : 0 },
    () => new Worker(new URL("./sweep_worker.ts", import.meta.url), { type: "module" }),
  );
  const results = programs.map((): SearchResult | undefined => undefined);
  let open = options.obligations;
  let [next, done] = [0, 0];

  // Batches go out in order, so a violation never stops the search of an earlier program.
  const serve = async (run: (batch: Batch) => SearchResult[] | Promise<SearchResult[]>) => {
    while (next < programs.length && !isSettled(open) && Date.now() <= options.deadline) {
      const first = next;
      next += BATCH;
      const found = await run({
        objects: whole.objects,
        programs: programs.slice(first, next),
        options: { ...options, obligations: open, among: options.obligations },
      });
      found.forEach((result, i) => {
        results[first + i] = result;
        open = open.filter((o) => !result.findings.some((finding) => finding.obligation === o));
      });
      onProgress?.(done += found.length, programs.length);
    }
  };

  try {
    if (workers.length === 0) {
      const sweeper = new Sweeper(tm);
      await serve((batch) => sweeper.sweep(batch));
    }
    const served = workers.map((worker) =>
      serve((batch) => askWorker(worker, { specifier, batch })).finally(() =>
        next = programs.length
      )
    );
    // After a failure the others finish their batches, so that no worker is ended in mid-run.
    await Promise.allSettled(served);
    await Promise.all(served);
  } finally {
    for (const worker of workers) worker.terminate();
  }
  return results;
}
