// Tables tell steps apart only as far as the plugins can. What a plugin reads decides that level of detail.
import type { Problem } from "../contracts/problem";
import type { Dam } from "../model/dam";
import { FIELD } from "../step/lazy-step";
import { plantReads, readsWater } from "../step/reads";

/** What the end of a step shows. Other fields are flows, and need a landing for each release. */
export const ENDING = FIELD.storage | FIELD.spill;

/** The fields that must be right in a dam's tables, for plugins that read `fields` to see true steps. */
export function detailFor({ dams }: Pick<Problem, "dams">, index: number, step: number, fields: number): number {
  const dam = dams[index];
  let detail = fields & FIELD.energy ? fields | FIELD.release | plantReads(dam, step) : fields;
  // With gates, the end of a step no longer tells how much was spilt.
  if (detail & FIELD.spill && dam.gates?.[step]) detail |= FIELD.release;
  // These are always 0, so reading them costs nothing.
  if (detail & FIELD.arrivals && !dams.some(({ downstream }) => downstream === index)) detail &= ~FIELD.arrivals;
  if (!dam.evaporation) detail &= ~FIELD.evaporation;
  if (dam.release.min[step] === 0) detail &= ~FIELD.shortage;
  // These are worked out from the water in the lake, less the storage and the inflow that it began with.
  return detail & (FIELD.arrivals | FIELD.evaporation) ? detail | FIELD.before | FIELD.inflow : detail;
}

/** The detail that a dam's production and gains need. */
export const plantDetail = (problem: Pick<Problem, "dams">, index: number, step: number): number =>
  detailFor(problem, index, step, plantReads(problem.dams[index], step));

/** Whether a release's gain depends on the water that it is taken from. */
export const gainsVary = (dam: Dam, step: number): boolean => dam.release.min[step] > 0 || readsWater(dam, step);
