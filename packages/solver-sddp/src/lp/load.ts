import { HeadraceError } from "@headrace/core";
import type { Highs } from "highs";

let loading: Promise<void> | undefined;
let loaded: Highs | undefined;

/** HiGHS is 3.5 MB of WebAssembly, so each thread loads it once, and only for a study or a policy that needs it. */
export function loadHighs(): Promise<void> {
  loading ??= import("highs")
    .then(async ({ default: load }) => {
      loaded = await (load as unknown as () => Promise<Highs>)();
    })
    .catch((cause) => {
      loading = undefined;
      const message = `The "sddp" solver could not load HiGHS (${cause instanceof Error ? cause.message : cause}). It needs WebAssembly, and about 10 GB of address space: lift any \`ulimit -v\`, or set \`solver.use\` to dadp.`;
      throw new HeadraceError("too-large", message, { cause });
    });
  return loading;
}

export const isLoaded = (): boolean => loaded !== undefined;

export function highs(): Highs {
  if (loaded) return loaded;
  throw new HeadraceError(
    "invalid",
    'A policy of the "sddp" solver needs HiGHS for this decision. Call `await policy.prepare()` first.',
  );
}
