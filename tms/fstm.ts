/**
 * FSTM (also called OSTM), from Fraser, "Practical Lock-Freedom" (Cambridge, 2004). Writes stay
 * private until commit, which acquires the headers in address order, checks the reads, decides and
 * releases. Whoever meets a commit in its way helps it to finish.
 *
 * Guarantees: strictly serializable, progressive, weak DAP, and lock-free. It is NOT opaque, since
 * reads are checked only at commit. Nor is it obstruction-free by the paper's definition: a
 * transaction running alone can help a stopped rival to commit, and then abort because of it.
 * Costs: n-1 writers can be poised on the header that a t-read needs; helping costs AWARs.
 *
 * Departures: a header holds the value and its version (the last writer) in place of a pointer to
 * a data block, and the pending value while it is owned. It counts its releases, which does the
 * job of the published conditional CAS: a late helper cannot acquire it for a decided transaction.
 * Transactions are ordered by identifier in place of descriptor address.
 */
import { ObjectMap } from "../lib/model/object_map.ts";
import {
  type Context,
  type Family,
  type Memory,
  RETIRED,
  type Tm,
  type TmProcess,
  type Words,
} from "../lib/model/tm.ts";

type Name = "header" | "status" | "descriptor";

const [UNDECIDED, READ_CHECK, FAILED, SUCCESSFUL] = [0, 1, 2, 3];
const [OWNER, VERSION, VALUE, PENDING, RELEASES] = [0, 1, 2, 3, 4];
const NOBODY = 0;

class FstmProcess implements TmProcess {
  readonly #memory: Memory;
  readonly #base: Record<Name, Family>;
  /** Each opened t-object, with the value of its private copy. */
  readonly #opened = new ObjectMap();
  readonly #versions: number[] = [];
  readonly #isWritten: boolean[] = [];
  /**
   * A descriptor for each depth of helping: where the reads start, then (t-object, version, value)
   * for each write in address order, then (t-object, version) for each read.
   */
  readonly #descriptors: Words[] = [[]];
  readonly #header: Words = [0, 0, 0, 0, 0];
  readonly #next: Words = [0, 0, 0, 0, 0];
  #k = 0;

  constructor({ memory, base }: Context<Name>) {
    this.#memory = memory;
    this.#base = base;
  }

  begin(k: number): void {
    this.#k = k;
    this.#opened.clear();
  }

  read(x: number): number {
    const entry = this.#open(x);
    return this.#opened.values[entry];
  }

  write(x: number, value: number): boolean {
    const entry = this.#open(x);
    this.#opened.values[entry] = value;
    return this.#isWritten[entry] = true;
  }

  tryCommit(): boolean {
    const { objects, values, size } = this.#opened;
    const writes: number[] = [];
    for (let i = 0; i < size; i++) if (this.#isWritten[i]) writes.push(i);
    writes.sort((a, b) => objects[a] - objects[b]);
    const descriptor = this.#descriptors[0];
    let length = 0;
    descriptor[length++] = 1 + 3 * writes.length;
    for (const i of writes) {
      descriptor[length++] = objects[i];
      descriptor[length++] = this.#versions[i];
      descriptor[length++] = values[i];
    }
    for (let i = 0; i < size; i++) {
      if (this.#isWritten[i]) continue;
      descriptor[length++] = objects[i];
      descriptor[length++] = this.#versions[i];
    }
    // Nobody can come upon a transaction that acquires nothing.
    if (writes.length > 0) {
      this.#memory.writeList(this.#base.descriptor.at(this.#k), descriptor, length);
    }
    return this.#commit(this.#k, 0, length);
  }

  #open(x: number): number {
    let entry = this.#opened.indexOf(x);
    if (entry >= 0) return entry;
    this.#resolve(x, NOBODY, 0);
    entry = this.#opened.add(x, this.#header[VALUE]);
    this.#versions[entry] = this.#header[VERSION];
    this.#isWritten[entry] = false;
    return entry;
  }

  /** Leaves the current version and value of `x` in `#header`. `checker` is in its read-check. */
  #resolve(x: number, checker: number, depth: number): void {
    const [memory, header] = [this.#memory, this.#header];
    while (true) {
      memory.readTuple(this.#base.header.at(x), header);
      const owner = header[OWNER];
      if (owner === NOBODY) return;
      const status = memory.read(this.#base.status.at(owner));
      if (status === SUCCESSFUL) {
        header[VERSION] = owner;
        header[VALUE] = header[PENDING];
      }
      if (status !== READ_CHECK && status !== RETIRED) return;
      // Two read-checks could help each other for ever, so the smaller identifier aborts the other.
      if (checker === NOBODY || checker > owner) this.#help(owner, depth + 1);
      else memory.cas(this.#base.status.at(owner), READ_CHECK, FAILED);
    }
  }

  #help(k: number, depth: number): void {
    const descriptor = this.#descriptors[depth] ??= [];
    const length = this.#memory.readList(this.#base.descriptor.at(k), descriptor);
    if (length !== RETIRED) this.#commit(k, depth, length);
  }

  /** Runs the commit of T_k, whose descriptor is at `depth`, to its end. */
  #commit(k: number, depth: number, length: number): boolean {
    const [memory, descriptor] = [this.#memory, this.#descriptors[depth]];
    const word = this.#base.status.at(k);
    let isValid = true;
    for (let i = 1; isValid && i < descriptor[0]; i += 3) isValid = this.#acquire(k, depth, i);
    if (isValid) memory.cas(word, UNDECIDED, READ_CHECK);
    for (let i = descriptor[0]; isValid && i < length; i += 2) {
      this.#resolve(descriptor[i], k, depth);
      isValid = this.#header[VERSION] === descriptor[i + 1];
    }
    let status = memory.read(word);
    while (status === UNDECIDED || status === READ_CHECK) {
      const decision = isValid ? SUCCESSFUL : FAILED;
      status = memory.cas(word, status, decision) ? decision : memory.read(word);
    }
    for (let i = 1; i < descriptor[0]; i += 3) this.#release(descriptor[i], k, status);
    return status === SUCCESSFUL;
  }

  /** Acquires the write at position `i` of the descriptor for T_k. False if T_k cannot commit. */
  #acquire(k: number, depth: number, i: number): boolean {
    const [memory, header, descriptor] = [this.#memory, this.#header, this.#descriptors[depth]];
    const object = this.#base.header.at(descriptor[i]);
    while (true) {
      memory.readTuple(object, header);
      if (header[OWNER] === k) return true;
      if (header[VERSION] !== descriptor[i + 1]) return false;
      // A decided transaction may be half released, and helping on its behalf could go in circles.
      if (memory.read(this.#base.status.at(k)) !== UNDECIDED) return false;
      if (header[OWNER] !== NOBODY) {
        this.#help(header[OWNER], depth + 1);
        continue;
      }
      const next = this.#copyHeader(k, descriptor[i + 2]);
      if (memory.casTuple(object, header, next)) return true;
    }
  }

  #release(x: number, k: number, status: number): void {
    const [object, header] = [this.#base.header.at(x), this.#header];
    this.#memory.readTuple(object, header);
    if (header[OWNER] !== k) return;
    const next = this.#copyHeader(NOBODY, 0);
    next[RELEASES]++;
    if (status === SUCCESSFUL) {
      next[VERSION] = k;
      next[VALUE] = header[PENDING];
    }
    this.#memory.casTuple(object, header, next);
  }

  #copyHeader(owner: number, pending: number): Words {
    const next = this.#next;
    for (let field = 0; field < next.length; field++) next[field] = this.#header[field];
    next[OWNER] = owner;
    next[PENDING] = pending;
    return next;
  }
}

export const fstm: Tm<Name> = {
  name: "fstm",
  summary: "Fraser: lock-free, acquires at commit, helps",
  claims: ["strict-serializability", "weak-dap"],
  baseObjects: {
    header: {
      per: "object",
      fields: {
        owner: "transaction",
        version: "number",
        value: "number",
        pending: "number",
        releases: "number",
      },
    },
    status: { per: "transaction", labels: ["undecided", "read-check", "failed", "successful"] },
    descriptor: { per: "transaction", list: 4 },
  },
  create: (context) => new FstmProcess(context),
};
