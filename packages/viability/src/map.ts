import { type Checkpoint, createCheckpoint, type Problem, type RunControl } from "@headrace/core";
import { alone } from "@headrace/core/tables";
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

/** The sweep rounds gains down, by less than a node a step, so the chance of a gain that many nodes lower is a bound. */
export async function mapLevel(
  problem: Problem,
  level: number,
  { gains, gainStep }: { gains: readonly number[]; gainStep: number | null },
  checkpoint: Checkpoint = createCheckpoint(),
): Promise<MapPoint[]> {
  const model = compileViability(problem);
  const settings = { checkpoint };
  const asked = { least: Math.min(...gains), most: Math.max(...gains) };
  const spacing = gainStep ?? spacings(model, asked, "start", settings).forPoints(POINTS);
  const slack = spacing === model.unit ? 0 : model.steps.length;
  const axis = needAxis(model, { ...asked, least: asked.least - (slack + 1) * spacing }, 0, spacing);
  const chance = await sweep(createSweeper(model, axis, "start", settings), "down", settings);
  return gains.map((gain) => {
    const [below, above] = [Math.floor(gain / spacing + 1e-9), Math.ceil(gain / spacing - 1e-9)];
    return {
      level,
      gain,
      probability: chance(above),
      bound: Math.min(1, (1 + floatError(model)) * chance(below - slack)),
    };
  });
}

/** The best chance for every gain and level, with one sweep a level. */
export async function viabilityMap(
  problemAt: (level: number) => Problem,
  { gains, levels, gainStep, crew = alone, ...control }: MapOptions,
): Promise<MapPoint[]> {
  const pause = createCheckpoint(control);
  const [problems, data] = [levels.map((level) => problemAt(level)), { gains, gainStep: gainStep ?? null }];
  const rows = await crew.share({ name: "viability-map", problem: problems, data }, levels, (level, index) =>
    mapLevel(problems[index], level, data, (_, fraction) =>
      pause(`level ${level}`, (index + fraction) / levels.length),
    ),
  );
  return rows.flat();
}
