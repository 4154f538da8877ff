/** The files that a command can write about the executions that it builds. */
import type { Command } from "commander";
import { formatExecution } from "../history/saved.ts";
import type { Exhibit } from "../report/exhibits.ts";
import { writeWhole } from "./files.ts";
import { warn } from "./output.ts";

export interface ArtifactOptions {
  readonly save?: string;
}

export function addArtifactOptions(command: Command): void {
  command.option(
    "--save <file>",
    "save the last execution for trace and check; with {} in the name, save each by number",
  );
}

/** One file for each exhibit if the path has `{}`, or else one for the last. */
function writeEach(
  path: string,
  exhibits: readonly Exhibit[],
  render: (exhibit: Exhibit) => string,
): void {
  if (exhibits.length === 0) return warn(`tmlab: there is no execution to write to ${path}`);
  if (path.includes("{}")) {
    return exhibits.forEach((one, i) => writeWhole(path.replaceAll("{}", `${i + 1}`), render(one)));
  }
  writeWhole(path, render(exhibits.at(-1)!));
  if (exhibits.length === 1) return;
  warn(`tmlab: ${path} has the last of ${exhibits.length} executions; put {} in the name for all`);
}

export function writeArtifacts(
  options: ArtifactOptions,
  exhibits: readonly Exhibit[],
): Promise<void> {
  if (options.save !== undefined) {
    writeEach(options.save, exhibits, ({ execution }) => formatExecution(execution));
  }
  return Promise.resolve();
}
