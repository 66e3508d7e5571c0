import { HeadraceError } from "@headrace/core";
import type { StudyDefinition } from "../definition";
import { unshared } from "../source/overrides";
import { revised, type Study } from "../study";
import { periodsByYear, recordsIn } from "./years";

/**
 * The same study, with the same grid and solver, fitted without a historical year. Its dates are left out of the other
 * years too, which overlap it if the horizon is longer than a year.
 */
export function withoutYear(study: Study, year: number): Study {
  const { calendar, steps } = study.problem;
  const definition = unshared(study.definition) as StudyDefinition;
  const tables = recordsIn(definition).flatMap(({ record }) => (record.table ? [record.table.years] : []));
  if (!calendar || !tables.some((years) => year in years)) {
    throw new HeadraceError(
      "invalid",
      `The study has no record of ${year} to leave out. Choose a year of its history.`,
    );
  }
  const periodsOf = periodsByYear(calendar, steps);
  const left = periodsOf(year);
  const [start, end] = [left[1][0], left[steps][1]];
  for (const years of tables) {
    delete years[year];
    for (const [other, row] of Object.entries(years)) {
      periodsOf(Number(other)).forEach(([from, to], index) => {
        if (from < end && to > start) row[index] = null;
      });
    }
  }
  return revised(study, definition);
}
