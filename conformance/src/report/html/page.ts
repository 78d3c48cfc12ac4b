// A report as one page that loads nothing: the lanes, a filter, and the table of case by lane.
import { createHash } from "node:crypto";
import { caseId, isFailure, type LaneReport, type Report } from "../model.ts";
import {
  cellText,
  hasFailed,
  largeSuite,
  outcomeOf,
  platformOf,
  type Row,
  rowsOf,
  tally,
  verdictOf,
} from "../summary.ts";
import { script, style } from "./assets.ts";
import { caseDetail, colorOf } from "./case-detail.ts";
import { type Html, html } from "./markup.ts";

const mostOpen = 20;

function laneCard(lane: LaneReport): Html {
  const options = Object.entries(lane.options ?? {}).map(([name, value]) => `--${name} ${value}`);
  const outcome = lane.notRun === undefined ? outcomeOf(lane).replace(/(\d) /g, "$1\u00a0") : outcomeOf(lane);
  return html`<li class="${colorOf(lane.results, lane)}">
    <b>${lane.name}</b>${outcome}
    ${[...platformOf(lane).split(", "), ...options].map((fact) => html`<small>${fact}</small>`)}
  </li>`;
}

function caseRow(row: Row, lanes: readonly LaneReport[], open: boolean): Html {
  const cells = lanes.map(
    (lane, column) =>
      html`<span class="status ${colorOf(row.cells[column] ?? [], lane)}" title="${lane.name}">${cellText(row, column, lane)}</span>`,
  );
  const problem = row.cells.flat().some(isFailure);
  return html`<details class="case" data-id="${caseId(row)}"${problem && html` data-problem`}${open && html` open`}>
    <summary class="row"><span class="name">${row.name}</span>${cells}</summary>${caseDetail(row, lanes)}
  </details>`;
}

function suiteBlock(
  rows: readonly Row[],
  lanes: readonly LaneReport[],
  failed: ReadonlySet<Row>,
  opened: ReadonlySet<Row>,
): Html {
  const totals = lanes.map((lane, column) => {
    const results = rows.flatMap((row) => row.cells[column] ?? []);
    const counts = results.length > 0 ? tally(results, lane).split(", ") : ["not run"];
    return html`<span class="${colorOf(results, lane)}">${counts.map((count) => html`<div>${count}</div>`)}</span>`;
  });
  const large = rows.length > largeSuite;
  const ordered = large ? [...rows.filter((row) => failed.has(row)), ...rows.filter((row) => !failed.has(row))] : rows;
  return html`<details class="suite"${(!large || rows.some((row) => failed.has(row))) && html` open`}>
    <summary class="row"><h2>${rows[0]?.suite}</h2>${totals}</summary>
    ${ordered.map((row) => caseRow(row, lanes, opened.has(row)))}
  </details>`;
}

/** The text of an HTML file. The first failures are open. */
export function toHtml(report: Report): string {
  const { title, createdAt, lanes } = report;
  const { status, text } = verdictOf(report);
  const rows = rowsOf(report);
  const failed = rows.filter((row) => hasFailed(row, lanes));
  const [allFailed, opened] = [new Set(failed), new Set(failed.slice(0, mostOpen))];
  const suites = [...new Set(rows.map(({ suite }) => suite))].map((suite) =>
    suiteBlock(
      rows.filter((row) => row.suite === suite),
      lanes,
      allFailed,
      opened,
    ),
  );
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`;
  const page = html`<!doctype html><html lang="en"><head>
    <meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <title>${title}: ${text}</title><style>${{ source: style }}</style>
  </head><body>
    <header>
      <h1>${title}</h1>
      <p><span class="verdict${status === 0 && " good"}">${text}</span> · ${new Date(createdAt).toUTCString()}</p>
      <ul class="lanes">${lanes.map(laneCard)}</ul>
    </header>
    <div class="filter">
      <input type="search" placeholder="Filter cases" aria-label="Filter cases">
      <label><input type="checkbox"> Only failures</label><output></output>
    </div>
    <main style="--lanes:${Math.max(lanes.length, 1)}">
      <div class="row head"><span>Case</span>${lanes.map(({ name }) => html`<span>${name}</span>`)}</div>${suites}
    </main>
    <script>${{ source: script }}</script>
  </body></html>`;
  return `${page.source}\n`;
}
