import { HeadraceError, type Progress } from "@headrace/core";
import type { Reply, Request } from "./messages";
import { solveJob } from "./solve-job";

const PROGRESS_MS = 100;
const reply = (message: Reply): void => self.postMessage(message);
let controller: AbortController | undefined;

self.onmessage = async ({ data: request }: MessageEvent<Request>) => {
  if (request === "stop") return controller?.abort();
  controller = new AbortController();
  const { signal } = controller;
  let told = 0;
  const onProgress = (progress: Progress): void => {
    if (Date.now() - told < PROGRESS_MS) return;
    told = Date.now();
    reply({ progress });
  };
  try {
    reply({ solved: await solveJob(request, { signal, onProgress }) });
  } catch (error) {
    if (error instanceof HeadraceError) reply({ faults: error.faults });
    else if (!signal.aborted) reply({ faults: [{ message: `The solve failed in this browser: ${error}` }] });
  }
  reply("idle");
};

reply("idle");
