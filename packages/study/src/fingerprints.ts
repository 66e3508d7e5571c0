// A policy's tables were made for its plugins as they were then, so its file records which code that was.
import type { Plugin, PluginKind, Registry } from "@headrace/core";

export interface PluginMark {
  kind: PluginKind;
  name: string;
  /** SHA-256 of the text of its module, and of the files that this imports by a relative path. */
  digest: string;
}

/** Of the plugins that were loaded from a module. */
export const digests = new WeakMap<Plugin, string>();

export const marksOf = (plugins: readonly Plugin[]): PluginMark[] =>
  plugins.flatMap((plugin) => {
    const digest = digests.get(plugin);
    return digest ? [{ kind: plugin.kind, name: plugin.name, digest }] : [];
  });

/** One for each recorded plugin that is now loaded from other code. */
export function changeWarnings(marks: readonly PluginMark[], registry: Registry): string[] {
  return marks.flatMap(({ kind, name, digest }) => {
    const plugin = registry.find(kind, name);
    const now = plugin && digests.get(plugin);
    return now && now !== digest
      ? `The ${kind} plugin "${name}" has changed since this policy was solved, so the policy and its figures may no longer hold. Solve the study again, or load the plugin as it was.`
      : [];
  });
}
