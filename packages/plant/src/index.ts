import type { Plugin } from "@headrace/core";
import { curve } from "./curve";
import { linear, repeating, table } from "./final-values";
import { head } from "./head";
import { power } from "./power";
import { shortfall } from "./shortfall";
import { surface } from "./surface";

export { curve, head, linear, power, repeating, shortfall, surface, table };

const plugins: readonly Plugin[] = [curve, head, power, surface, shortfall, linear, table, repeating];
export default plugins;
