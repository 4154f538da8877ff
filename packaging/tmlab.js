#!/usr/bin/env node
// The npm package's command: it starts the bundled program on Deno.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

/** The Deno that npm installed beside this package, or else the one on PATH. */
function findDeno() {
  try {
    const launcher = createRequire(import.meta.url).resolve("deno/bin.cjs");
    const binary = join(dirname(launcher), process.platform === "win32" ? "deno.exe" : "deno");
    // Where install scripts are off, the launcher puts the binary in place on its first run.
    return existsSync(binary) ? [binary] : [process.execPath, launcher];
  } catch {
    return ["deno"];
  }
}

const program = fileURLToPath(new URL("../dist/package/cli.js", import.meta.url));
const [command, ...prefix] = findDeno();
const flags = ["--no-lock", "--no-prompt", "--allow-read", "--allow-write", "--allow-env"];
const child = spawn(command, [...prefix, "run", ...flags, program, ...process.argv.slice(2)], {
  stdio: "inherit",
  env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
});
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
child.on("error", () => {
  console.error("tmlab: cannot find Deno; run `npm install deno@2.9.6`");
  process.exit(2);
});
child.on("exit", (code, signal) => {
  if (!signal) process.exit(code);
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
});
