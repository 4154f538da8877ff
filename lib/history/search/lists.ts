/** What `first` and `after` give at the end of a list. */
export const NONE = -1;

/**
 * Doubly linked lists over the items 0, 1, 2 and so on, each in at most one list. A removed item
 * keeps its links, so removals are undone in constant time, latest first (Knuth's dancing links).
 */
export class Lists {
  readonly #items: number;
  /** The next of entry e is at 2e and the previous at 2e + 1. The lists' heads follow the items. */
  readonly #links: Int32Array;

  constructor(items: number, lists: number) {
    this.#items = items;
    const links = this.#links = new Int32Array(2 * (items + lists));
    for (let i = 0; i < links.length; i++) links[i] = i >> 1;
  }

  append(list: number, item: number): void {
    const head = this.#items + list;
    this.#links[2 * item] = head;
    this.#links[2 * item + 1] = this.#links[2 * head + 1];
    this.setPresent(item, true);
  }

  first(list: number): number {
    return this.after(this.#items + list);
  }

  after(item: number): number {
    const next = this.#links[2 * item];
    return next < this.#items ? next : NONE;
  }

  /** Removes or restores an item. It does nothing to one that was never appended. */
  setPresent(item: number, present: boolean): void {
    const links = this.#links;
    const next = links[2 * item];
    const previous = links[2 * item + 1];
    links[2 * previous] = present ? item : next;
    links[2 * next + 1] = present ? item : previous;
  }
}
