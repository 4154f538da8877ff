import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { InputError, messageOf } from "../model/errors.ts";
import { EXIT } from "./command.ts";
import { print, warn } from "./output.ts";
import { COMMANDS, overview } from "./overview.ts";
import { choice } from "./parsers.ts";

/** Only the last would count, of a flag that is given twice or of two outputs to one file. */
function refuseRepeats(command: Command): void {
  for (const option of command.options.filter(({ required }) => required)) {
    let uses = 0;
    command.on(`option:${option.name()}`, () => {
      if (++uses > 1) throw new InputError(`${option.long} is given twice; a list takes commas`);
    });
  }
  command.hook("preAction", () => {
    const { save, html, svg, output } = command.opts();
    const paths = [save, html, svg, output].filter((path) => path !== undefined);
    const repeated = paths.find((path, i) => paths.indexOf(path) !== i);
    if (repeated !== undefined) throw new InputError(`two outputs would both go to ${repeated}`);
  });
}

async function dispatch(args: string[]): Promise<number> {
  let exitCode: number = EXIT.done;
  const program = new Command("tmlab")
    .version(manifest.version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => print(text.trimEnd()),
      writeErr: (text) => warn(text.trimEnd().replace(/^error:/, "tmlab:")),
    });
  program.helpInformation = overview;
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
    refuseRepeats(command);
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
