/** The most years in a row in which something goes wrong. A gap in the tested years ends a run. */
export interface LongestRun {
  /** Of several paths, that of the median one. */
  years: number;
  /** Its first year; absent if `years` is 0. Of runs that are as long, the earliest. */
  from?: number;
  /** The longest on any path. */
  max: number;
}

/** `failed` is by path. A year with one entry comes before the paths part, and stands for them all. */
export function longestRun(years: readonly { year: number; failed: readonly boolean[] }[]): LongestRun {
  const paths = Math.max(...years.map(({ failed }) => failed.length));
  const runs = Array.from({ length: paths }, (_, path) => {
    let longest: Omit<LongestRun, "max"> = { years: 0 };
    let length = 0;
    for (const [index, { year, failed }] of years.entries()) {
      if (years[index - 1]?.year !== year - 1) length = 0;
      length = (failed[path] ?? failed[0]) ? length + 1 : 0;
      if (length > longest.years) longest = { years: length, from: year - length + 1 };
    }
    return longest;
  }).sort((a, b) => a.years - b.years);
  return { ...runs[paths >> 1], max: runs[paths - 1].years };
}
