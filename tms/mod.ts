import type { Tm } from "../lib/model/tm.ts";
import { aggressive, karma, polite, timestamp } from "./contention_managers.ts";
import { dstm, dstmWith } from "./dstm.ts";
import { ennals } from "./ennals.ts";
import { fstm } from "./fstm.ts";
import { lp } from "./lp.ts";
import { norec } from "./norec.ts";
import { ofRw } from "./of_rw.ts";
import { ofWeak } from "./of_weak.ts";
import { tl } from "./tl.ts";
import { tl2 } from "./tl2.ts";

/** The built-in TMs that keep their claims. The others are in `faulty/`. */
export const SOUND_TMS: readonly Tm[] = [
  lp,
  ofRw,
  ofWeak,
  dstm,
  ...[aggressive, polite, karma, timestamp].map(dstmWith),
  fstm,
  ennals,
  tl,
  tl2,
  norec,
];
