// Every way that water can take in a valley with spillways, links and delays, and where it is while it travels.
import { capacityOf, type Dam, floorOf } from "./dam";
import type { Delay, Lag, Link } from "./link";
import type { Model } from "./model";
import type { StepRecord } from "./state";

export type Plumbing = Pick<Model, "dams" | "links" | "releaseFirst">;

/** One way from a dam. `index` is that dam's, or for a link the link's. */
export interface Route {
  carries: "release" | "spill" | "link";
  index: number;
  from: number;
  /** Undefined where the water leaves the valley. */
  to?: number;
  delay?: Delay;
}

/** Water that reaches a dam in the step that is `wait` steps after the next. */
export interface Slot {
  dam: number;
  wait: number;
}

export interface Routes {
  all: readonly Route[];
  /** Each dam comes after all that send it water, but for the links that close a loop. */
  order: readonly number[];
  /** A list of volumes has the dams' storages, and then these. */
  slots: readonly Slot[];
}

const AT_ONCE: readonly Lag[] = [{ steps: 0, share: 1 }];

export const lagsOf = ({ delay }: Pick<Route, "delay">, step: number): readonly Lag[] => delay?.[step] ?? AT_ONCE;

export const isRunOfRiver = (dam: Pick<Dam, "storage">): boolean => capacityOf(dam) === floorOf(dam);

/** A pump that lifts from a dam's `downstream` back into it shares its hours with that dam's turbines. */
export const isReversible = (dams: readonly Dam[], { from, to, production }: Link): boolean =>
  production < 0 && to !== undefined && dams[to].downstream === from;

function orderOf(count: number, all: readonly Route[]): number[] {
  const below: number[][] = Array.from({ length: count }, () => []);
  const reaches = (from: number, to: number): boolean => {
    const seen = new Set([from]);
    for (const dam of seen) for (const next of below[dam]) seen.add(next);
    return seen.has(to);
  };
  // The dams' own routes come first and have no loop, so only links are left out.
  for (const { from, to } of all) if (to !== undefined && !reaches(to, from)) below[from].push(to);
  const waiting = below.map((_, dam) => below.flat().filter((to) => to === dam).length);
  const order = [...waiting.keys()].filter((dam) => waiting[dam] === 0);
  for (const dam of order) for (const to of below[dam]) if (--waiting[to] === 0) order.push(to);
  return order;
}

export function routesOf({ dams, links = [], releaseFirst }: Plumbing): Routes {
  const all: Route[] = [
    ...dams.flatMap(({ downstream, overflow = downstream, delay }, from): Route[] => [
      { carries: "release", index: from, from, to: downstream, delay },
      { carries: "spill", index: from, from, to: overflow, delay },
    ]),
    ...links.map(({ from, to, delay }, index): Route => ({ carries: "link", index, from, to, delay })),
  ];
  const slots = dams.flatMap((_, dam) => {
    const lags = all.flatMap(({ to, delay = [] }) => (to === dam ? delay.flat() : []));
    // Where releases come first, water travels by half steps.
    const length = lags.reduce((most, { steps }) => Math.max(most, steps), 0) * (releaseFirst ? 2 : 1);
    return Array.from({ length }, (_, wait) => ({ dam, wait }));
  });
  return { all, order: orderOf(dams.length, all), slots };
}

/** The volumes that the next step starts from: the storages, and then any water under way. */
export function volumesAfter({ dams, underWay }: StepRecord): number[] {
  const storages = dams.map(({ storage }) => storage);
  return underWay ? storages.concat(underWay) : storages;
}
