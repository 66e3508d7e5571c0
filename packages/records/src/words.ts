/** Lower case, without accents, and with ³ as 3. */
export const fold = (text: string): string =>
  text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/\s+/g, " ").trim();

/** A heading as plain words: "HourUTC", "hour_utc" and "Hour (UTC)" are all "hour utc". */
export const wordsOf = (text: string): string =>
  fold(text.replace(/([a-z])([A-Z])/g, "$1 $2"))
    .replace(/[^\p{L}\d]+/gu, " ")
    .trim();

/** Tests for any of some words. A star stands for more letters. */
function anyOf(words: string): (text: string) => boolean {
  const pattern = new RegExp(`(?:^| )(?:${words.replaceAll("*", "[^ ]*").split(/\s+/).join("|")})(?: |$)`);
  return (text) => pattern.test(wordsOf(text));
}

/** What headings mean, in the main European languages. */
export const says = {
  date: anyOf(`date* *datum* dato data fecha time* *zeit* tid* tijd* pvm paiva* mtu period* dt din`),
  year: anyOf(`year* yr yyyy wy *jahr jjjj an annee* ano anno anio jaar ar aar vuosi rok aaaa`),
  waterYear: anyOf(`water.?year wy hydro* hidro* idro* abflussjahr wasserjahr`),
  month: anyOf(`month* mon mo mm monat* mois mes mese maand manad maned kuukausi kk miesiac mesic`),
  week: anyOf(`week* wk woche kw *woche semaine semana settimana uke uge vecka viikko tydzien`),
  day: anyOf(`day dd dy doy tag tt jour jj dia giorno dag paiva pv dzien den`),
  hour: anyOf(`hour* hr hh he stunde* heure* hora* ora ore uur time timme tunti godzina hodina period* interval*`),
  minute: anyOf(`minute* minuto* minut mi`),
  end: anyOf(`end ending ended endtime *endtime to until bis ende fin hasta fim ate fine tot til till slut* he`),
  start: anyOf(`*start* begin* from von debut desde inicio inizio van fra fran`),
  universal: anyOf(`utc gmt tu`),
  edited: anyOf(`updat* modif* creat* retriev* publi* export* revis* download* issued trade aktualis* maj`),
  unit: anyOf(`unit units uom *einheit* unite unites unidad* unita eenheid enhet enhed yksikko jednostka`),
  identity: anyOf(`station* site gauge country area zone region node messstelle estacion estacao posto stazione`),
  /** Numbers that describe a value. */
  flag: anyOf(`qual* calidad *kvalit* flag* statu* code* cod codigo cd id no nr num number numero index sym* grade approv*
    method* metod* continuit* valid* kontroll* korrig* param* type tipo lat latitude lon lng longitude count
    interpolation consistencia version group pos duration`),
  /** Numbers that are neither an inflow nor a price. */
  other: anyOf(`level stage height elevation depth *wasserstand* pegelstand hauteur niveau cote nivel cota livello
    vannstand vattenstand waterstand temp temperat* rain* precip* niederschlag pluie chuva lluvia`),
  /** Water that a lake holds or lets go. */
  notInflow:
    anyOf(`storage stored content* level* outflow* release* spill* turbin* *inhalt speicher* *wasserstand fullstand *abgabe
    ausfluss auslauf stock* remplissage niveau sortant* lach* restitu* almacen* embalsad* reserva nivel salida*
    desembals* armazen* defluen* efluen* saida invas* livello rilasci* uscita berging peil uitstroom
    magasin* fylling* tapping tappning utflode`),
  arriving: anyOf(
    `inflow* zufluss zulauf apport* entrant* aportacion* entrada* afluen* affluss* instroom *tilsig tillrinning`,
  ),
  extreme: anyOf(`min max minim* maxim* std`),
  value: anyOf(`value* val wert* messwert valeur* valor* valore waarde verdi varde arvo wartosc`),
  inflow: anyOf(`q flow* inflow* streamflow discharge runoff *abfluss* durchfluss zufluss debit* apport* caudal*
    aportacion* vazao vazoes afluen* portata afvoer debiet vannforing *tilsig vattenforing virtaama przeplyw prutok`),
  price: anyOf(`*price* *preis* prix precio* preco* prezz* *prijs *pris priser hinta cena lmp rrp pun pld`),
};
