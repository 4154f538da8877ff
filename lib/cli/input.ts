import { getHeapStatistics } from "node:v8";
import { MAX_INPUT_BYTES } from "../history/source.ts";
import { InputError } from "../model/errors.ts";
import { reasonOf } from "./files.ts";

/** V8 sizes its heap by the machine's memory, and ends the process when the heap is full. */
export function heapMegabytes(): number {
  return Math.floor(getHeapStatistics().heap_size_limit / 2 ** 20);
}

/** A history may fill a quarter of the heap, since checking it takes up to twice as much again. */
function requireRoom(): void {
  const megabytes = heapMegabytes();
  if (getHeapStatistics().used_heap_size / 2 ** 20 <= megabytes / 4) return;
  throw new Error(
    `it is too large for a heap of ${megabytes} MB: set DENO_V8_FLAGS=--max-old-space-size=${
      2 * megabytes
    }`,
  );
}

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
    for (let unchecked = 0;;) {
      const bytes = new Uint8Array(2 ** 16);
      const length = readSome(file ?? Deno.stdin, bytes);
      if (length === null) return;
      if ((unchecked += length) >= 2 ** 20) {
        requireRoom();
        unchecked = 0;
      }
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
