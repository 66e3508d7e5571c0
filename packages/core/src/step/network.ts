// One step of a valley that has gates, spillways, links, delays, blocks or a market. Its flows happen together. So where links
// form a loop, the dams are played again with what the loop really carried, until that no longer changes.
import { floorOf } from "../model/dam";
import { type Block, blocksOf } from "../model/market";
import type { Model } from "../model/model";
import { isReversible, isRunOfRiver, lagsOf, type Route, routesOf } from "../model/routes";
import type { Orders, Situation, StepRecord } from "../model/state";
import { settleAccounts } from "./accounts";
import { type Setting, settingOf } from "./balance";
import { type Demands, type Drawn, drawFrom, sum, type Wish } from "./draw";
import { underWayAfter } from "./travel";

export type Network = Pick<
  Model,
  "dams" | "steps" | "discounts" | "links" | "blocks" | "market" | "firstStep" | "underWay"
>;

/** A loop has settled when its flows change by less than this many hm3. One that does not is closed for the step. */
const SETTLED = 1e-8;
const MOST_PASSES = 200;

/** Whether a step is more than dams that pass their water straight down, at one price. */
export const isNetwork = ({ dams, links, blocks, market }: Omit<Network, "steps">): boolean =>
  Boolean(links ?? blocks ?? market) ||
  dams.some(({ gates, overflow, delay }) => (gates ?? overflow ?? delay) !== undefined);

export function networkPlayer(model: Network): (situation: Situation, orders: Orders) => StepRecord {
  const { dams, links = [] } = model;
  const routes = routesOf(model);
  const { all, order, slots } = routes;
  const [floors, runsOfRiver] = [dams.map(floorOf), dams.map(isRunOfRiver)];
  const entering = dams.map((_, dam) => all.filter(({ to }) => to === dam));
  const leaving = dams.map((_, dam) => [...links.keys()].filter((link) => links[link].from === dam));
  const closing = [...links.keys()].filter(
    (link) =>
      order.indexOf(links[link].to ?? -1) >= 0 && order.indexOf(links[link].to ?? -1) < order.indexOf(links[link].from),
  );
  const due = dams.map((_, dam) => slots.findIndex((slot) => slot.dam === dam));
  const settings = new Array<Setting[]>(model.steps);

  /** By block, the most that a link can take. Pumps that are a dam's turbines in reverse have the hours that are left. */
  function limitsOf(index: number, step: number, blocks: readonly Block[], drawn: readonly Drawn[]): number[] {
    const link = links[index];
    if (!isReversible(dams, link)) return blocks.map(({ share }) => share * link.max[step]);
    const [upper, turbines] = [link.to as number, dams[link.to as number].release.max[step]];
    return blocks.map(({ share }, block) => {
      const free = share - (turbines > 0 ? drawn[upper].release[block] / turbines : 0);
      return free > 1e-12 ? free * link.max[step] : 0;
    });
  }

  return (situation, orders) => {
    const { step, storage, inflow, price } = situation;
    settings[step] ??= dams.map((dam, index) => settingOf(model, dam, step, floors[index]));
    const blocks = blocksOf(model, step, price);
    const wish = (key: "gates" | "links" | "releases", index: number, total: number): Wish => ({
      total,
      split: orders.blocks?.map((block) => block[key]?.[index] ?? 0),
    });
    const wishes = links.map((link, index) => wish("links", index, orders.links?.[index] ?? link.min[step]));
    const flows = wishes.map(({ total, split }, link) =>
      blocks.map(({ share }, block) =>
        Math.max(0, Math.min(split?.[block] ?? share * total, share * links[link].max[step])),
      ),
    );
    const drawn: Drawn[] = [];
    const flowOf = ({ carries, index }: Route): readonly number[] =>
      carries === "link" ? flows[index] : drawn[index][carries];

    function play(dam: number): void {
      const sent = blocks.map(() => 0);
      for (const route of entering[dam]) {
        const [{ steps, share }] = lagsOf(route, step);
        if (steps === 0) for (const [block, flow] of flowOf(route).entries()) sent[block] += share * flow;
      }
      const steady = due[dam] < 0 ? 0 : (storage[dams.length + due[dam]] ?? 0);
      const demands: Demands = {
        release: wish("releases", dam, orders[dam]),
        gates: wish("gates", dam, orders.gates?.[dam] ?? 0),
        links: leaving[dam].map((link) => ({
          ...wishes[link],
          link: links[link],
          limits: limitsOf(link, step, blocks, drawn),
        })),
      };
      const water = { before: storage[dam], offered: inflow[dam], steady, sent, runOfRiver: runsOfRiver[dam] };
      drawn[dam] = drawFrom(settings[step][dam], water, demands, blocks);
      for (const [place, link] of leaving[dam].entries()) flows[link] = drawn[dam].links[place];
    }

    for (let pass = 1; ; pass++) {
      const assumed = closing.map((link) => flows[link]);
      for (const dam of order) play(dam);
      if (
        closing.every((link, at) => flows[link].every((flow, block) => Math.abs(flow - assumed[at][block]) <= SETTLED))
      )
        break;
      for (const link of closing) {
        if (pass === MOST_PASSES) flows[link] = blocks.map(() => 0);
        wishes[link] = { total: sum(flows[link]), split: flows[link] };
      }
    }

    const handedOver = step + 1 === model.firstStep ? model.underWay : undefined;
    const underWay =
      handedOver ?? underWayAfter(routes, step, storage.slice(dams.length), (route) => sum(flowOf(route)));
    const record = settleAccounts(model, situation, settings[step], blocks, drawn, flows);
    return slots.length > 0 ? { ...record, underWay } : record;
  };
}
