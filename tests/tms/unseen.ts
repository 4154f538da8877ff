/** TMs that the adversary and the verifier have never seen. */
import { loadTm } from "../../mod.ts";

const lp = await loadTm("lp");

/** `lp` with extra base objects, and extra steps before a t-read and before a writing commit. */
function lpWith(name, baseObjects, extra) {
  return {
    name,
    claims: [],
    baseObjects: { ...lp.baseObjects, ...baseObjects },
    create(context) {
      const inner = lp.create(context);
      const { beforeRead, beforeCommit } = extra(context);
      let writes = false;
      return {
        begin: (k) => (writes = false, inner.begin(k)),
        read: (x) => (beforeRead(x), inner.read(x)),
        write: (x, v) => (writes = true, inner.write(x, v)),
        tryCommit: () => (writes && beforeCommit(), inner.tryCommit()),
      };
    },
  };
}

/** Writers count on one of four shards, and a reader looks at them all. */
export const sharded = lpWith(
  "sharded",
  Object.fromEntries([0, 1, 2, 3].map((i) => [`shard${i}`, { per: "heap" }])),
  ({ memory, base, process }) => ({
    beforeRead: () => [0, 1, 2, 3].forEach((i) => memory.read(base[`shard${i}`].at())),
    beforeCommit: () => memory.fetchAdd(base[`shard${process % 4}`].at(), 1),
  }),
);

/** Each writer raises a flag of its own, and a reader looks at every flag. */
export const flagged = lpWith(
  "flagged",
  { flag: { per: "process" } },
  ({ memory, base, process, processes }) => ({
    beforeRead() {
      for (let i = 1; i <= processes; i++) memory.read(base.flag.at(i));
    },
    beforeCommit: () => memory.write(base.flag.at(process), 1),
  }),
);

/** Only a transaction that has read and then writes touches the word that readers look at. */
export const readThenWrite = lpWith(
  "read-then-write",
  { hot: { per: "heap" } },
  ({ memory, base }) => {
    let hasRead = false;
    return {
      beforeRead: () => (hasRead = true, memory.read(base.hot.at())),
      beforeCommit: () => hasRead && memory.write(base.hot.at(), 1),
    };
  },
);

/** Two-phase locking with the given way to take a lock. It can deadlock. */
function twoPhase(name, take) {
  return {
    name,
    claims: ["opacity"],
    baseObjects: { lock: { per: "object" }, value: { per: "object" } },
    create({ memory, base: { lock, value } }) {
      const [held, writes] = [new Set(), new Map()];
      const open = (x) => held.has(x) || (take(memory, lock.at(x)), held.add(x));
      return {
        begin: () => (held.clear(), writes.clear()),
        read: (x) => (open(x), writes.get(x) ?? memory.read(value.at(x))),
        write: (x, v) => (open(x), writes.set(x, v), true),
        tryCommit() {
          for (const [x, v] of writes) memory.write(value.at(x), v);
          for (const x of held) memory.write(lock.at(x), 0);
          return true;
        },
      };
    },
  };
}

export const waitingLocks = twoPhase("waiting-locks", (memory, lock) => {
  while (!memory.cas(lock, 0, 1)) memory.waitForChange(lock, 1);
});

export const spinningLocks = twoPhase("spinning-locks", (memory, lock) => {
  while (memory.read(lock) !== 0 || !memory.cas(lock, 0, 1));
});

/** A TM with one word for each t-object, whose methods can be replaced. */
export function naive(overrides = () => ({}), claims = ["opacity"]) {
  return {
    name: "naive",
    claims,
    baseObjects: { value: { per: "object" } },
    create: (context) => ({
      begin() {},
      read: (x) => context.memory.read(context.base.value.at(x)),
      write: (x, v) => (context.memory.write(context.base.value.at(x), v), true),
      tryCommit: () => true,
      ...overrides(context),
    }),
  };
}
