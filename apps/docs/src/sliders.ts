import { isMap, isScalar, isSeq, parseDocument, type YAMLMap } from "yaml";

/** A number in the study's text, between the offsets `from` and `to`. */
export interface Slider {
  id: string;
  label: string;
  unit: "share" | "hm3";
  value: number;
  min: number;
  max: number;
  step: number;
  from: number;
  to: number;
}

const LEVELS = { min: "lowest level", max: "highest level" };

/** Their `min` and `max` are no storages. */
const OFF_THE_LAKE = ["flow", "ramp", "total", "energy"];

const mapsIn = (node: unknown): YAMLMap[] => (isSeq(node) ? node.items.filter(isMap) : []);

/** The numbers in a scalar or a list. One with a unit is left out. */
const numbersIn = (node: unknown): number[] =>
  (isSeq(node) ? node.items : [node])
    .map((item) => (isScalar(item) ? item.value : item))
    .filter(Number.isFinite) as number[];

function numberAt(map: YAMLMap, key: string): Pick<Slider, "value" | "from" | "to"> | undefined {
  const node = map.get(key, true);
  const [value] = isScalar(node) ? numbersIn(node) : [];
  return value !== undefined && node?.range ? { value, from: node.range[0], to: node.range[1] } : undefined;
}

/** From the dam's lowest storage to its highest, by the study's grid or else in about a hundred round steps. */
function scaleOf(dam: YAMLMap | undefined, grid: number | undefined): Pick<Slider, "min" | "max" | "step"> | undefined {
  const lows = numbersIn(dam?.getIn(["storage", "min"]));
  const min = lows.length > 0 ? Math.min(...lows) : 0;
  const max = Math.max(...numbersIn(dam?.getIn(["storage", "max"])));
  if (!(max > min)) return undefined;
  return { min, max, step: grid && grid > 0 ? grid : 10 ** Math.round(Math.log10((max - min) / 100)) };
}

/** The levels and the probability of each constraint. Text that is not YAML has none to tell of. */
export function slidersOf(text: string): Slider[] | undefined {
  const { contents: study, errors } = parseDocument(text);
  if (errors.length > 0) return undefined;
  if (!isMap(study)) return [];
  const dams = mapsIn(study.get("dams"));
  return mapsIn(study.get("constraints")).flatMap((constraint, index) => {
    const name = String(constraint.get("name") ?? constraint.get("use") ?? "constraint");
    const dam = dams.find((each) => each.get("name") === constraint.get("dam")) ?? dams[0];
    const stored = !OFF_THE_LAKE.includes(String(constraint.get("use"))) && !constraint.has("dams");
    const scale = stored ? scaleOf(dam, numberAt(study, "grid")?.value) : undefined;
    const parts: [string, YAMLMap][] = [[name, constraint]];
    for (const { key, value } of constraint.items) if (isMap(value)) parts.push([`${name}, ${key}`, value]);

    const sliders: Slider[] = [];
    for (const [part, map] of parts) {
      for (const [key, words] of Object.entries(LEVELS)) {
        const found = numberAt(map, key);
        const label = `${part}: ${words}`;
        if (found && scale) sliders.push({ id: `${index} ${label}`, label, unit: "hm3", ...scale, ...found });
      }
    }
    const found = numberAt(constraint, "probability");
    const label = `${name}: probability`;
    if (found) sliders.push({ id: `${index} ${label}`, label, unit: "share", min: 0, max: 1, step: 0.01, ...found });
    return sliders;
  });
}
