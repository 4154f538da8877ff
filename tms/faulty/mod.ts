import type { Tm } from "../../lib/model/tm.ts";
import { lpPrinted } from "./lp_printed.ts";
import { ofInvisible } from "./of_invisible.ts";
import { ofRwPrinted } from "./of_rw_printed.ts";
import { ofWeakPrinted } from "./of_weak_printed.ts";
import type { PrintedTm } from "./printed.ts";

/** The paper's three algorithms as it prints them. */
export const PRINTED_TMS: readonly PrintedTm[] = [lpPrinted, ofRwPrinted, ofWeakPrinted];

/** The built-in TMs that break a claim. */
export const FAULTY_TMS: readonly Tm[] = [...PRINTED_TMS, ofInvisible];
