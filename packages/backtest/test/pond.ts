import { backtest } from "@headrace/backtest";
import { solveStudy } from "@headrace/study";
import { studyOf } from "../../../test/support";

export const calendar = { start: "2027-01-01", step: "month" };

/** A record as a loaded study holds it, from rows of steps that start in 2001. */
export const recordOf = (rows, step = "month") => ({
  file: "record.csv",
  table: { ...calendar, step, years: Object.fromEntries(rows.map((row, index) => [2001 + index, [null, ...row]])) },
});

export const pond = (rows, changes = {}, dam = {}) =>
  studyOf(
    {
      version: 1,
      steps: rows[0].length,
      calendar,
      grid: 1,
      dams: [{ name: "pond", storage: { max: 4, initial: 2 }, release: { max: 3 }, production: 1, ...dam }],
      inflows: { records: { pond: recordOf(rows, changes.calendar?.step) } },
      prices: { values: [10, 16] },
    },
    changes,
  );

export const tested = async (study, options) => backtest(await solveStudy(study), options);

/** Rows of whole numbers from 0 to 4 that wander slowly, so that dry steps follow dry steps. */
export const wandering = (years, steps, phase = 0) =>
  Array.from({ length: years }, (_, year) =>
    Array.from({ length: steps }, (_, step) => {
      const time = year * steps + step + phase;
      return Math.round(2 + 1.5 * Math.sin(time / 3.1) + 0.9 * Math.sin(time * 1.3));
    }),
  );
