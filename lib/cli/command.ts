import type { Command } from "commander";

/** The exit codes of the command-line contract. */
export const EXIT = { done: 0, violated: 1, badInput: 2, undecided: 3, internal: 70 } as const;

/** What each file in `commands/` exports. */
export interface CommandModule {
  /** Adds the command's arguments, flags and examples. Every command already has `--format`. */
  describe(command: Command): void;
  /** Does the work and returns the exit code. `options` has the shape that `describe` gave. */
  run(options: never, args: string[]): Promise<number>;
}

/** A violation outranks an undecided verdict. */
export function exitCodeOf(verdicts: readonly ("holds" | "violated" | "undecided")[]): number {
  if (verdicts.includes("violated")) return EXIT.violated;
  return verdicts.includes("undecided") ? EXIT.undecided : EXIT.done;
}

/** Ends a command's help with examples, each given without the leading `tmlab`. */
export function addExamples(command: Command, ...examples: string[]): void {
  command.addHelpText("after", `\nExamples:\n${examples.map((e) => `  tmlab ${e}`).join("\n")}`);
}
