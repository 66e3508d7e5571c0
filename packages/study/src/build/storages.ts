// A storage may be written as a volume, as the height of the water, or as a share of the live storage.
import { capacityOf, type Dam, floorOf, type Path, storageAtMetres } from "@headrace/core";
import type { Amount, DamDefinition } from "../definition";
import { refuseAt } from "../faults";
import { volumeOf } from "./amounts";

const METRES_OR_PERCENT = /^\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*(m|%)\s*$/;

/** `storage` is left out while the limits themselves are read. */
export type Gauge = Pick<Dam, "name" | "elevation"> & Partial<Pick<Dam, "storage">>;

export const needsGauge = (text: string): boolean => METRES_OR_PERCENT.test(text);

/** In hm3. */
export function storageIn(given: Amount, path: Path, { name, elevation, storage }: Gauge): number {
  const [, digits, unit] = (typeof given === "string" && METRES_OR_PERCENT.exec(given)) || [];
  if (!unit) return volumeOf(given, path);
  const amount = Number(digits);
  const rounded = (volume: number): number => Number(volume.toPrecision(13));
  if (unit === "%") {
    if (!storage)
      refuseAt(
        path,
        `is "${given}", but a percentage is of the live storage, which this limit sets. Give a volume, or metres.`,
      );
    if (amount < 0 || amount > 100) refuseAt(path, `is "${given}". A percentage of the live storage is from 0 to 100.`);
    return rounded(floorOf({ storage }) + (amount / 100) * (capacityOf({ storage }) - floorOf({ storage })));
  }
  if (!elevation)
    refuseAt(
      path,
      `is "${given}", but "${name}" has no \`elevation\`. Give one dam \`elevation: [[hm3, metres], ...]\`, or write a volume.`,
    );
  const volume = storageAtMetres({ elevation }, amount);
  const range = `${elevation[0][1]} to ${elevation[elevation.length - 1][1]} m`;
  return volume === undefined
    ? refuseAt(path, `is "${given}", but the \`elevation\` of "${name}" runs from ${range}. Correct it, or add points.`)
    : rounded(volume);
}

export function elevationOf({ elevation }: DamDefinition, path: Path): Dam["elevation"] {
  const points = elevation?.map(([storage, metres], index): [number, number] => {
    if (typeof metres !== "number") refuseAt([...path, index, 1], `is "${metres}". Write the metres as a bare number.`);
    return [volumeOf(storage, [...path, index, 0]), metres];
  });
  const stray =
    points?.findIndex((point, index) => index > 0 && point.some((value, part) => value <= points[index - 1][part])) ??
    -1;
  if (stray >= 0)
    refuseAt([...path, stray], "does not rise from the point before it. List pairs [hm3, metres] in which both rise.");
  return points;
}
