// What opens under a case: its C, its bytes, and what went wrong. Lanes that found the same share a panel.
import { byteDifference } from "../failure.ts";
import { type CaseResult, isFailure, type LaneReport, type Mismatch, type Status } from "../model.ts";
import { type Row, wordFor } from "../summary.ts";
import { byteMap } from "./byte-map.ts";
import { type Html, html } from "./markup.ts";

/** The classes that colour some results: by the worst of them. */
export function colorOf(results: readonly CaseResult[], lane: LaneReport): string {
  const worst: Status =
    (results.find(isFailure) ?? results.find(({ status }) => status === "passed") ?? results[0])?.status ?? "not-run";
  return lane.foreign === undefined ? worst : `${worst} foreign`;
}

function mismatchTable(mismatches: readonly Mismatch[], drawn: Mismatch | undefined): Html {
  const rows = mismatches.map((mismatch) => {
    const { path, check, expected, actual, cure, bytes } = mismatch;
    const undrawn = bytes && mismatch !== drawn && html`<pre>${byteDifference(bytes).join("\n")}</pre>`;
    const more = (cure || undrawn) && html`<tr class="cure"><td colspan="4">${cure}${undrawn}</td></tr>`;
    return html`<tr><td><code>${path}</code></td><td>${check}</td><td><code>${expected}</code></td><td><code>${actual}</code></td></tr>${more}`;
  });
  return html`<table class="mismatches"><tr><th>Path</th><th>Check</th><th>Expected</th><th>Actual</th></tr>${rows}</table>`;
}

/** Lanes that found the same. */
interface Finding {
  readonly result: CaseResult;
  readonly lanes: readonly [LaneReport, ...LaneReport[]];
  /** What each of them compared. */
  readonly checks: readonly string[];
}

function panel({ result, lanes, checks }: Finding, illustrated: boolean): Html {
  const { status, reason, mismatches = [], notes = [], declaration, picture } = result;
  const drawn = picture && mismatches.find(({ bytes }) => bytes);
  const word = html`<span class="status ${colorOf([result], lanes[0])}">${wordFor(status, lanes[0])}</span>`;
  const exhibits = [
    declaration && html`<pre class="declaration">${declaration}</pre>`,
    picture && byteMap(picture, mismatches),
  ];
  return html`<div class="panel">
    <h3>${lanes.map(({ name }) => name).join(", ")}: ${word}</h3>
    ${mismatches.length > 0 && mismatchTable(mismatches, drawn)}
    ${reason && html`<pre class="reason">${reason}</pre>`}
    ${notes.map((note) => html`<p class="note">${note}</p>`)}
    ${illustrated && exhibits.some(Boolean) && html`<div class="exhibits">${exhibits}</div>`}
    ${checks.length > 0 && html`<p class="checks">Compared: ${checks.join(" · ")}</p>`}
  </div>`;
}

function findingsOf({ cells }: Row, lanes: readonly LaneReport[]): Finding[] {
  const findings = new Map<string, Finding>();
  for (const [column, lane] of lanes.entries()) {
    for (const result of cells[column] ?? []) {
      const { checks = [], durationMs: _, ...shown } = result;
      const key = JSON.stringify([shown, lane.foreign === undefined]);
      const known = findings.get(key);
      const shared = known?.checks.filter((check) => checks.includes(check));
      findings.set(key, { result, lanes: known ? [...known.lanes, lane] : [lane], checks: shared ?? checks });
    }
  }
  return [...findings.values()].sort((a, b) => Number(isFailure(b.result)) - Number(isFailure(a.result)));
}

/** The panels of a row, failures first. The C and the picture are shown again only to mark a mismatch. */
export function caseDetail(row: Row, lanes: readonly LaneReport[]): Html[] {
  const shown = new Set<string>();
  return findingsOf(row, lanes).map((finding) => {
    const { declaration, picture, mismatches = [] } = finding.result;
    const fresh = shown.size < shown.add(JSON.stringify([declaration, picture])).size;
    return panel(finding, fresh || mismatches.length > 0);
  });
}
