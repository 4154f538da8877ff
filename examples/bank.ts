import { createStm, retry, types } from "../lib/stm/mod.ts";

const stm = createStm();
const accounts = stm.array(types.number, 2, (i) => i === 0 ? 20_000 : 0);
for (let i = 0; i < 2; i++) {
  const worker = new Worker(new URL("./bank_worker.ts", import.meta.url), { type: "module" });
  worker.postMessage(stm.share({ accounts }));
}
const balances = await stm.atomicallyAsync((tx) =>
  accounts.get(tx, 0) > 0 ? retry(tx) : accounts.toArray(tx)
);
console.log(balances); // [ 0, 20000 ]
