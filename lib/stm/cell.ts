import { type Codec, codecOf, Encoding } from "./codec.ts";
import type { Runner } from "./runner.ts";
import type { StmType } from "./types.ts";

/** Loads and stores values of one type at any address, in the running transaction. */
export class Cell<T> {
  declare readonly words: number;
  declare private readonly runner: Runner;
  declare private readonly codec: Codec;
  /** Numbers go straight to the TM, since the call to a codec would cost as much as the read. */
  declare private readonly isNumber: boolean;
  readonly #encoding = new Encoding();

  constructor(runner: Runner, type: StmType<T>, name: string) {
    this.runner = runner;
    this.codec = codecOf(type, name);
    this.isNumber = type.kind === "number";
    this.words = this.codec.words;
  }

  load(at: number): T {
    const runner = this.runner;
    return (this.isNumber === true ? runner.read(at) : this.codec.decode(runner, at)) as T;
  }

  /** A value that does not fit is refused before any of its words is written. */
  store(at: number, value: T): void {
    if (this.isNumber === true && typeof value === "number") this.runner.write(at, value);
    else this.storeEncoded(at, this.encode(value));
  }

  /** Checks a value. The result lasts until the next call. */
  encode(value: T): Encoding {
    this.#encoding.size = 0;
    this.codec.encode(value, 0, this.#encoding);
    return this.#encoding;
  }

  storeEncoded(at: number, { offsets, words, size }: Encoding): void {
    for (let i = 0; i < size; i++) this.runner.write(at + offsets[i], words[i]);
  }
}
