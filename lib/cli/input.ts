import { MAX_INPUT_BYTES } from "../history/source.ts";
import { InputError } from "../model/errors.ts";
import { reasonOf } from "./files.ts";

/** What messages call a file argument. */
export function inputName(path: string): string {
  return path === "-" ? "standard input" : path;
}

/**
 * The bytes of a file, or of standard input for `-`, read as they are asked for. Give them to
 * `parseHistory` or `parseExecution` with {@linkcode inputName}; those bound what a pipe sends.
 */
export function* readInput(path: string): Generator<Uint8Array> {
  try {
    using file = path === "-" ? undefined : Deno.openSync(path);
    if (file && file.statSync().size > MAX_INPUT_BYTES) throw new Error("it is larger than 2 GiB");
    for (;;) {
      const bytes = new Uint8Array(2 ** 16);
      const length = readSome(file ?? Deno.stdin, bytes);
      if (length === null) return;
      yield bytes.subarray(0, length);
    }
  } catch (error) {
    throw new InputError(`cannot read it: ${reasonOf(error)}`);
  }
}

function readSome(stream: Pick<Deno.FsFile, "readSync">, bytes: Uint8Array): number | null {
  for (;;) {
    try {
      return stream.readSync(bytes);
    } catch (error) {
      // A parent process may have left the pipe non-blocking.
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
