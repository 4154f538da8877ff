/** Runs single attempts of transactions on one thread's side of a TM. */
import type { HeapMemory } from "../engine/heap_memory.ts";
import type { TmProcess } from "../model/tm.ts";
import { type Cause, CAUSES, type Control } from "./control.ts";
import { StmError } from "./errors.ts";
import { refuseAsyncBody, refuseTx, runActions } from "./guards.ts";
import { Lease } from "./lease.ts";
import { Wakeups } from "./wakeups.ts";

declare const TX: unique symbol;

/** Stands for the running transaction. Pass it on; it is refused once its body has returned. */
export interface Tx {
  readonly [TX]: true;
}

/** What `attempt` returns when it did not commit, and `orElse`'s left branch when it retried. */
export const FAILED: unique symbol = Symbol("failed");

/** Made once, because capturing a stack would be most of the cost of an abort. */
const UNWIND = new Error("the transaction is being restarted; a catch block should rethrow this");
const MAX_NESTING = 1000;
const NO_TOKEN = -1;

/**
 * At run time a `Tx` is the serial number of its attempt. Unlike an object, that is both free to
 * make and different each time, so a stale one is caught even inside a later transaction.
 */
export const thread: { running: Runner | undefined; serial: number } = {
  running: undefined,
  serial: 0,
};

export class Runner {
  declare readonly memory: HeapMemory;
  declare readonly control: Control;
  declare readonly wakeups: Wakeups;
  declare readonly lease: Lease;
  /** Why the last attempt failed. */
  cause: Cause = "read";
  /** How many reads the last careful attempt marked for a wake-up. */
  marked = 0;
  hasLeft = false;

  declare private readonly tm: TmProcess;
  declare private readonly isOpaque: boolean;
  declare private readonly counters: Float64Array;
  /** The `Tx` that is accepted: none once the attempt is doomed, so no catch block can revive it. */
  #token = NO_TOKEN;
  /** A careful attempt marks its reads, and under a TM that is not opaque it can be validated. */
  #isCareful = false;
  readonly #written: number[] = [];
  #writes = 0;
  /** Above 0, each write first logs its word and the value before. */
  #depth = 0;
  readonly #undoLog: number[] = [];
  #logged = 0;
  #actions: (() => void)[] | undefined;

  constructor(
    tm: TmProcess,
    isOpaque: boolean,
    memory: HeapMemory,
    control: Control,
    process: number,
  ) {
    this.tm = tm;
    this.isOpaque = isOpaque;
    this.counters = control.countersOf(process);
    this.memory = memory;
    this.control = control;
    this.wakeups = new Wakeups(control, memory, process);
    this.lease = new Lease(control.cells, process);
    // Waiting happens between attempts, where it can time out or yield to an event loop.
    memory.onWait = () => this.#unwind("blocked");
  }

  /** Every operation of a data structure starts here. */
  enter(tx: Tx): void {
    if (tx as unknown !== this.#token) this.#refuse(tx);
  }

  read(x: number): number {
    if (this.#isCareful === true) this.#mark(x);
    return this.tm.read(x) ?? this.#unwind("read");
  }

  write(x: number, value: number): void {
    if (this.#depth > 0) this.#log(x);
    if (!this.tm.write(x, value)) this.#unwind("write");
    this.#written[this.#writes++] = x;
  }

  retry(): never {
    this.#unwind("retry");
  }

  afterCommit(action: () => void): void {
    (this.#actions ??= []).push(action);
  }

  /** Runs the body once. What it throws is passed on, unless the attempt was doomed. */
  attempt<T>(body: (tx: Tx) => T): T | typeof FAILED {
    const k = this.memory.nextTransaction();
    const token = this.#token = thread.serial = (thread.serial + 1) & 0x3fffffff;
    thread.running = this;
    this.#writes = this.#logged = 0;
    let result: T;
    try {
      this.tm.begin(k);
      result = body(token as unknown as Tx);
      if (typeof result === "object" || this.#token !== token) this.#inspect(result);
      if (!this.tm.tryCommit()) return this.#fail("commit");
    } catch (thrown) {
      return this.#recover(thrown);
    }
    this.#token = NO_TOKEN;
    thread.running = undefined;
    this.counters[0]++;
    if (this.#writes > 0 && this.wakeups.hasWaiters()) {
      this.wakeups.fire(this.#written, this.#writes);
    }
    return result;
  }

  /** An attempt after which the caller may park, or trust an exception under any TM. */
  attemptCarefully<T>(body: (tx: Tx) => T): T | typeof FAILED {
    this.#isCareful = true;
    this.#depth = this.isOpaque ? 0 : 1;
    this.marked = 0;
    try {
      return this.attempt(body);
    } finally {
      this.#isCareful = false;
      this.#depth = 0;
    }
  }

  /** Runs what the transaction that has just committed left to do. */
  finish(): void {
    const actions = this.#actions;
    if (actions === undefined) return;
    this.#actions = undefined;
    runActions(actions);
  }

  /** Runs a body inside the running transaction, and undoes it alone if it throws or retries. */
  nest<T>(body: (tx: Tx) => T, catchesRetry: boolean): T | typeof FAILED {
    const token = this.#token;
    if (token === NO_TOKEN) throw UNWIND;
    if (this.#depth >= MAX_NESTING) {
      throw new StmError("misuse", `transactions nest at most ${MAX_NESTING} deep`);
    }
    const logged = this.#logged;
    const actions = this.#actions?.length ?? 0;
    this.#depth++;
    try {
      const result = body(token as unknown as Tx);
      this.#inspect(result);
      return result;
    } catch (thrown) {
      const isDoomed = this.#token === NO_TOKEN;
      if (isDoomed && !(catchesRetry && this.cause === "retry")) throw UNWIND;
      this.#token = token;
      this.#undo(logged);
      if (this.#actions) this.#actions.length = actions;
      if (isDoomed) return FAILED;
      throw thrown;
    } finally {
      this.#depth--;
    }
  }

  #unwind(cause: Cause): never {
    this.cause = cause;
    this.#token = NO_TOKEN;
    throw UNWIND;
  }

  #refuse(tx: unknown): never {
    if (tx === thread.serial && thread.running === this) throw UNWIND;
    refuseTx(tx, tx === thread.serial && thread.running !== undefined);
  }

  /** Judges a body that returned: it may be async, or have swallowed `UNWIND`. */
  #inspect(result: unknown): void {
    refuseAsyncBody(result);
    if (this.#token === NO_TOKEN) throw UNWIND;
  }

  #mark(x: number): void {
    this.marked++;
    this.wakeups.mark(x);
  }

  #log(x: number): void {
    const before = this.tm.read(x) ?? this.#unwind("read");
    this.#undoLog[this.#logged++] = x;
    this.#undoLog[this.#logged++] = before;
  }

  /** Writes the old values back through the TM, which is all that an in-place TM needs too. */
  #undo(logged: number): void {
    while (this.#logged > logged) {
      const before = this.#undoLog[--this.#logged];
      if (!this.tm.write(this.#undoLog[--this.#logged] | 0, before)) this.#unwind("write");
    }
  }

  #recover(thrown: unknown): typeof FAILED {
    if (this.#token !== NO_TOKEN) this.cause = "exception";
    const isOwnChoice = this.cause === "exception" || this.cause === "retry";
    const needsProof = isOwnChoice && !this.isOpaque;
    try {
      if (needsProof && this.#isCareful) {
        // If the transaction can commit without its writes, then what it read was consistent.
        this.#undo(0);
        if (!this.tm.tryCommit()) this.cause = "commit";
      } else if (isOwnChoice || this.cause === "blocked") this.tm.abort?.();
    } catch (again) {
      if (again !== UNWIND) throw again;
      if (this.cause === "blocked") this.tm.abort?.();
    } finally {
      this.#fail(this.cause);
    }
    if (this.cause === "exception" && (this.#isCareful || !needsProof)) throw thrown;
    return FAILED;
  }

  #fail(cause: Cause): typeof FAILED {
    this.cause = cause;
    this.#token = NO_TOKEN;
    this.#actions = thread.running = undefined;
    this.counters[1 + CAUSES.indexOf(cause)]++;
    return FAILED;
  }
}
