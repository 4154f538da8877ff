import { Lists, NONE } from "./lists.ts";
import type { Problem } from "./problem.ts";

/** A serialization under construction, with indexes of what is not yet placed. */
export class Frontier {
  readonly problem: Problem;
  /** The nodes placed so far. */
  readonly order: number[] = [];
  /** By t-object: its version after them. */
  readonly current: number[];
  /** By node: how often it is placed. Only a node with copies can be placed twice. */
  readonly uses: number[];

  /** List 0 has the required nodes by start, and list 0 of the other has them by end. */
  readonly nodesByStart: Lists;
  readonly nodesByEnd: Lists;
  /** A list for each version. Those by end have only required nodes, here and below. */
  readonly readsByStart: Lists;
  readonly readsByEnd: Lists;
  readonly suppliesByStart: Lists;
  /** A list for each t-object. */
  readonly writesByStart: Lists;
  readonly writesByEnd: Lists;

  /** The t-objects accessed by a node that was placed or taken back since `takeTouched`. */
  #touched: number[];
  readonly #isTouched: boolean[];
  readonly #overwritten: number[] = [];

  constructor(problem: Problem) {
    const { firstRead, firstWrite, readVersion, writeVersion, objectOf, initial, origin } = problem;
    this.problem = problem;
    this.current = initial.slice();
    this.uses = origin.map(() => 0);
    this.#touched = initial.map((_, object) => object);
    this.#isTouched = initial.map(() => true);
    this.nodesByStart = new Lists(origin.length, 1);
    this.nodesByEnd = new Lists(origin.length, 1);
    this.readsByStart = new Lists(readVersion.length, objectOf.length);
    this.readsByEnd = new Lists(readVersion.length, objectOf.length);
    this.suppliesByStart = new Lists(writeVersion.length, objectOf.length);
    this.writesByStart = new Lists(writeVersion.length, initial.length);
    this.writesByEnd = new Lists(writeVersion.length, initial.length);
    problem.copies.forEach((copies, node) => copies || this.nodesByStart.append(0, node));
    readVersion.forEach((version, read) => this.readsByStart.append(version, read));
    writeVersion.forEach((version, write) => {
      this.suppliesByStart.append(version, write);
      this.writesByStart.append(objectOf[version], write);
    });
    for (const node of problem.byEnd) {
      this.nodesByEnd.append(0, node);
      for (let read = firstRead[node]; read < firstRead[node + 1]; read++) {
        this.readsByEnd.append(readVersion[read], read);
      }
      for (let write = firstWrite[node]; write < firstWrite[node + 1]; write++) {
        this.writesByEnd.append(objectOf[writeVersion[write]], write);
      }
    }
  }

  /** The unplaced required node that ends first. Whatever starts after its end must wait for it. */
  get urgent(): number {
    return this.nodesByEnd.first(0);
  }

  /** Whether the node's next copy starts by `time`. */
  startsBy(node: number, time: number): boolean {
    const { copies, start, selection } = this.problem;
    const all = copies[node];
    return (all ? selection.ledger.start[all[this.uses[node]]] : start[node]) <= time;
  }

  /** Whether an unplaced node that starts by `time` may write the version. */
  isSupplied(version: number, time: number): boolean {
    const write = this.suppliesByStart.first(version);
    return write !== NONE && this.problem.start[this.problem.writeOwner[write]] <= time;
  }

  /** Whether an unplaced node other than `except` that starts by `time` may read the version. */
  isRead(version: number, time: number, except: number): boolean {
    const { readOwner, start } = this.problem;
    let read = this.readsByStart.first(version);
    while (read !== NONE && readOwner[read] === except) read = this.readsByStart.after(read);
    return read !== NONE && start[readOwner[read]] <= time;
  }

  /** A required read, not by `except`, that no write could serve if the version were lost. */
  dependentRead(version: number, except: number): number {
    const { readOwner, end } = this.problem;
    let read = this.readsByEnd.first(version);
    while (read !== NONE && readOwner[read] === except) read = this.readsByEnd.after(read);
    return read === NONE || this.isSupplied(version, end[readOwner[read]]) ? NONE : read;
  }

  place(node: number): void {
    const { firstRead, firstWrite, writeVersion, objectOf, copies } = this.problem;
    const isSpent = ++this.uses[node] === (copies[node]?.length ?? 1);
    this.order.push(node);
    this.#setNode(node, false);
    for (let read = firstRead[node]; isSpent && read < firstRead[node + 1]; read++) {
      this.#setRead(read, false);
    }
    for (let write = firstWrite[node]; write < firstWrite[node + 1]; write++) {
      const object = objectOf[writeVersion[write]];
      this.#overwritten.push(this.current[object]);
      this.current[object] = writeVersion[write];
      this.#touch(object);
      if (isSpent) this.#setWrite(write, false);
    }
  }

  /** Takes back the last node placed, and returns it. */
  takeBack(): number {
    const { firstRead, firstWrite, writeVersion, objectOf, copies } = this.problem;
    const node = this.order.pop()!;
    const wasSpent = this.uses[node]-- === (copies[node]?.length ?? 1);
    for (let write = firstWrite[node + 1] - 1; write >= firstWrite[node]; write--) {
      const object = objectOf[writeVersion[write]];
      this.current[object] = this.#overwritten.pop()!;
      this.#touch(object);
      if (wasSpent) this.#setWrite(write, true);
    }
    for (let read = firstRead[node + 1] - 1; wasSpent && read >= firstRead[node]; read--) {
      this.#setRead(read, true);
    }
    this.#setNode(node, true);
    return node;
  }

  takeTouched(): number[] {
    const touched = this.#touched;
    for (const object of touched) this.#isTouched[object] = false;
    this.#touched = [];
    return touched;
  }

  #touch(object: number): void {
    if (!this.#isTouched[object]) this.#touched.push(object);
    this.#isTouched[object] = true;
  }

  #setNode(node: number, present: boolean): void {
    this.nodesByStart.setPresent(node, present);
    this.nodesByEnd.setPresent(node, present);
  }

  #setRead(read: number, present: boolean): void {
    this.readsByStart.setPresent(read, present);
    this.readsByEnd.setPresent(read, present);
    this.#touch(this.problem.objectOf[this.problem.readVersion[read]]);
  }

  #setWrite(write: number, present: boolean): void {
    this.suppliesByStart.setPresent(write, present);
    this.writesByStart.setPresent(write, present);
    this.writesByEnd.setPresent(write, present);
  }
}
