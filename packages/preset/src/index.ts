import { tourist } from "@headrace/constraint-tourist";
import type { Plugin } from "@headrace/core";
import { expected } from "@headrace/criterion-expected";
import { curve, shortfall } from "@headrace/plant";
import { exact } from "@headrace/solver-exact";

/** Every built-in plugin. A study that names no solver tries them in this order. */
export const standardPlugins: readonly Plugin[] = [tourist, expected, curve, shortfall, exact];
