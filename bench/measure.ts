import { fileURLToPath } from "node:url";

const CHILD = fileURLToPath(new URL("measured_cli.ts", import.meta.url));

export interface Measurement {
  readonly code: number;
  readonly stdout: string;
  /** Start-up included. */
  readonly seconds: number;
  /** Peak resident memory. */
  readonly megabytes: number;
}

/** Runs a command line in a fresh process. */
export function measureCommand(...args: string[]): Measurement {
  const start = performance.now();
  const { code, stdout, stderr } = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", CHILD, ...args],
  }).outputSync();
  const decoder = new TextDecoder();
  return {
    code,
    stdout: decoder.decode(stdout),
    seconds: (performance.now() - start) / 1000,
    megabytes: Number(decoder.decode(stderr).trimEnd().split("\n").at(-1)) / 1024,
  };
}
