import { suggest } from "@headrace/core";
import { kindOf, unitsIn } from "../cells/unit";
import { list, quote, type Reader } from "../reader";
import type { Sheet } from "../sheet/sheet";
import { fold, says } from "../words";
import { FEW_ROWS } from "./find";
import { columnsNamed, type Table } from "./table";

/** The items that pass a test, unless none does. */
export function narrow<Item>(items: readonly Item[], test: (item: Item) => unknown): readonly Item[] {
  const passed = items.filter(test);
  return passed.length > 0 ? passed : items;
}

function onSheet(sheets: readonly Sheet[], tables: readonly Table[], reader: Reader): readonly Table[] {
  const wanted = `${reader.options.sheet}`;
  const names = sheets.flatMap(({ name }) => name ?? []);
  const asked = `${reader.option("sheet")} is ${quote(wanted)}`;
  if (names.length === 0) {
    const table = tables[Number(wanted) - 1];
    if (table) return [table];
    throw reader.refusal(`${asked}, but this is a text file. Give a table's number, from 1 to ${tables.length}.`);
  }
  const name = names.find((each) => fold(each) === fold(wanted)) ?? names[Number(wanted) - 1];
  if (name === undefined) throw reader.refusal(`${asked}, but there is no such sheet. ${suggest(wanted, names)}`);
  return tables.filter(({ sheet }) => sheet === name);
}

const placeOf = ({ sheet, lines }: Table): string =>
  `${sheet === undefined ? "" : `sheet ${quote(sheet)}, `}lines ${lines[0]} to ${lines[lines.length - 1]}`;

/** The table that the options name, or else the one that is plainly the record. */
export function chooseTable(sheets: readonly Sheet[], all: readonly Table[], reader: Reader): Table {
  const { sheet, column, kind } = reader.options;
  let tables = sheet === undefined || all.length === 0 ? all : onSheet(sheets, all, reader);
  if (tables.length === 0) {
    throw reader.refusal(
      "No rows with a date and a value were found. A record needs a date such as 2020-01-31 on each row, " +
        "or columns for the year and the month, or years by months.",
    );
  }
  if (typeof column === "string") tables = narrow(tables, (table) => columnsNamed(table, column).length > 0);
  const offered = tables;
  const cellsIn = ({ rows, names }: Table): number => rows.length * (names.length > 12 && rows.length > 1 ? 12 : 1);
  const most = Math.max(...tables.map(cellsIn));
  tables = tables.filter((table) => 3 * cellsIn(table) > most);
  const kindsIn = ({ labels }: Table): string[] => labels.flat().flatMap(unitsIn).map(kindOf);
  if (tables.length > 1) {
    tables = narrow(tables, (table) => kindsIn(table).length > 0 || !table.names.some(says.other));
    tables = narrow(tables, (table) => kindsIn(table).every((each) => each === (kind ?? each)));
  }
  if (tables.length > 1) {
    const number = (table: Table): string => (table.sheet === undefined ? `${all.indexOf(table) + 1} at ` : "");
    const places = list(tables.map((table) => `${number(table)}${placeOf(table)}`));
    const oneSheet = tables.every((table) => table.sheet !== undefined && table.sheet === tables[0].sheet);
    const cure = oneSheet ? `${reader.option("column")}, or give each a sheet` : reader.option("sheet");
    throw reader.refusal(`There are ${tables.length} tables: ${places}. Choose one with ${cure}.`);
  }
  const others = offered.filter((table) => table !== tables[0] && table.rows.length >= FEW_ROWS);
  if (others.length > 0)
    reader.warn(`Other tables were not read: ${list(others.map(placeOf))}. ${reader.option("sheet")} chooses one.`);
  return tables[0];
}
