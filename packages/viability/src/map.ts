import { createCheckpoint, type Problem, type RunControl } from "@headrace/core";
import { needAxis } from "./axis";
import { compileViability } from "./model";
import { spacings } from "./spacing";
import { createSweeper, floatError, sweep } from "./sweep";

const POINTS = 20_000;

export interface MapOptions extends RunControl {
  gains: readonly number[];
  levels: readonly number[];
  /** The step of the gain grid; by default about 20,000 points. */
  gainStep?: number;
}

/** The best chance of a gain and a level together lies from `probability` to `bound`. */
export interface MapPoint {
  level: number;
  gain: number;
  probability: number;
  bound: number;
}

/**
 * The best chance for every gain and level, with one sweep a level. The sweep rounds gains down, by less than a node a
 * step, so the chance of a gain that many nodes lower is a bound.
 */
export async function viabilityMap(
  problemAt: (level: number) => Problem,
  { gains, levels, gainStep, ...control }: MapOptions,
): Promise<MapPoint[]> {
  const points: MapPoint[] = [];
  const pause = createCheckpoint(control);
  for (const [index, level] of levels.entries()) {
    const model = compileViability(problemAt(level));
    const settings = {
      checkpoint: (_: string, fraction: number) => pause(`level ${level}`, (index + fraction) / levels.length),
    };
    const asked = { least: Math.min(...gains), most: Math.max(...gains) };
    const spacing = gainStep ?? spacings(model, asked, "start", settings).forPoints(POINTS);
    const slack = spacing === model.unit ? 0 : model.steps.length;
    const axis = needAxis(model, { ...asked, least: asked.least - (slack + 1) * spacing }, 0, spacing);
    const chance = await sweep(createSweeper(model, axis, "start", settings), "down", settings);
    for (const gain of gains) {
      const [below, above] = [Math.floor(gain / spacing + 1e-9), Math.ceil(gain / spacing - 1e-9)];
      points.push({
        level,
        gain,
        probability: chance(above),
        bound: Math.min(1, (1 + floatError(model)) * chance(below - slack)),
      });
    }
  }
  return points;
}
