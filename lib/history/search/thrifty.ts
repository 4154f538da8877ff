import type { Search } from "./search.ts";

const FIRST_WINDOW = 16;
/** How many more optional nodes to allow at one obstacle before looking further back. */
const MOST_RAISES = 3;

/**
 * A search that commits a pending transaction only when no order of the last few nodes can do
 * without. A plain search spends one wherever that saves it a step back, and may lack it thousands
 * of nodes later. This one can miss a serialization, so it only ever proves that there is one.
 */
export class ThriftySearch {
  readonly search: Search;
  #record = 0;
  #raises = 0;
  #hasGivenUp = false;

  constructor(search: Search) {
    this.search = search;
    search.allowance = 0;
    search.window = FIRST_WINDOW;
  }

  /** Whether it finds a serialization before its patience ends. It can be run again. */
  run(patience: number): boolean {
    const { search } = this;
    while (!this.#hasGivenUp) {
      const outcome = search.run(patience);
      if (outcome !== "exhausted") return outcome === "found";
      if (search.record > this.#record) {
        [this.#record, this.#raises, search.window] = [search.record, 0, FIRST_WINDOW];
      }
      if (this.#raises++ < MOST_RAISES) search.allowance++;
      else {
        this.#hasGivenUp = search.window > search.record;
        search.allowance -= MOST_RAISES;
        search.window *= 2;
        this.#raises = 0;
      }
      search.rewind();
    }
    return false;
  }
}
