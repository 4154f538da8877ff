// Two queues, a map and a counter in one transaction, with orElse, afterCommit and a timeout.
import { afterCommit, createStm, orElse, StmError, type Tx, types } from "../lib/stm/mod.ts";

const stm = createStm();
const job = types.record({ id: types.bigint(), title: types.string(30) });
const urgent = stm.queue(job, 8);
const routine = stm.queue(job, 64);
const assignees = stm.map(types.bigint(), types.string(16), 100);
const started = stm.variable(types.number);

function startNext(tx: Tx, assignee: string): void {
  const { id, title } = orElse(tx, (tx) => urgent.take(tx), (tx) => routine.take(tx));
  assignees.set(tx, id, assignee);
  started.update(tx, (count) => count + 1);
  afterCommit(tx, () => console.log(`${assignee} starts "${title}"`));
}

// This waits, without blocking the event loop, until either queue has a job.
const waiting = stm.atomicallyAsync((tx) => startNext(tx, "first"));
stm.atomically((tx) => {
  routine.put(tx, { id: 1n, title: "rotate the logs" });
  urgent.put(tx, { id: 2n, title: "renew the certificate" });
});
await waiting; // first starts "renew the certificate"
stm.atomically((tx) => startNext(tx, "second")); // second starts "rotate the logs"

try {
  stm.atomically((tx) => startNext(tx, "third"), { timeout: 10 });
} catch (error) {
  if (!(error instanceof StmError && error.code === "timeout")) throw error;
  console.log("no more jobs");
}
