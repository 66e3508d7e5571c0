/** A chart is drawn for each width in pixels that it is shown at, since scaling one down would shrink its text. */
export const WIDTHS = { wide: 700, narrow: 340 };

export const STYLESHEET = `
* { box-sizing: border-box; }
html { color-scheme: light; -webkit-text-size-adjust: 100%; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { max-width: ${WIDTHS.wide + 32}px; margin: 0 auto; padding: 28px 16px 48px; background: #fff; color: #1b1f23;
  font: 16px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.9em; line-height: 1.2; }
h2 { margin: 40px 0 12px; padding-bottom: 4px; border-bottom: 2px solid #1b1f23; font-size: 1.3em; }
h3 { margin: 24px 0 0; padding: 3px 8px; background: #eef3f7; font-size: 1.05em; }
a, summary { color: #005a8e; }
summary { margin: 8px 0; cursor: pointer; font-size: 14px; }
nav { display: flex; flex-wrap: wrap; gap: 4px 16px; margin: 20px 0; font-size: 14px; }
.note, figure p, footer { margin: 4px 0; color: #4d555d; font-size: 13px; line-height: 1.4; }
footer { margin-top: 40px; }
.answer, .warnings { margin: 20px 0; padding: 6px 16px; border-left: 4px solid #0072b2; background: #eef3f7; }
.answer p, .warnings p { margin: 8px 0; }
.answer p:first-child { font-size: 1.15em; font-weight: 600; }
.warnings { border-color: #e69f00; background: #fdf6e6; font-size: 14px; }
.table { margin: 18px 0 6px; overflow-x: auto; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: 4px 20px 4px 0; border-bottom: 1px solid #dde1e5; text-align: right; vertical-align: top; }
th:last-child, td:last-child { padding-right: 0; }
td:not(.l) { white-space: nowrap; }
tbody th { font-weight: 400; }
thead th, th[colspan] { font-weight: 600; }
.l { text-align: left; }
figure { min-width: 0; margin: 16px 0 24px; }
figcaption { font-weight: 600; }
figure svg { display: block; width: 100%; height: auto; margin: 6px 0; overflow: visible; }
figure text { white-space: pre; }
figure a { white-space: nowrap; }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 0 20px; }
.pair figure { margin: 10px 0; }
.pair figcaption { font-size: 14px; }
.narrow { display: none; }
@media screen and (max-width: 620px) {
  body { padding: 16px 12px; }
  th, td { padding-right: 9px; font-size: 13px; }
  td:not(.l) { white-space: normal; }
  .pair figure { margin-bottom: 24px; }
  .wide { display: none; }
  .narrow, .pair { display: block; }
  figure svg { max-width: 440px; }
}
@page { margin: 14mm 12mm; }
@media print {
  body { padding: 0; font-size: 14px; }
  nav, [download], details:not([open]), summary { display: none; }
  figure, tr, .answer, .table:not(details *) { break-inside: avoid; }
  h2, h3 { break-after: avoid; }
  h2 { margin-top: 24px; }
  figure { margin: 10px 0 14px; }
  figure svg { max-height: 225mm; }
  .table { overflow: visible; }
}
`;
