/**
 * Lets one thread see that another is stuck in a TM's own code. A loop that applies no primitive
 * gives an engine no chance to count steps, and no worker can be interrupted in one.
 */

/** A TM that applies no primitive and gives no response for this long is taken to be stuck. */
export const STUCK_SECONDS = 5;
const LABEL_UNITS = 200;
const [BEATS, INSIDE, LABEL_LENGTH, LABEL] = [0, 1, 2, 3];

/** Shared words that a thread updates as it runs TM code. */
export type Pulse = Int32Array;

let own: Pulse | undefined;
let ownLabel = "";

export function createPulse(): Pulse {
  return new Int32Array(new SharedArrayBuffer(4 * (LABEL + LABEL_UNITS)));
}

/** Makes this thread report to `pulse`. */
export function adoptPulse(pulse: Pulse): void {
  own = pulse;
  ownLabel = "";
}

/** This thread starts to run TM code; `label` says what, for the error message. */
export function enterTm(label: string): void {
  if (!own) return;
  if (label !== ownLabel) {
    ownLabel = label;
    own[LABEL_LENGTH] = Math.min(label.length, LABEL_UNITS);
    for (let i = 0; i < own[LABEL_LENGTH]; i++) own[LABEL + i] = label.charCodeAt(i);
  }
  own[BEATS]++;
  own[INSIDE] = 1;
}

/** The TM has taken a step. */
export function beat(): void {
  if (own) own[BEATS]++;
}

export function leaveTm(): void {
  if (own) own[INSIDE] = 0;
}

/** Calls `onStuck` with a message if the pulse stops inside a TM. Returns how to stop watching. */
export function watchPulse(pulse: Pulse, onStuck: (message: string) => void): () => void {
  const checksPerSecond = 4;
  let [lastBeats, still] = [-1, 0];
  const timer = setInterval(() => {
    const beats = Atomics.load(pulse, BEATS);
    still = beats === lastBeats && Atomics.load(pulse, INSIDE) === 1 ? still + 1 : 0;
    lastBeats = beats;
    if (still !== STUCK_SECONDS * checksPerSecond) return;
    const label = String.fromCharCode(...pulse.subarray(LABEL, LABEL + pulse[LABEL_LENGTH]));
    onStuck(`${label} never returns: it took no step for ${STUCK_SECONDS} s`);
  }, 1000 / checksPerSecond);
  return () => clearInterval(timer);
}
