import { joinStm, type TArray } from "../lib/stm/mod.ts";

addEventListener("message", (event) => {
  const { stm, shared } = joinStm<{ accounts: TArray<number> }>((event as MessageEvent).data);
  for (let i = 0; i < 10_000; i++) {
    stm.atomically((tx) => {
      shared.accounts.update(tx, 0, (balance) => balance - 1);
      shared.accounts.update(tx, 1, (balance) => balance + 1);
    });
  }
  close();
});
