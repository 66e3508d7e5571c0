import { readRecord } from "@headrace/records";
import { describe, expect, test } from "vitest";
import {
  comma,
  daily,
  days,
  expectFebruary,
  FEBRUARY,
  plain,
  range,
  text,
  two,
  valueAt,
  WINTER,
  workbook,
} from "./files";

const FLOW = { unit: "m3/s" };
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const rows = daily(({ iso, q }) => `${iso},${q}`);
const windows = (string) => Uint8Array.from(string, (letter) => (letter === "€" ? 0x80 : letter.charCodeAt(0)));

describe("a daily flow is read from", () => {
  test.each(
    Object.entries({
      "UTF-16 with a mark": [Buffer.from(`\uFEFF${plain()}`, "utf16le")],
      "big-endian UTF-16 without one": [Buffer.from(plain(), "utf16le").swap16()],
      "Windows-1252": [windows(plain("Date,Débit (m³/s)")), { column: "debit" }],
      "UTF-8 that was saved twice": [plain("Date,DÃ©bit (mÂ³/s)"), { column: "Débit" }],
      "old Mac line ends": [plain().replaceAll("\n", "\r")],
      "doubled line ends": [plain().replaceAll("\n", "\n\n")],
      "a sep= line": [
        text(
          "sep=;",
          "Datum;Q [m³/s]",
          daily(({ dd, mm, y, q }) => `${dd}.${mm}.${y};${comma(q)}`),
        ),
      ],
      bars: [plain().replaceAll(",", " | ")],
      "lines quoted whole": [plain().replace(/.+/g, '"$&"')],
      "quoted decimal commas": [
        text(
          'Date,"Flow, m3/s"',
          daily(({ iso, q }) => `${iso},"${comma(q)}"`),
        ),
      ],
      "bare decimal commas": [
        text(
          "Date,m3/s",
          daily(({ iso, q }) => `${iso},${comma(q)}`),
        ),
        { decimal: "," },
      ],
      "a heading on two lines": [plain('Date,"Flow\n(m3/s)"')],
      "a stray quote in the title": [`"Mill weir, 12 inch gauge\n${plain()}`],
      "three decimals and semicolons": [
        text(
          "Datum;l/s",
          daily(({ iso, q }) => `${iso};${comma(q.toFixed(3))}`),
        ),
        FLOW,
      ],
      "three decimals, too large for thousands": [
        text(
          "Date;m3/s",
          daily(({ iso, q }) => `${iso};${q.toFixed(3)}`),
          "2020-04-01;45.125",
        ),
      ],
      "a column of marks beside it": [
        text(
          "Date;Original;Calculated",
          daily(({ iso, q }) => `${iso};${q};-999.000`),
        ),
        FLOW,
      ],
      "aligned dates in words": [
        text(
          "Date         m3/s",
          daily(({ dd, m, y, q }) => `${dd} ${MONTHS[m - 1]} ${y}  ${q}`),
        ),
      ],
      "no header": [text(rows), FLOW],
      "no header, and a station's number": [text(rows.map((row) => `20451,${row},1`)), FLOW],
      "a row index": [
        text(
          ",Date,Q",
          rows.map((row, k) => `${k},${row}`),
        ),
        FLOW,
      ],
      "empty rows and columns around": [
        text(
          ",,,,",
          ",Mill weir,,,",
          ",,,,",
          ",Date,Q (m3/s),,",
          rows.map((row) => `,${row},,`),
          ",,,,",
        ),
      ],
      "a units row": [
        text(
          "Date,Level,Flow",
          ",m,m3/s",
          daily(({ iso, q }) => `${iso},1.${q * 4},${q}`),
        ),
      ],
      "a units row in brackets": [
        text(
          "Day,Mill,Weir",
          "[-],[l/s],[m3/s]",
          daily(({ iso, q }) => `${iso},7,${q}`),
        ),
        { column: "Weir" },
      ],
      "stations above their columns": [
        text(
          ",Mill,,Weir,",
          "Date,Level,Flow,Level,Flow",
          ",m,cfs,m,m3/s",
          daily(({ iso, q }) => `${iso},1,2,3,${q}`),
        ),
        { column: "Weir Flow" },
      ],
      "stations' numbers as headings": [
        text(
          "Date,20451,20452",
          daily(({ iso, q }) => `${iso},1,${q}`),
        ),
        { ...FLOW, column: 20452 },
      ],
      "metadata in three columns, and no header": [
        text(
          "file,timestamp,2021-03-04T10:00:00",
          "station,id,99001",
          "station,name,Mill",
          "dataType,units,m3/s",
          "data,first,2019-12-01",
          "data,last,2020-03-31",
          rows.map((row) => `${row},`),
        ),
      ],
      "metadata with dates, and padded values": [
        text(
          "Messstelle: ;Mühle",
          "HZB-Nummer: ;299001",
          "Pegelnullpunkt:",
          " gültig seit: ;Höhe [m ü.A.]:",
          " 01.01.1951 ;412,30",
          " 01.01.1987 ;412,28",
          "Einheit: ;[m³/s]",
          "Werte:",
          daily(({ dd, mm, y, q }) => `${dd}.${mm}.${y} 00:00:00;   ${comma(q)}   `),
          "01.04.2020 00:00:00;  Lücke",
        ),
      ],
      "comments, and an empty time column": [
        text(
          "# Title: STATION DATA",
          "# missing values are indicated by -999.000",
          "# Area (km²): 812.5",
          "# Unit of measure:  m³/s",
          "# DATA",
          "YYYY-MM-DD;hh:mm; Value",
          daily(({ iso, q }) => `${iso};--:--;  ${q.toFixed(3)}`),
        ),
      ],
      "a commented header, and days that begin at nine": [
        text(
          '#Station Name,"Mill, upstream"',
          "#Unit Name,cubic meter per second",
          "#Timestamp,Value,Quality Code,Interpolation Type",
          daily(({ iso, q, k }) => `${iso}T09:00:00.000+10:00,${q},${k % 2 ? 10 : 90},603`),
        ),
      ],
      "a unit on each row": [
        text(
          "Stationsname;Stationsnummer;Parameter;Zeitreihe;Parametereinheit;Gewässer;Zeitstempel;Zeitpunkt_des_Auftretens;Wert;Freigabestatus",
          daily(
            ({ iso, q }) =>
              `Mühle;2999;Abfluss;Tagesmittel;m³/s;Bach;${iso} 00:00:00;;${q};Freigegeben, validierte Daten`,
          ),
        ),
      ],
      "quality columns in Norwegian": [
        text(
          "#Stasjon 99.1.0",
          "Tidspunkt;Vannføring (m³/s);Korrigert;Kontrollert",
          daily(({ iso, q, k }) => `${iso} 11:00:00Z;${comma(q)};${k % 2};3`),
        ),
      ],
      "remarks beside the first rows": [
        text(
          "Datum (svensk sommartid);Vattenföring (m³/s);Kvalitet;;Tidsutsnitt:",
          daily(({ iso, q, k }) => `${iso};${q};G${["", ";;Data från 2019-12-01", ";;12"][k] ?? ""}`),
        ),
      ],
      "a legend of coded columns": [
        text(
          "#  11 00065 00003 Gage height, feet",
          "#  12 00060 00003 Discharge, cubic feet per second",
          "site_no\tdatetime\t11_00065_00003\t12_00060_00003\t12_00060_00003_cd",
          "15s\t20d\t14n\t14n\t10s",
          daily(({ iso, q }) => `0999\t${iso}\t2.5\t${q / 0.3048 ** 3}\tA`),
        ),
        { column: 4 },
      ],
      "two parameters in rows": [
        text(
          "Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)",
          " ID,PARAM,Date,Value,SYM",
          [1, 2].map((n) => daily(({ y, mm, dd, q }) => `09ZZ001,${n},${y}/${mm}/${dd},${q * n},B`)),
        ),
        { where: { PARAM: 1 } },
      ],
      "a footer": [text("Date,Flow", rows, "Total,1234.5", "", "Flows are in m3/s.", "Printed,2021-03-04")],
      "a header on each page": [
        text(
          range(4).map((page) => [`Page ${page + 1}`, "Date,Flow (m3/s)", rows.slice(40 * page, 40 * page + 40), ""]),
        ),
      ],
      "a remark among the rows": [
        text("Date,Flow (m3/s)", rows.slice(0, 70), "Gauge moved,see the log", rows.slice(70)),
      ],
      "tables before and after": [
        text(
          "Gaugings",
          "Date,Level (m)",
          range(6, 1).map((d) => `2020-02-0${d},1.5`),
          "",
          plain(),
          "Month,Mean (m3/s)",
          range(4, 1).map((m) => `2020-0${m},99`),
        ),
      ],
      "the second of two stations": [text("Mill", plain().replaceAll(".25", ".5"), "Weir", plain()), { sheet: 2 }],
      "tables side by side": [
        text(
          "Date,Mill,,Date,Weir",
          daily(({ iso, q, k }) => `${days("2001-01-01", 122)[k].iso},5,,${iso},${q}`),
        ),
        { ...FLOW, column: "Weir" },
      ],
      "the newest first": [text("Date,Flow (m3/s)", rows.toReversed())],
      "an overlap of two downloads": [text("Date,Flow (m3/s)", rows.slice(0, 80), rows.slice(60))],
      "flags on the values": [
        text(
          "Date,Flow (m3/s)",
          rows.map((row, k) => row + ["", " e", "*", "E"][k % 4]),
        ),
      ],
      "aligned columns": [
        text(
          "Mill weir, daily means",
          "",
          "Date          Flow (m3/s)  Flag",
          "----------    -----------  ----",
          daily(({ iso, q, k }) => `${iso}    ${`${q}`.padStart(11)}  ${k % 3 ? "" : "B"}`),
        ),
      ],
      "single spaces and a time": [
        text(
          "Date Time Flow (m3/s)",
          daily(({ iso, q }) => `${iso} 12:00 ${comma(q)}`),
        ),
      ],
      "spaces between year, month and day": [text(daily(({ y, m, d, q }) => `${y} ${m} ${d} ${q}`)), FLOW],
      "columns for day, month and year": [
        text(
          "Jour;Mois;Année;Débit m3/s",
          daily(({ y, m, d, q }) => `${d};${m};${y};${comma(q)}`),
        ),
      ],
      "the same without a header": [text(daily(({ y, m, d, q }) => `${d};${m};${y};${comma(q)}`)), FLOW],
      "a year and a day of it": [
        text(
          "year,doy,q",
          daily(({ y, k, q }) => `${y},${y === 2019 ? 335 + k : k - 30},${q}`),
        ),
        FLOW,
      ],
      "dates across the page": [
        text(`Station,${daily(({ iso }) => iso)}`, `Mill,${daily(() => 1)}`, `Weir,${daily(({ q }) => q)}`),
        { ...FLOW, column: "Weir" },
      ],
      "months by days": [
        text(
          `STATION,YEAR,MONTH,NO_DAYS,${range(31, 1).map((d) => `FLOW${d},FLOW_SYMBOL${d}`)}`,
          [1, 2].map(
            (m) => `09ZZ001,2020,${m},31,${range(31, 1).map((d) => (m === 2 && d > 29 ? "," : `${m + d / 4},B`))}`,
          ),
        ),
        FLOW,
      ],
      "dated months by days": [
        text(
          `Codigo;Data;Maxima;${range(31, 1)
            .map((d) => `Vazao${two(d)}`)
            .join(";")}`,
          [3, 2, 1].map(
            (m) =>
              `999;01/0${m}/2020;9;${range(m === 2 ? 29 : 31, 1)
                .map((d) => comma(m + d / 4))
                .join(";")}`,
          ),
        ),
        { ...FLOW, dateOrder: "dmy" },
      ],
      "a yearbook": [
        text(
          [2019, 2020].map((y) => [
            `Daily flows in m3/s, ${y}`,
            `Day,${MONTHS}`,
            range(31, 1).map(
              (d) => `${d},${range(12, 1).map((m) => (d > new Date(y, m, 0).getDate() ? "" : m + d / 4))}`,
            ),
            `Mean,${range(12)}`,
            "",
          ]),
        ),
      ],
      "a workbook": [
        workbook({
          Notes: [["Made up"]],
          Flows: [["Mill weir"], [], ["Date", "Flow (m3/s)"], ...daily(({ serial, q }) => [{ date: serial }, q])],
        }),
      ],
      "a workbook of text": [
        workbook({ A: daily(({ dd, mm, y, q, k }) => [`${dd}.${mm}.${y}`, k % 2 ? q : comma(q)]) }),
        FLOW,
      ],
      "a workbook's second sheet": [
        workbook({ A: daily(({ iso }) => [iso, 1]), B: daily(({ iso, q }) => [iso, q]) }),
        { ...FLOW, sheet: "b" },
      ],
    }),
  )("%s", (_, [content, options]) => expectFebruary(content, options));
});

test.each(
  Object.entries({
    "day first": ({ d, m, y }) => `${d}/${m}/${y}`,
    "month first, with a time": ({ d, m, y }) => `${m}/${d}/${y} 12:00:00 AM`,
    "two-digit years": ({ dd, mm, y }) => `${dd}.${mm}.${y % 100}`,
    "two-digit years, month first": ({ d, m, y }) => `${m}/${d}/${y % 100}`,
    "two-digit years first": ({ dd, mm, y }) => `${y % 100}-${mm}-${dd}`,
    YYYYMMDD: ({ y, mm, dd }) => `${y}${mm}${dd}`,
    "YYYYMMDD/hhmm": ({ y, mm, dd }) => `${y}${mm}${dd}/1200`,
    "YYYYMMDD hhmm": ({ y, mm, dd }) => `${y}${mm}${dd} 0000`,
    "serial numbers": ({ serial }) => serial,
    "Unix time": ({ iso }) => Date.parse(iso) / 1000,
    "the end of the day": ({ iso }) => `${iso} 24:00`,
    "UTC midnight in local time": ({ k }) => `${days("2019-11-30", 122)[k].iso}T19:00-05:00`,
    "local midnight in UTC": ({ iso }) => new Date(Date.parse(iso) - 3_600_000).toISOString(),
    "a spreadsheet's English": ({ d, m, y }) => `${d}-${MONTHS[m - 1]}-${y % 100}`,
    intervals: ({ iso, k }) => `${iso} - ${days("2019-12-02", 122)[k].iso}`,
    ...Object.fromEntries(
      ["en-US", "en-GB", "de", "de-AT", "fr", "es", "pt", "it", "nl", "nb", "sv", "da", "fi", "pl", "cs"].flatMap(
        (locale) =>
          ["full", "medium"].map((dateStyle) => {
            const format = new Intl.DateTimeFormat(locale, { dateStyle, timeZone: "UTC" });
            return [`${locale}, ${dateStyle}`, ({ iso }) => format.format(new Date(iso))];
          }),
      ),
    ),
  }),
)("dates are read as %s", (_, write) =>
  expectFebruary(
    text(
      "Date;Flow (m3/s)",
      daily((day) => `${write(day)};${day.q}`),
    ),
  ),
);

describe("a monthly flow is read from", () => {
  const flow = (y, m) => y - 2000 + m / 4;
  const YEARS = range(4, 2018);
  const long = (write, header = "Month;Flow") =>
    text(
      header,
      YEARS.map((y) => range(12, 1).map((m) => `${write(y, m)};${flow(y, m)}`)),
    );
  const AUTUMN = [10, 11, 12, ...range(9, 1)];
  const water = (heading, label) =>
    text(
      `${heading},${AUTUMN.map((m) => MONTHS[m - 1])},Total`,
      YEARS.map((y) => `${label(y)},${AUTUMN.map((m) => flow(m > 9 ? y - 1 : y, m))},999`),
    );
  const wide = (header) =>
    text(
      header,
      YEARS.map((y) => `${y},${range(12, 1).map((m) => flow(y, m))}`),
    );
  test.each(
    Object.entries({
      "2020-02": [long((y, m) => `${y}-${two(m)}`)],
      "02/2020": [long((y, m) => `${two(m)}/${y}`)],
      "02.2020": [long((y, m) => `${two(m)}.${y}`)],
      202002: [long((y, m) => `${y}${two(m)}`)],
      "2020M02": [long((y, m) => `${y}M${two(m)}`)],
      "Feb-20": [long((y, m) => `${MONTHS[m - 1]}-${y % 100}`)],
      "01/02/2020": [long((y, m) => `01/${two(m)}/${y}`)],
      "2/1/2020": [long((y, m) => `${m}/1/${y}`)],
      "2/1/20": [long((y, m) => `${m}/1/${y % 100}`)],
      "last days": [long((y, m) => new Date(Date.UTC(y, m, 0)).toISOString().slice(0, 10))],
      "middle days": [long((y, m) => `${y}-${two(m)}-15`)],
      "first and last days": [
        long((y, m) => `${y}-${two(m)}-01;${new Date(Date.UTC(y, m, 0)).toISOString().slice(0, 10)}`, "From;To;Flow"),
      ],
      "a year and a month's name": [long((y, m) => `${y};${MONTHS[m - 1]}`, "Year;Month;Flow")],
      "a year written once": [long((y, m) => `${m === 1 ? y : ""};${MONTHS[m - 1]}`, "Year;Month;Flow")],
      "water years in rows": [long((y, m) => `${m > 9 ? y + 1 : y};${m}`, "Water year;Month;Flow")],
      "years by months": [wide(`Year,${MONTHS}`)],
      "years by numbered months": [wide(`Year,${range(12, 1)}`)],
      "years by Roman months": [wide("Rok,I,II,III,IV,V,VI,VII,VIII,IX,X,XI,XII")],
      "years with thousands": [wide(`Year,${MONTHS}`).replaceAll(",", ";").replace(/^2/gm, "2,")],
      "columns in reverse": [wide(`Year,${MONTHS}`).replace(/.+/g, (line) => line.split(",").reverse().join())],
      "years by initials": [wide("Year,J,F,M,A,M,J,J,A,S,O,N,D")],
      "years by months without a header": [wide([])],
      "months by years": [
        text(
          `Month,${YEARS},Mean`,
          MONTHS.map((name, k) => `${name},${YEARS.map((y) => flow(y, k + 1))},9`),
        ),
      ],
      "aligned years by months, with blanks": [
        text(
          `Year${MONTHS.map((name) => name.padStart(7)).join("")}`,
          YEARS.map(
            (y) =>
              `${y}${range(12, 1)
                .map((m) => (y === 2020 && m === 1 ? "" : flow(y, m).toFixed(2)).padStart(7))
                .join("")}`,
          ),
        ),
      ],
      "water years": [water("Water Year", (y) => y)],
      "years such as 2019/20": [water("Año", (y) => `${y - 1}/${y % 100}`)],
      "years named after their start": [water("Year", (y) => y - 1), { waterYear: "start" }],
    }),
  )("%s", (_, [content, options]) => expectFebruary(content, { ...FLOW, ...options }, 20.5 * 29 * 0.0864));
});

describe("hourly prices stay in their days, over a clock change, in", () => {
  const AUTUMN = days("2020-10-23", 5);
  const price = (d, n) => d + n * n - 30;
  const hoursOf = (d) => range(d === 25 ? 25 : 24, 1);
  const hourly = (line) =>
    AUTUMN.map((day) =>
      hoursOf(day.d).map((n) => line({ ...day, n, h: n - (day.d === 25 && n > 3 ? 2 : 1), p: price(day.d, n) })),
    );
  const utc = (d, n) => new Date(Date.UTC(2020, 9, d, n - (d > 25 ? 2 : 3))).toISOString().slice(0, 19);
  test.each(
    Object.entries({
      "local times": text(
        "Time,EUR/MWh",
        hourly(({ iso, h, p }) => `${iso} ${two(h)}:00,${p}`),
      ),
      "times with offsets": text(
        "Time,EUR/MWh",
        hourly(({ iso, h, p, d, n }) => `${iso}T${two(h)}:00+0${d * 100 + n > 2503 ? 1 : 2}:00,${p}`),
      ),
      "UTC beside local times": text(
        "HourUTC;HourDK;PriceArea;SpotPriceEUR",
        hourly(({ iso, h, p, d, n }) => `${utc(d, n)};${iso} ${two(h)}:00;DK1;${p}`),
      ),
      "hours that end at 24:00": text(
        "Date;Time;€/MWh",
        hourly(({ iso, h, p }) => `${iso};${two(h + 1)}:00;${p}`),
      ),
      "intervals named by their end": text(
        "Interval Ending,$/MWh",
        hourly(({ d, h, p }) => `${new Date(Date.UTC(2020, 9, d, h + 1)).toISOString().slice(0, 16)},${p}`),
      ),
      "shares of a day": text(
        "Date;Time;EUR/MWh",
        hourly(({ serial, h, p }) => `${serial};${h / 24};${p}`),
      ),
      "ranges of hours": text(
        "Elspot Prices in EUR/MWh",
        ";Hours;SYS",
        hourly(({ dd, h, p }) => `${dd}-10-2020;${two(h)}\u00a0-\u00a0${two((h + 1) % 24)};${p}`),
      ),
      "a start and an end": text(
        "Datum;Anfang;Ende;Preis [€/MWh]",
        hourly(({ dd, h, p }) => `${dd}.10.2020;${h}:00;${(h + 1) % 24}:00;${p}`),
      ),
      "intervals with zones": text(
        "MTU,Price (EUR/MWh)",
        hourly(({ dd, h, p }) => `${dd}/10/2020 ${two(h)}:00:00 (CEST) - ${dd}/10/2020 ${two(h + 1)}:00:00 (CET),${p}`),
      ),
      "hours 1 to 25, unsorted": text(
        "INTERVALSTARTTIME_GMT,OPR_DT,OPR_HR,OPR_INTERVAL,NODE,LMP,GROUP",
        hourly(({ iso, d, n, p }) => `${utc(d, n)}-00:00,${iso},${n},0,N1,${p},1`)
          .flat()
          .sort((a, b) => a.length - b.length),
      ),
      "numbered parts without a header": text(
        "PRICES;",
        hourly(({ dd, n, p }) => `2020;10;${dd};${n};${p};`),
        "*",
      ),
      "days by hours": text(
        `Date,${range(25, 1).map((n) => `H${n}`)},Mean`,
        AUTUMN.map(({ iso, d }) => `${iso},${range(25, 1).map((n) => (n <= hoursOf(d).length ? price(d, n) : ""))},7`),
      ),
      "days by hours 3A and 3B": text(
        `Delivery day,${["1", "2", "3A", "3B", ...range(21, 4)].map((n) => `Hour ${n}`)}`,
        AUTUMN.map(
          ({ iso, d }) => `${iso},${hoursOf(d).map((n) => (n === 3 && d !== 25 ? `${price(d, n)},` : price(d, n)))}`,
        ),
      ),
      "a workbook": workbook({
        A: [
          ["Date", "Time", "EUR/MWh"],
          ...hourly(({ serial, h, p }) => [{ date: serial }, { time: (h + 1) / 24 }, p]).flat(),
        ],
      }),
    }),
  )("%s", async (_, content) => {
    const series = await readRecord(content, { kind: "price" });
    expect(series).toMatchObject({ from: "2020-10-23", to: "2020-10-27", count: 121, resolution: "hour", gaps: [] });
    expect(series.over("2020-10-24", "2020-10-25").value).toBeCloseTo(-6 + 4900 / 24, 9);
    expect(series.over("2020-10-25", "2020-10-26").value).toBeCloseTo(-5 + 5525 / 25, 9);
  });
});

test.each([
  ["1 234,5", 1234.5],
  ["1\u00a0234,5", 1234.5],
  ["1\u202f234", 1234],
  ["1'234.5", 1234.5],
  ["1.234,5", 1234.5],
  ["1,234.5", 1234.5],
  ["1.234.567", 1234567],
  ["\u221212,5", -12.5],
  ["1,25E+02", 125],
  [".5", 0.5],
  ["45,20 €", 45.2],
  ["-$3.50", -3.5],
])("%s is %d", async (cell, value) => {
  expect(await valueAt(`Month;EUR/MWh\n2020-01;${cell}\n2020-02;7\n`, "2020-01-01")).toBe(value);
});

test("1.234 is settled by the numbers around it", async () => {
  const first = (...cells) =>
    valueAt(
      text(
        "Month;EUR/MWh",
        cells.map((cell, k) => `2020-0${k + 1};${cell}`),
      ),
      "2020-01-01",
    );
  expect(await first("1.234", "0.855")).toBe(1.234);
  expect(await first("1.234", "12,5")).toBe(1234);
  expect(await first("1,234", "987", "1,250")).toBe(1234);
  expect(await first("1,234", "2345")).toBe(1.234);
  expect(
    await valueAt(
      workbook({
        A: [
          ["Month", "EUR/MWh"],
          ["2020-01", 1.234],
          ["2020-02", "3,5"],
        ],
      }),
      "2020-01-01",
    ),
  ).toBe(1.234);
});

test.each([
  ["Q [l/s]", 1e-3],
  ["flow_cfs", 0.028316846592],
  ["Discharge (ft³/s)", 0.028316846592],
  ["Flow (m3 s-1)", 1],
  ["Q m^3/sec", 1],
  ["flow_m3s", 1],
  ["Flow (cumecs)", 1],
  ["Flow (kcfs)", 28.316846592],
  ["Flow (ML/day)", 1000 / 86_400],
  ["Zufluss (m3/h)", 1 / 3600],
  ["Inflow (m3)", 1 / 86_400],
  ["Inflow (1000 m3)", 1000 / 86_400],
  ["Aportación (hm³)", 1e6 / 86_400],
  ["Tilsig (Mm3)", 1e6 / 86_400],
  ["Zufluss [Mio. m³]", 1e6 / 86_400],
  ["Inflow (10⁶ m³)", 1e6 / 86_400],
  ["Inflow (acre-ft)", 1233.48183754752 / 86_400],
  ["Inflow AF", 1233.48183754752 / 86_400],
  ["Inflow (TAF)", 1233481.83754752 / 86_400],
])("the unit of %s", (heading, cubicMetres) => expectFebruary(plain(`Date,${heading}`), {}, FEBRUARY * cubicMetres));

test.each([
  ["Preis (ct/kWh)", 10],
  ["Pris (øre/kWh)", 10],
  ["Price (NOK/kWh)", 1000],
  ["price_eur_mwh", 1],
  ["Price (Dollars per megawatthour)", 1],
  ["Prix (€/MWh)", 1],
])("the unit of %s", (heading, factor) => expectFebruary(Buffer.from(plain(`Date,${heading}`)), {}, 5.75 * factor));

test("two-digit years run on across a century", async () => {
  const series = await readRecord(
    text(range(90, 1925).map((y) => MONTHS.map((name) => `${name}-${two(y % 100)},1`))),
    FLOW,
  );
  expect(series).toMatchObject({ from: "1925-01-01", to: "2014-12-31", gaps: [] });
  expect(series.warnings.join()).toContain("1925-01-01");
});

test("a long sheet keeps its rows and their numbers", async () => {
  const long = days("1970-01-01", 19_000).map(({ serial, q, k }) => (k === 18_000 ? [] : [{ date: serial }, q]));
  const series = await readRecord(
    workbook({ Long: [[], ["Date", "m3/s"], ...long, ["2022-01-08", "Ice"]], Notes: [["a"]] }),
  );
  expect(series).toMatchObject({ count: 18_999, format: { sheet: "Long", firstLine: 3 }, gaps: [{ days: 1 }] });
  expect(series.warnings.join()).toContain("line 19003");
  expect(series.over("2020-02-01", "2020-03-01").value).toBeCloseTo(FEBRUARY, 9);
});

test("Windows-1252 keeps its euro sign", async () => {
  expect((await readRecord(windows(plain("Date,Prix (€/MWh)")))).unit).toBe("€/MWh");
});

test("a column is named, begun or counted, and bytes may be read again", async () => {
  const bytes = Buffer.from(
    text(
      "Date,Mill (m3/s),Mill race (m3/s),Weir (m3/s)",
      WINTER.map(({ iso }) => `${iso},1,2,3`),
    ),
  );
  for (const [column, flow] of [
    ["Mill", 1],
    ["mill r", 2],
    ["W", 3],
    [2, 1],
    ["4", 3],
  ])
    await expectFebruary(bytes, { column }, flow * 29 * 0.0864);
});
