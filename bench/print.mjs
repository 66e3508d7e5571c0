/** Three significant figures, and never an exponent. */
export const figure = (number) => number.toLocaleString("en", { maximumSignificantDigits: 3 });
export const amount = (number) => number.toLocaleString("en", { maximumFractionDigits: 0 });
export const percent = (share, digits = 2) => `${(100 * share).toFixed(digits)}%`;
export const verdict = (met) => (met ? "yes" : "NO");
export const printRow = (...cells) => console.log(`| ${cells.map((cell) => cell ?? "").join(" | ")} |`);

/** Opens a Markdown table, whose rows are printed as they are measured. */
export function printHead(title, note, columns) {
  console.log(`\n## ${title}\n\n${note}\n`);
  printRow(...columns);
  console.log(`|---|${"--:|".repeat(columns.length - 1)}`);
}

/** A wrong answer fails the benchmark, once the rest is measured. A missed target does not. */
export function check(holds, complaint) {
  if (!holds) {
    console.error(complaint);
    process.exitCode = 1;
  }
  return verdict(holds);
}
