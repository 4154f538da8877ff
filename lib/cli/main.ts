import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { InputError, messageOf } from "../model/errors.ts";
import { addExamples, type CommandModule, EXIT } from "./command.ts";
import { print, warn } from "./output.ts";
import { choice } from "./parsers.ts";

/** Only the command that is asked for is loaded, which keeps `--help` quick. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<CommandModule>]> = {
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

/** Runs one command line and returns its exit code. */
export async function main(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    const isInput = error instanceof InputError || error instanceof Deno.errors.NotCapable;
    warn(`tmlab: ${isInput ? "" : "internal fault: "}${messageOf(error)}`);
    if (!isInput && error instanceof Error) warn(error.stack ?? "");
    return isInput ? EXIT.badInput : EXIT.internal;
  }
}
