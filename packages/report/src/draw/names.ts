/** Pixels, on the generous side: there is no browser to measure text. */
const letterWidth = (letter: string): number =>
  /[ilj.,:' -]/.test(letter) ? 4 : /[mwMW%@…\u2e80-\u{10ffff}]/u.test(letter) ? 12 : /[a-z]/.test(letter) ? 7 : 8.2;

export const widthOf = (text: string): number => [...text].reduce((total, letter) => total + letterWidth(letter), 0);

/** A name on one line, cut in the middle to fit: names often differ only at their ends. */
export function fit(name: string, pixels: number): string {
  const letters = [...name.replace(/\s+/g, " ")];
  let shown = letters.join("");
  for (let kept = Math.min(letters.length - 1, Math.floor(pixels / 4)); kept > 2 && widthOf(shown) > pixels; kept--) {
    shown = [...letters.slice(0, Math.ceil(kept / 2)), "…", ...letters.slice(-Math.floor(kept / 2))].join("");
  }
  return shown;
}

/** The room for the longest of these names, up to a share of the width. */
export const roomFor = (names: readonly string[], width: number): number =>
  Math.min(0.36 * width, Math.max(...names.map(widthOf)));
