// A plugin that asks for a number of hm3 may be given text with a unit. That is turned into the number before the study's
// shape is checked, so the plugin never sees it. Only `schemas.volume` takes metres and percentages, which could mean other things.
import { type Path, type PluginKind, type Registry, schemas } from "@headrace/core";
import { isRecord, type StudyDefinition } from "../definition";
import { Faults, refuseAt } from "../faults";
import { validateShape } from "../schema/validate";
import { sum } from "../sum";
import { byStep, isWaterText } from "./amounts";
import { storageOf } from "./bounds";
import { buildClock, type Clock } from "./clock";
import { elevationOf, type Gauge, needsGauge, storageIn } from "./storages";

/** Text where a plugin asks for a number. */
interface Place {
  holder: Record<string | number, unknown>;
  path: Path;
  text: string;
}

const listed = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

function placesIn(holder: unknown, schema: unknown, path: Path): Place[] {
  if (typeof holder !== "object" || !holder || !isRecord(schema)) return [];
  return Object.entries(holder).flatMap(([name, value]) => {
    const key = Array.isArray(holder) ? Number(name) : name;
    const own = Array.isArray(holder) ? schema.items : isRecord(schema.properties) && schema.properties[name];
    if (typeof value !== "string" || !isRecord(own)) return placesIn(value, own, [...path, key]);
    const types = [own.type].flat();
    const readable = isWaterText(value) || (own.$comment === schemas.volume.$comment && needsGauge(value));
    return readable && types.includes("number") && !types.includes("string")
      ? [{ holder: holder as Place["holder"], path: [...path, key], text: value }]
      : [];
  });
}

/** Each with the indices of the dams that its plugin is for. */
function placesOf({ dams, constraints }: StudyDefinition, registry: Registry): (Place & { dams: number[] })[] {
  const within = (kind: PluginKind, use: unknown, path: Path, own: number[]) =>
    placesIn(use, isRecord(use) && registry.find(kind, `${use.use}`)?.options, path).map((place) => ({
      ...place,
      dams: own,
    }));
  const names = listed(dams).map((dam) => isRecord(dam) && dam.name);
  const ofDam = (dam: Record<string, unknown>, index: number) => [
    ...within("production", dam.production, ["dams", index, "production"], [index]),
    ...within("evaporation", dam.evaporation, ["dams", index, "evaporation"], [index]),
    ...within("final-value", dam.finalValue, ["dams", index, "finalValue"], [index]),
    ...listed(dam.gains).flatMap((gain, at) => within("gain", gain, ["dams", index, "gains", at], [index])),
  ];
  return [
    ...listed(dams).flatMap((dam, index) => (isRecord(dam) ? ofDam(dam, index) : [])),
    ...listed(constraints).flatMap((given, index) => {
      const named = isRecord(given) ? (Array.isArray(given.dams) ? given.dams : [given.dam ?? names[0]]) : [];
      return within(
        "constraint",
        given,
        ["constraints", index],
        named.map((name) => names.indexOf(name)),
      );
    }),
  ];
}

/** One number stands for every step, so a flow counts for a step of the mean length. */
function numberOf({ text, path }: Place, gauges: readonly Gauge[], clock: Clock, faults: Faults): number {
  if (needsGauge(text)) {
    if (gauges.length > 1 && !text.includes("%"))
      refuseAt(path, `is "${text}", but several lakes have no one \`elevation\`. Write a volume.`);
    return sum(gauges.map((gauge) => storageIn(text, path, gauge)));
  }
  const volumes = byStep(text, clock, path);
  if (volumes.every((volume) => volume === volumes[0])) return volumes[0];
  const mean = sum(volumes) / volumes.length;
  faults.warn(
    path,
    `is "${text}", and its plugin takes one volume for all steps. That is ${Number(mean.toPrecision(4))} hm3, for a step of the mean length.`,
  );
  return mean;
}

/** Changes the definition. What cannot be read for another fault is left as it is. */
export function readOptionUnits(definition: StudyDefinition, registry: Registry, faults: Faults): void {
  const places = isRecord(definition) ? placesOf(definition, registry) : [];
  if (places.length === 0) return;
  const shape = new Faults();
  validateShape(definition, registry, shape);
  const clock = buildClock(definition, shape);
  const gaugeOf = (index: number): Gauge | undefined => {
    const [given, path] = [definition.dams[index], ["dams", index]];
    if (!clock || !given || !shape.isSound(...path, "storage") || !shape.isSound(...path, "elevation"))
      return undefined;
    return shape.attempt(() => {
      const gauge = { name: given.name, elevation: elevationOf(given, path) };
      return { ...gauge, storage: storageOf(given, clock, path, gauge) };
    });
  };
  for (const place of places) {
    const gauges = place.dams.map(gaugeOf);
    const readable = clock && gauges.every((gauge) => gauge !== undefined);
    const number = readable && faults.attempt(() => numberOf(place, gauges, clock, faults));
    // A stand-in keeps the same place from being reported again as text.
    if (readable) place.holder[place.path[place.path.length - 1]] = number ?? 0;
  }
}
