import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { InputError, messageOf } from "../model/errors.ts";
import { addExamples, type CommandModule, EXIT } from "./command.ts";
import { print, warn } from "./output.ts";
import { choice } from "./parsers.ts";

/** Only the command that is asked for is loaded, which keeps `--help` quick. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<CommandModule>]> = {
  demo: ["measure the paper's results", () => import("./commands/demo.ts")],
  list: ["list the TMs and what they claim", () => import("./commands/list.ts")],
  stalls: [
    "make one t-read suffer as many stalls as possible",
    () => import("./commands/stalls.ts"),
  ],
  raw: ["make a read-only transaction pay in RAWs and AWARs", () => import("./commands/raw.ts")],
  invisible: [
    "run the proof that reads cannot be invisible",
    () => import("./commands/invisible.ts"),
  ],
  trace: [
    "show an execution, with one column for each process",
    () => import("./commands/trace.ts"),
  ],
  verify: [
    "check a TM on every interleaving of small programs",
    () => import("./commands/verify.ts"),
  ],
  compare: ["measure the paper's Figure 1 for any TMs", () => import("./commands/compare.ts")],
  check: [
    "check a history for opacity or strict serializability",
    () => import("./commands/check.ts"),
  ],
  bench: ["measure throughput on free-running workers", () => import("./commands/bench.ts")],
  report: ["write the results as one HTML page", () => import("./commands/report.ts")],
};

async function dispatch(args: string[]): Promise<number> {
  let exitCode: number = EXIT.done;
  const program = new Command("tmlab")
    .description("A laboratory for transactional memory.")
    .version(manifest.version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => print(text.trimEnd()),
      writeErr: (text) => warn(text.trimEnd().replace(/^error:/, "tmlab:")),
    });
  addExamples(program, "demo", "stalls --tm of-rw,lp --n 2..32x2", "help verify");
  const asked = args[0] === "help" ? args[1] : args[0];
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (name !== asked) continue;
    const { describe, run } = await load();
    describe(command);
    command
      .option("--format <format>", "table, json or csv", choice(["table", "json", "csv"]), "table")
      .action(async () => {
        exitCode = await run(command.opts() as never, command.args);
      });
  }
  await program.parseAsync(args, { from: "user" });
  return exitCode;
}

/** Says what went wrong, and returns the exit code for it. */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  const isInput = error instanceof InputError || error instanceof Deno.errors.NotCapable;
  warn(`tmlab: ${isInput ? "" : "internal fault: "}${messageOf(error)}`);
  if (!isInput && error instanceof Error) warn(error.stack ?? "");
  return isInput ? EXIT.badInput : EXIT.internal;
}

/** Runs one command line in this thread, and returns its exit code. */
export function main(args: string[]): Promise<number> {
  return dispatch(args).catch(reportFailure);
}
