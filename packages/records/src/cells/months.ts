import { fold } from "../words";

/** English, German, French, Spanish, Portuguese, Italian, Dutch, the Nordic languages, Polish and Czech. */
const NAMES = [
  "january januar janner jaenner janvier enero janeiro gennaio januari tammikuuta styczen stycznia leden ledna",
  "february februar feber fevrier febrero fevereiro febbraio februari helmikuuta luty lutego unor unora",
  "march marz maerz mrz mars marzo marco maart mrt marts maaliskuuta marzec marca brezen brezna",
  "april avril abril aprile huhtikuuta kwiecien kwietnia duben dubna",
  "may mai mayo maio maggio mei maj toukokuuta maja kveten kvetna",
  "june juni juin junio junho giugno kesakuuta czerwiec czerwca cerven cervna",
  "july juli juillet julio julho luglio heinakuuta lipiec lipca cervenec cervence",
  "august aout agosto augustus augusti elokuuta sierpien sierpnia srpen srpna",
  "september septembre septiembre setiembre setembro settembre syyskuuta wrzesien wrzesnia zari",
  "october oktober octobre octubre outubro ottobre lokakuuta pazdziernik pazdziernika rijen rijna",
  "november novembre noviembre novembro marraskuuta listopada listopadu",
  "december dezember decembre diciembre dezembro dicembre desember joulukuuta grudzien grudnia prosinec prosince",
];

/** Every start of three letters or more that belongs to one month, and otherwise 0. */
const MONTHS = new Map<string, number>();
for (const [index, names] of NAMES.entries()) {
  for (const name of names.split(" ")) {
    for (let length = 3; length <= name.length; length++) {
      const start = name.slice(0, length);
      MONTHS.set(start, (MONTHS.get(start) ?? index + 1) === index + 1 ? index + 1 : 0);
    }
  }
}
// These also begin a Finnish or a Czech name of another month.
MONTHS.set("mar", 3).set("cerven", 6);

/** From 1 to 12, for a month's name or its abbreviation. */
export const monthNamed = (text: string): number | undefined =>
  (text.length < 16 && MONTHS.get(fold(text).replace(/\.$/, ""))) || undefined;
