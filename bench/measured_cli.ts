/** The command line, and then its peak resident memory in kilobytes on standard error. */
import { launch } from "../lib/cli/launch.ts";

const code = await launch(Deno.args);
// Only Linux tells the peak. Elsewhere this is the size at the end.
const peak = Deno.build.os === "linux"
  ? /VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))![1]
  : Deno.memoryUsage().rss / 1024;
console.error(`\n${peak}`);
Deno.exit(code);
