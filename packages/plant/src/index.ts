import type { Plugin } from "@headrace/core";
import { curve } from "./curve";
import { shortfall } from "./shortfall";

export { curve, shortfall };

const plugins: readonly Plugin[] = [curve, shortfall];
export default plugins;
