import { formatNumber, type Limits, latticeOf, type Problem } from "@headrace/core";
import { checkSize, outlineValley } from "@headrace/core/tables";
import { WINDOW_CURE, windowsOf } from "./windows";

/** Refuses a valley whose windows would not fit together. Each window is checked again when it is planned. */
export function checkDadpSize(
  problem: Problem,
  { window, limits }: { window: number; limits?: Partial<Limits> },
): void {
  const outline = outlineValley(problem);
  const nodes = problem.dams.map((dam) => latticeOf(dam, problem.grid).size);
  const states = windowsOf(outline, window).reduce(
    (sum, { members }) => sum + members.reduce((all, dam) => all * nodes[dam], 1),
    0,
  );
  const size = {
    bytes: outline.size.bytes + 8 * states * (problem.steps + 1),
    operations:
      outline.size.operations +
      states * problem.steps * Math.max(...outline.reaches.flat().map(({ turbines, gates }) => turbines + gates)),
    cause: `${formatNumber(states)} combinations of storages in windows of ${window}, and ${outline.size.cause}`,
    cure: window > 1 ? WINDOW_CURE : undefined,
  };
  checkSize(problem, size, limits);
}
