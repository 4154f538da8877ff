import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Runs the command line as a user would. */
export async function tmlab(args, { stdin = "", cwd = ROOT } = {}) {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "--allow-read", "--allow-write", "--allow-env", `${ROOT}cli.ts`, ...args],
    cwd,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const fed = new Blob([stdin]).stream().pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  await fed;
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

/** The rows of a command's JSON output, with its exit code. */
export async function tmlabRows(args, options) {
  const { code, stdout, stderr } = await tmlab([...args, "--format", "json"], options);
  if (stdout === "") throw new Error(`exit ${code}: ${stderr}`);
  return { code, rows: JSON.parse(stdout) };
}
