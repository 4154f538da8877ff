/** One request and one reply at a time between a thread and its worker, with errors carried over. */
import { InputError, messageOf } from "../model/errors.ts";
import { adoptPulse, createPulse, type Pulse, watchPulse } from "./pulse.ts";

type Reply<Result> = { result: Result } | { failure: string; isInput: boolean };

/** In a worker: answers each job with what `handle` returns or throws. */
export function serveJobs<Job, Result>(handle: (job: Job) => Promise<Result>): void {
  const scope = globalThis as unknown as Worker;
  scope.onmessage = async ({ data }: MessageEvent<{ job: Job; pulse: Pulse }>) => {
    adoptPulse(data.pulse);
    try {
      scope.postMessage({ result: await handle(data.job) });
    } catch (error) {
      scope.postMessage({ failure: messageOf(error), isInput: error instanceof InputError });
    }
  };
}

/** Sends a job and waits for its result. It fails if a TM gets stuck in the worker. */
export function askWorker<Job, Result>(worker: Worker, job: Job): Promise<Result> {
  const pulse = createPulse();
  const { promise, resolve, reject } = Promise.withResolvers<Result>();
  const stopWatching = watchPulse(pulse, (message) => reject(new InputError(message)));
  worker.onmessage = ({ data }: MessageEvent<Reply<Result>>) => {
    if ("result" in data) resolve(data.result);
    else reject(data.isInput ? new InputError(data.failure) : new Error(data.failure));
  };
  worker.onerror = (event) => {
    event.preventDefault();
    reject(new Error(`a worker failed: ${event.message}`));
  };
  worker.postMessage({ job, pulse });
  return promise.finally(stopWatching);
}
