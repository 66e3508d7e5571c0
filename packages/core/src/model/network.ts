import type { Dam } from "./dam";

/** A way by which water leaves a lake. Lakes are indices into the model's dams. */
export interface Arc {
  /** The field of a step that flows along it. */
  carries: "release" | "spill";
  from: number;
  /** Undefined where the water leaves the valley. */
  to?: number;
}

/** How the lakes are joined. The lists other than `order` are by lake. */
export interface Network {
  /** Each lake comes straight after all those above it, so that a branch of the river stays together. */
  order: readonly number[];
  leaving: readonly (readonly Arc[])[];
  /** The lakes that send it water, in `order`. */
  above: number[][];
}

export function networkOf(dams: readonly Pick<Dam, "downstream">[]): Network {
  const leaving = dams.map(({ downstream: to }, from): Arc[] => [
    { carries: "release", from, to },
    { carries: "spill", from, to },
  ]);
  const sending = (to?: number): number[] => leaving.flatMap((arcs, from) => (arcs[0].to === to ? [from] : []));
  const above = dams.map((_, lake) => sending(lake));
  const order: number[] = [];
  for (const waiting = sending(); waiting.length > 0; ) {
    const lake = waiting.pop() as number;
    order.push(lake);
    waiting.push(...above[lake]);
  }
  return { order: order.reverse(), leaving, above };
}
