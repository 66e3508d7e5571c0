import type { Checkpoint, RunControl } from "../contracts/solver";

const BREATH_MS = 50;

/** Lets the event loop run now and then, since an abort from a signal handler or a message needs it to. */
export function createCheckpoint({ onProgress, signal }: RunControl = {}): Checkpoint {
  let breathed = Date.now();
  return (task, fraction) => {
    signal?.throwIfAborted();
    onProgress?.({ task, fraction });
    if (Date.now() - breathed < BREATH_MS) return undefined;
    return new Promise<void>((resolve) => setTimeout(resolve)).then(() => {
      breathed = Date.now();
      signal?.throwIfAborted();
    });
  };
}
