// A version 1 summary does not say what its figures mean, so that is told from the name of its solver.
import type { Summary } from "@headrace/core";
import type { Header } from "../policy-header";

interface HeaderV1 extends Omit<Header, "summary"> {
  summary: Omit<Summary, "boundFor" | "approximate" | "advice">;
}

/** A smaller gap is not worth a lottery. */
const NOTABLE_GAP = 0.002;

/** The version 2 header that says the same. */
export function fromVersion1({ summary, ...rest }: HeaderV1): Header {
  const { solver, boundBeaten, constraints, goal, lottery, interpolated, gap } = summary;
  const lotteryHelps =
    solver === "exact" && constraints.length > 0 && !goal && !lottery && !interpolated && gap > NOTABLE_GAP;
  return {
    ...rest,
    tablesFromFloor: true,
    summary: {
      ...summary,
      boundFor: boundBeaten ? "none" : "grid",
      ...(solver === "dadp" && { approximate: true }),
      ...(lotteryHelps && { advice: ["A lottery (--set solver.randomize=true) would narrow the gap."] }),
    },
  };
}
