// Preloaded into a measured process, to report its peak resident memory, that of its threads included.
if (require("node:worker_threads").isMainThread) {
  process.on("exit", () => {
    require("node:fs").writeSync(3, JSON.stringify({ megabytes: process.resourceUsage().maxRSS / 1024 }));
  });
}
