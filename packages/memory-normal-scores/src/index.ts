// Each step's values are turned into normal scores by their rank among the recorded years, and a score is the one before
// times a correlation, plus noise. Ranks cope with floods and with a river that runs dry, where logarithms fail. The
// scores are cut into regimes that hold the recorded years themselves, so several dams keep their correlation.
import { dateAt, defineMemory, type MemoryPlugin } from "@headrace/core";
import { bandsOf, cutsOf, namesOf } from "./bands";
import { transitionsOf } from "./coupling";
import { marginalOf } from "./marginal";
import { persistenceOf } from "./persistence";
import { ranksOf } from "./ranks";

const LEAST_YEARS = 8;

/** A solve takes time in proportion to the regimes, and a valley's takes long already. */
const REGIMES = { lake: 9, valley: 6, prices: 3 };

export const normalScores: MemoryPlugin = defineMemory({
  name: "normal-scores",
  yields: true,
  description: "Dry steps follow dry steps as the record's ranks show, with tails that allow for a short record.",
  options: {
    type: "object",
    properties: {
      regimes: {
        type: "integer",
        minimum: 3,
        maximum: 25,
        description:
          "How many bands of wetness or of price are told apart: 9 for a lake, 6 for a valley and 3 for prices.",
      },
    },
  },
  create:
    ({ regimes }, { of, calendar, refuse }) =>
    ({ before, steps }) => {
      const years = Math.min(...steps.map(({ length }) => length));
      if (years < LEAST_YEARS) {
        const date = dateAt(
          calendar,
          steps.findIndex(({ length }) => length === years),
        );
        refuse(
          [],
          `needs ${LEAST_YEARS} years of record, and the step from ${date} has ${years}. Use a longer record, or take the steps as independent with \`${of}.memory: none\`.`,
        );
      }
      // A record that starts with each year's first step has nothing before it, and the year then starts afresh.
      const ranks = [
        before.length > 0 ? before : steps[0].map((sample) => ({ ...sample, year: Number.NaN })),
        ...steps,
      ].map(ranksOf);
      if (ranks.slice(1).every(({ length }) => length === 1)) return undefined;
      const usual = of === "prices" ? REGIMES.prices : steps[0][0].values.length > 1 ? REGIMES.valley : REGIMES.lake;
      const cuts = cutsOf(regimes ?? usual, of);
      const bands = ranks.map((step) => bandsOf(marginalOf(step), cuts));
      const persistence = persistenceOf(ranks, calendar.step);
      return {
        names: namesOf(cuts, of),
        limits: bands.slice(1).map(({ limits }) => limits),
        initial: bands[0].chances,
        transitions: persistence.map((correlation, step) =>
          transitionsOf(bands[step].chances, bands[step + 1].chances, correlation),
        ),
        outcomes: bands.slice(1).map(({ outcomes }) => outcomes),
      };
    },
});

export default normalScores;
