import { joinStm, type StmHandle, type TArray } from "../lib/stm/mod.ts";

addEventListener(
  "message",
  ({ data }: MessageEventInit<StmHandle<{ accounts: TArray<number> }>>) => {
    const { stm, shared: { accounts } } = joinStm(data!);
    for (let i = 0; i < 10_000; i++) {
      stm.atomically((tx) => {
        accounts.update(tx, 0, (balance) => balance - 1);
        accounts.update(tx, 1, (balance) => balance + 1);
      });
    }
    close();
  },
);
