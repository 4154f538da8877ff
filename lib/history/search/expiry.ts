import type { Problem } from "./problem.ts";

/**
 * The time by which real-time order alone has overwritten each write: the earliest end of a
 * committed writer of its t-object that starts after it ends. No later node can read from it.
 */
export interface Expiry {
  readonly ofWrite: number[];
  /** By t-object. */
  readonly ofInitial: number[];
}

export function expiryOf(problem: Problem): Expiry {
  const { start, end, byEnd, firstWrite, writeVersion, objectOf } = problem;
  const ofWrite = writeVersion.map(() => Infinity);
  const earliest = problem.initial.map(() => Infinity);
  let later = start.length - 1;
  const admitAfter = (time: number): void => {
    for (; later >= 0 && start[later] > time; later--) {
      for (let write = firstWrite[later]; write < firstWrite[later + 1]; write++) {
        const object = objectOf[writeVersion[write]];
        earliest[object] = Math.min(earliest[object], end[later]);
      }
    }
  };
  for (let i = byEnd.length - 1; i >= 0; i--) {
    const node = byEnd[i];
    admitAfter(end[node]);
    for (let write = firstWrite[node]; write < firstWrite[node + 1]; write++) {
      ofWrite[write] = earliest[objectOf[writeVersion[write]]];
    }
  }
  admitAfter(-Infinity);
  return { ofWrite, ofInitial: earliest };
}

/** The first read that real-time order leaves no write to read from, or -1. */
export function unsuppliedRead(problem: Problem, expiry: Expiry): number {
  const { start, end, firstRead, readVersion, writeVersion, writeOwner } = problem;
  const lastsUntil = problem.objectOf.map(() => -Infinity);
  problem.initial.forEach((version, object) => lastsUntil[version] = expiry.ofInitial[object]);
  let write = 0;
  for (const node of problem.byEnd) {
    for (; write < writeOwner.length && start[writeOwner[write]] <= end[node]; write++) {
      const version = writeVersion[write];
      lastsUntil[version] = Math.max(lastsUntil[version], expiry.ofWrite[write]);
    }
    for (let read = firstRead[node]; read < firstRead[node + 1]; read++) {
      if (lastsUntil[readVersion[read]] < start[node]) return read;
    }
  }
  return -1;
}
