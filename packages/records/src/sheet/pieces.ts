// read-excel-file takes quadratic time over a long sheet, and overflows the stack near a million rows. So it is given a
// long sheet as several short ones, which are joined again afterwards.

const PIECE = 500_000;
const BOOK = "xl/workbook.xml";
const RELATIONS = "xl/_rels/workbook.xml.rels";

const decode = (bytes?: Uint8Array): string => new TextDecoder().decode(bytes);
const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

/** A sheet's XML as whole sheets whose rows count from 1, each with the number of rows before it. */
function cut(xml: string): { xml: string; before: number }[] {
  const [opening, prefix = ""] = /<(\w+:)?sheetData>/.exec(xml) ?? [];
  if (!opening) return [];
  const pieces = [];
  const [rowEnd, dataEnd] = [`</${prefix}row>`, `</${prefix}sheetData>`];
  const end = xml.lastIndexOf(dataEnd);
  for (let start = xml.indexOf(opening) + opening.length; start < end; ) {
    const found = xml.indexOf(rowEnd, start + PIECE);
    const rows = xml.slice(start, found < 0 ? end : found + rowEnd.length);
    const before = Number(/\sr=["'][A-Z]*(\d+)/.exec(rows)?.[1] ?? 1) - 1;
    const moved = rows.replace(
      /(<[\w:]+\s(?:[^<>]*?\s)?r=["'][A-Z]*)(\d+)/g,
      (_, place, row) => place + (row - before),
    );
    pieces.push({ xml: `<${prefix}worksheet>${opening}${moved}${dataEnd}</${prefix}worksheet>`, before });
    start += rows.length;
  }
  return pieces;
}

/** Replaces each long sheet by an empty one and its pieces. Returns the rows that come before each piece, by its name. */
export function cutLongSheets(parts: Record<string, Uint8Array>): Map<string, number> {
  const offsets = new Map<string, number>();
  let [book, relations] = [decode(parts[BOOK]), decode(parts[RELATIONS])];
  for (const [relation] of relations.matchAll(/<[^<>]*worksheets\/[^<>]*\/>/g)) {
    const [target = "", file] = /worksheets\/([^"']+)/.exec(relation) ?? [];
    const id = /\sId=["']([\w-]+)/.exec(relation)?.[1];
    const [sheet, tag, key] = new RegExp(`<([\\w:]+)\\s[^<>]*?(\\w+:id)=["']${id}["'][^<>]*/>`).exec(book) ?? [];
    const part = parts[`xl/${target}`];
    const pieces = sheet && part?.length > 2 * PIECE ? cut(decode(part)) : [];
    if (!sheet || pieces.length === 0) continue;
    parts[`xl/${target}`] = encode("<worksheet><sheetData></sheetData></worksheet>");
    let [sheets, links] = [sheet, relation];
    for (const { xml, before } of pieces) {
      // No real sheet's name has brackets.
      const name = `[${offsets.size}]`;
      offsets.set(name, before);
      parts[`xl/worksheets/${name}${file}`] = encode(xml);
      sheets += `<${tag} name="${name}" sheetId="${1e6 + offsets.size}" ${key}="${name}"/>`;
      links += relation.replace(/(\sId=["'])[\w-]+/, `$1${name}`).replace("worksheets/", `worksheets/${name}`);
    }
    book = book.replace(sheet, () => sheets);
    relations = relations.replace(relation, () => links);
  }
  Object.assign(parts, { [BOOK]: encode(book), [RELATIONS]: encode(relations) });
  return offsets;
}
