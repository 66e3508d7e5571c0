// Plugins are other people's code: whatever goes wrong in one is reported under its name.
import { HeadraceError, type Path, type Plugin, type PluginContext } from "@headrace/core";
import { refuseAt } from "../faults";

export function blame({ kind, name }: Plugin, what: string, cause?: unknown): HeadraceError {
  return new HeadraceError(
    "plugin",
    `The ${kind} plugin "${name}" ${what}${what.endsWith("?") ? "" : "."} Check its options, or report this to its author.`,
    { cause },
  );
}

export function failure(plugin: Plugin, error: unknown, where = ""): unknown {
  if (error instanceof HeadraceError) return error;
  return blame(plugin, `failed${where}: ${error instanceof Error ? error.message : String(error)}`, error);
}

export function guarded<Value>(plugin: Plugin, run: () => Value): Value {
  try {
    return run();
  } catch (error) {
    throw failure(plugin, error);
  }
}

export function contextAt(path: Path): PluginContext {
  return { refuse: (option, message) => refuseAt([...path, ...[option].flat()], message) };
}
