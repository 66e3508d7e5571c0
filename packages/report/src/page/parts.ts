import type { Chart } from "../draw/chart";
import type { Section } from "../sections";
import type { Table } from "../tables/table";
import { Html, html } from "./html";
import { WIDTHS } from "./stylesheet";

const GEOMETRY = ["d", "x", "y", "x1", "x2", "y1", "y2", "cx", "cy", "width", "height", "transform", "stroke-width"];

/** Without the style that the page has once for all, and the digits that no one can see. */
function svgOf(chart: Chart, document: Document, width: number): Html {
  const svg = chart.draw({ document, width });
  svg.querySelector("style")?.remove();
  for (const element of Array.from(svg.querySelectorAll("*"))) {
    for (const name of GEOMETRY) {
      const value = element.getAttribute(name);
      if (value)
        element.setAttribute(
          name,
          value.replace(/\d+\.\d{3,}/g, (digits) => `${+Number(digits).toFixed(2)}`),
        );
    }
  }
  return new Html(svg.outerHTML);
}

/** A link, so that saving needs no script. The mark at its start tells a spreadsheet that it is UTF-8. */
function csvLink({ id, title, csv }: Chart): Html {
  const text = /\P{ASCII}/u.test(csv) ? `\uFEFF${csv.replace(/\p{Surrogate}/gu, "\uFFFD")}` : csv;
  const address = `data:text/csv;charset=utf-8,${encodeURIComponent(text).replaceAll("%2C", ",")}`;
  return html`<a download="${id}.csv" href="${address}" aria-label="Save as CSV: ${title}">Save as CSV</a>`;
}

export const notesHtml = (notes: readonly string[] = []): Html[] =>
  notes.map((note) => html`<p class="note">${note}</p>`);

export function tableHtml({ heads, rows, align = "l", notes }: Table): Html {
  const columns = Math.max(heads?.length ?? 0, ...rows.map(({ length }) => length));
  const side = (column: number): Html | false => align[column] === "l" && html` class="l"`;
  const row = ([first, ...others]: string[]): Html =>
    html`<tr><th scope="row"${side(0)}${others.length === 0 && html` colspan="${columns}"`}>${first}</th>${others.map((cell, index) => html`<td${side(index + 1)}>${cell}</td>`)}</tr>`;
  const head =
    heads &&
    html`<thead><tr>${heads.map((text, column) => html`<th scope="col"${side(column)}>${text}</th>`)}</tr></thead>`;
  return html`<div class="table"><table>${head}<tbody>${rows.map(row)}</tbody></table></div>${notesHtml(notes)}\n`;
}

export function sectionHtml(section: Section, document: Document): Html {
  const { id, title, charts = [], smallCharts = [], panels = [], tables = [], lead = [], notes } = section;
  // Among many dams a caption is given once, unless it was folded away.
  const said = new Set<string>();
  const figure = (chart: Chart, drawn: Html): Html => {
    const caption = panels.length > 0 && said.has(chart.caption) ? "" : chart.caption;
    said.add(chart.caption);
    return html`<figure id="chart-${chart.id}"><figcaption>${chart.title}</figcaption>${drawn}<p>${caption} ${csvLink(chart)}</p></figure>\n`;
  };
  const large = (chart: Chart): Html =>
    figure(
      chart,
      html`${Object.entries(WIDTHS).map(([name, width]) => html`<div class="${name}">${svgOf(chart, document, width)}</div>`)}`,
    );
  const small = (some: Chart[]): Html | false =>
    some.length > 0 &&
    html`<div class="pair">${some.map((chart) => figure(chart, svgOf(chart, document, WIDTHS.narrow)))}</div>`;
  const fold = (summary: string, content: Html | false): Html | false =>
    content && html`<details><summary>${summary}</summary>${content}</details>`;
  const folded = (some: Chart[]): Html | false => {
    for (const { caption } of some) said.delete(caption);
    return small(some);
  };
  return html`<section id="${id}"><h2>${title}</h2>${lead.length > 0 && html`<p>${lead.join(" ")}</p>`}
${charts.map(large)}${small(smallCharts)}
${panels.length > 3 && html`<nav aria-label="Dams">${panels.map(({ name }, index) => html`<a href="#dam-${index}">${name}</a>`)}</nav>`}
${panels.map((panel, index) => html`<section id="dam-${index}"><h3>${panel.name}</h3>${small(panel.charts)}${fold(`More charts of ${panel.name}`, folded(panel.folded))}</section>`)}
${tables.map((table) => (table.fold ? fold(table.fold, tableHtml(table)) : tableHtml(table)))}${notesHtml(notes)}</section>\n`;
}
