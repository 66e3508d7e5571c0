/** intercept + slope * m */
export interface Line {
  intercept: number;
  slope: number;
}

/**
 * The lowest point of the highest of some lines, for m from 0 to `most`. It is the master programme of one constraint,
 * and takes less time than loading a simplex does. It walks along the top from 0 for as long as that falls.
 */
export function lowestPoint(lines: readonly Line[], most: number): { at: number; height: number } {
  let top = lines[0];
  for (const line of lines) {
    if (line.intercept > top.intercept || (line.intercept === top.intercept && line.slope > top.slope)) top = line;
  }
  let at = 0;
  while (top.slope < 0 && at < most) {
    let next = top;
    let crossing = most;
    for (const line of lines) {
      const meets = line.slope > top.slope ? (top.intercept - line.intercept) / (line.slope - top.slope) : Infinity;
      if (meets < crossing) {
        next = line;
        crossing = meets;
      }
    }
    top = next;
    at = Math.max(at, crossing);
  }
  return { at, height: top.intercept + top.slope * at };
}
