/** Pairs of numbers in the order of insertion. Once it has grown it allocates nothing. */
export class PairLog {
  /** The first `length` count. The fraction makes V8 keep them as unboxed doubles. */
  readonly words: number[] = [0.5, 0].slice();
  /** Twice the number of pairs. */
  length = 0;

  clear(): void {
    this.length = 0;
  }

  add(first: number, second: number): void {
    const { words, length } = this;
    // A store that never grows the array compiles to a few instructions.
    if (length === words.length) words.push(0, 0);
    words[length + 1] = second;
    words[length] = first;
    this.length = length + 2;
  }
}
