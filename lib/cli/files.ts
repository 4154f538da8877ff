import { InputError, messageOf } from "../model/errors.ts";

/** The operating system's reason, without Deno's note of the call and the path. */
export function reasonOf(error: unknown): string {
  return messageOf(error).replace(/ \(os error \d+\).*/s, "");
}

/** Writes a whole file or none of it: a finished copy is renamed into place. */
export function writeWhole(path: string, text: string): void {
  let draft: string | undefined;
  // While there is a listener, Ctrl-C cannot end the process and leave the draft behind.
  const holdInterrupt = (): void => {};
  Deno.addSignalListener("SIGINT", holdInterrupt);
  try {
    const target = existing(path);
    // Renaming would replace a device or a pipe, such as /dev/stdout, with a plain file.
    if (target && !target.isFile) return Deno.writeTextFileSync(path, text);
    const destination = target ? Deno.realPathSync(path) : path;
    draft = `${destination}.${crypto.randomUUID().slice(0, 8)}.tmp`;
    Deno.writeTextFileSync(draft, text, { createNew: true, mode: target?.mode ?? undefined });
    Deno.renameSync(draft, destination);
  } catch (error) {
    if (draft && existing(draft)) Deno.removeSync(draft);
    throw new InputError(`cannot write ${path}: ${reasonOf(error)}`);
  } finally {
    Deno.removeSignalListener("SIGINT", holdInterrupt);
  }
}

function existing(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}
