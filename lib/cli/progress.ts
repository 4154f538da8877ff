/** A progress bar on standard error, drawn only on a terminal. */

/** Runs `work`, which reports how far it has come, and clears the bar afterwards. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress?: (done: number, total: number) => void) => Promise<Result>,
): Promise<Result> {
  if (!Deno.stderr.isTerminal()) return await work();
  // @ts-types="@types/cli-progress"
  const { SingleBar } = await import("cli-progress");
  const encoder = new TextEncoder();
  // A worker has no `process.stderr` that knows it is a terminal.
  const stream = {
    isTTY: true,
    write: (text: string) => Deno.stderr.writeSync(encoder.encode(text)),
  };
  const bar = new SingleBar({
    format: "{label} {bar} {value}/{total}",
    stream: stream as unknown as NodeJS.WritableStream,
    barsize: 30,
    clearOnComplete: true,
    // Leave the terminal's modes alone, so that Ctrl-C has nothing to put back.
    linewrap: true,
  });
  let isStarted = false;
  try {
    return await work((done, total) => {
      if (isStarted) return bar.update(done);
      isStarted = true;
      bar.start(total, done, { label });
    });
  } finally {
    bar.stop();
  }
}
