import { WATER_UNITS } from "@headrace/core";
import { isNumber } from "../cells/number";
import { hasOtherUnit, kindOf, PER_MWH, type Unit, unitsIn } from "../cells/unit";
import { quote, type Reader } from "../reader";
import { sampleOf } from "../sheet/sheet";
import { narrow } from "../table/choose";
import { cellsOf, nameOf, type Table } from "../table/table";
import { offerSeries } from "../table/where";
import { fold, says, wordsOf } from "../words";

const CHOICES = `${WATER_UNITS.join(", ")}, or a price such as EUR/MWh`;

const BRACKETED = /[([]\s*([^\s()[\]]{1,15})\s*[)\]]\s*$/;

const distinct = (units: readonly Unit[]): Unit[] => [
  ...new Map(units.map((unit) => [`${unit.measure} ${unit.factor.toPrecision(9)}`, unit])).values(),
];

/** The units in the rows themselves, as in a column headed "Unit". Undefined if they name none. */
function fromRows(table: Table, reader: Reader): Unit[] | undefined {
  const sample = sampleOf(table.rows, 50);
  for (const [column, name] of table.names.entries()) {
    const some = [...new Set(cellsOf(sample, column))].filter((cell) => cell && !isNumber(cell));
    const stating = (cell: string): boolean => cell.length > 2 && unitsIn(cell).length > 0;
    if (some.length === 0 || some.length > 10 || !(says.unit(name) || some.some(stating))) continue;
    const cells = [...new Set(cellsOf(table.rows, column))].filter(Boolean).slice(0, 100);
    const units = distinct(cells.flatMap(unitsIn));
    if (units.length === 0 && !cells.some(hasOtherUnit)) continue;
    if (units.length > 1 || (units.length > 0 && cells.some(hasOtherUnit)))
      throw reader.refusal(`The rows are in several units: ${offerSeries(table, column, reader)}`);
    return units;
  }
  return undefined;
}

function fromNotes({ notes, names, sheet }: Table, column: number): Unit[] {
  // A legend may describe each column on a line of its own.
  const words = wordsOf(names[column]).split(" ");
  const coded = words.length > 1 && words.every((word) => /^\d+$/.test(word));
  const legend = notes.filter((note) => words.every((word) => wordsOf(note).split(" ").includes(word)));
  if (legend.length > 0 && (coded || legend.flatMap(unitsIn).length > 0)) return distinct(legend.flatMap(unitsIn));
  const aside = /capac|storage|speicher|stauraum|reservoir volume|turbin|1 ?\S+ ?=/;
  const stating = [...notes, sheet ?? ""].filter((note) => unitsIn(note).length > 0 && !aside.test(fold(note)));
  const labelled = notes.filter((note) => says.unit(note.slice(0, 30)) && note.split(/[|:]/).some(hasOtherUnit));
  return labelled.length > 0 && !stating.some(says.unit) ? [] : distinct(narrow(stating, says.unit).flatMap(unitsIn));
}

/** The units that the file gives a column, from the nearest place that gives any. */
function statedUnits(table: Table, column: number, reader: Reader): Unit[] {
  // Beside "m2", the heading "m3" counts an ensemble's members.
  const counted = table.names.some((name) => /^m2$/i.test(name));
  for (const label of table.labels[column]) {
    if (counted && /^m3$/i.test(label)) continue;
    const units = distinct(unitsIn(label));
    if (units.length > 0 || hasOtherUnit(label)) return units;
  }
  const name = table.names[column];
  if (says.other(name) && !says.inflow(name)) return [];
  const units = fromRows(table, reader) ?? fromNotes(table, column);
  const kind = says.price(name) ? "price" : says.inflow(name) ? "inflow" : undefined;
  return units.filter((unit) => kindOf(unit) === (kind ?? kindOf(unit)));
}

function givenUnit(text: string, reader: Reader): Unit {
  if (/^(price|(per |\/)?mwh)$/.test(fold(text))) return PER_MWH;
  const units = unitsIn(`(${text.trim()})`);
  if (units.length === 1 && !/\d\s*[a-z]/i.test(text.replace(/^1000|^10\^?[36]|[mt]3/gi, ""))) return units[0];
  throw reader.refusal(
    `${reader.option("unit")} is ${quote(text)}, which is not a known unit. Give one of ${CHOICES}.`,
  );
}

export function settleUnit(table: Table, column: number, reader: Reader): Unit {
  const { unit: given, kind } = reader.options;
  const name = quote(nameOf(table, column));
  const stated = narrow(statedUnits(table, column, reader), (unit) => kindOf(unit) === kind);
  let unit = given === undefined ? (stated.length === 1 ? stated[0] : undefined) : givenUnit(given, reader);
  if (unit && stated.length === 1 && distinct([unit, stated[0]]).length > 1)
    reader.warn(
      `The file gives ${name} in ${stated[0].name}, but it was read in ${unit.name}, as ${reader.option("unit")} says.`,
    );
  const priced = kind === "price" || (kind === undefined && says.price(table.names[column]));
  if (
    !unit &&
    priced &&
    stated.length === 0 &&
    !table.labels[column].some((label) => hasOtherUnit(label) || /kwh/i.test(label))
  ) {
    reader.warn(`${name} has no unit, and was read as a price per MWh. If it is not, give ${reader.option("unit")}.`);
    unit = PER_MWH;
  }
  if (!unit) {
    const found =
      stated.length > 1
        ? `several units (${stated.map((each) => each.name).join(", ")})`
        : "no unit of flow, volume or price";
    const choices = kind === "inflow" ? WATER_UNITS.join(", ") : CHOICES;
    const written = table.labels[column].flatMap((label) =>
      hasOtherUnit(label) ? [] : (BRACKETED.exec(label)?.[1] ?? []),
    )[0];
    const option = `${reader.option("unit")}: one of ${choices}.`;
    throw reader.refusal(
      stated.length === 0 && written
        ? `${name} is marked ${quote(written)}, which is not a known unit. Convert the values if need be, and give ${option}`
        : `The file states ${found} for ${name}. Give ${option}`,
    );
  }
  if (kind && kindOf(unit) !== kind) {
    const cure = `Check the file, ${reader.option("column")} and ${reader.option("unit")}.`;
    throw reader.refusal(`${name} is in ${unit.name}, which is not a unit of ${kind}. ${cure}`);
  }
  return unit;
}
