// A whole TM: a transaction holds one global lock from its start to its end.
// Try: tmlab verify --tm ./examples/my_tm.ts
import type { Tm } from "../mod.ts";

const globalLock: Tm<"lock" | "value"> = {
  name: "global-lock",
  claims: ["opacity", "progressiveness"],
  baseObjects: {
    lock: { per: "heap", labels: ["free", "held"] },
    value: { per: "object" },
  },
  create({ memory, base: { lock, value } }) {
    const writes = new Map<number, number>();
    let isHolding = false;
    const release = (): void => {
      if (isHolding) memory.write(lock.at(), 0);
      isHolding = false;
    };
    return {
      begin() {
        writes.clear();
        while (!memory.cas(lock.at(), 0, 1)) memory.waitForChange(lock.at(), 1);
        isHolding = true;
      },
      read: (x) => writes.get(x) ?? memory.read(value.at(x)),
      write(x, v) {
        writes.set(x, v);
        return true;
      },
      tryCommit() {
        for (const [x, v] of writes) memory.write(value.at(x), v);
        release();
        return true;
      },
      abort: release,
    };
  },
};

export default globalLock;
