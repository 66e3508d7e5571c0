/** Figures in words, for a terminal or a page to lay out. */
export interface Table {
  heads?: string[];
  rows: string[][];
  /** Each letter is l or r, for a column; columns past its end go right. The default is "l". */
  align?: string;
  notes?: string[];
}
