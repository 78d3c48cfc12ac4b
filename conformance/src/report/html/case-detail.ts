// What opens under a case: its C, its bytes, and what went wrong. Lanes that found the same share a panel.
import { byteDifference } from "../failure.ts";
import { type CaseResult, isFailure, type LaneReport, type Mismatch } from "../model.ts";
import { type Row, wordFor } from "../summary.ts";
import { byteMap } from "./byte-map.ts";
import { type Html, html } from "./markup.ts";

function mismatchTable(mismatches: readonly Mismatch[], drawn: Mismatch | undefined): Html {
  const rows = mismatches.map((mismatch) => {
    const { path, check, expected, actual, cure, bytes } = mismatch;
    const undrawn = bytes && mismatch !== drawn && html`<pre>${byteDifference(bytes).join("\n")}</pre>`;
    const more = (cure || undrawn) && html`<tr class="cure"><td colspan="4">${cure}${undrawn}</td></tr>`;
    return html`<tr><td><code>${path}</code></td><td>${check}</td><td><code>${expected}</code></td><td><code>${actual}</code></td></tr>${more}`;
  });
  return html`<table class="mismatches"><tr><th>Path</th><th>Check</th><th>Expected</th><th>Actual</th></tr>${rows}</table>`;
}

function panel(result: CaseResult, lanes: readonly LaneReport[], checks: ReadonlySet<string>): Html {
  const { status, reason, mismatches = [], notes = [], declaration, picture } = result;
  const drawn = picture && mismatches.find(({ bytes }) => bytes);
  return html`<div class="panel">
    <h3><span class="status ${status}">${wordFor(status, lanes[0] as LaneReport)}</span> on ${lanes.map(({ name }) => name).join(", ")}</h3>
    ${mismatches.length > 0 && mismatchTable(mismatches, drawn)}
    ${reason && html`<pre class="reason">${reason}</pre>`}
    ${notes.map((note) => html`<p class="note">${note}</p>`)}
    <div class="exhibits">
      ${declaration && html`<pre class="declaration">${declaration}</pre>`}
      ${picture && byteMap(picture, mismatches)}
    </div>
    ${checks.size > 0 && html`<p class="checks">Compared: ${[...checks].join(" · ")}</p>`}
  </div>`;
}

/** The panels of a row, failures first. */
export function caseDetail({ cells }: Row, lanes: readonly LaneReport[]): Html {
  const groups = new Map<string, { result: CaseResult; lanes: LaneReport[]; checks: Set<string> }>();
  for (const [column, lane] of lanes.entries()) {
    for (const result of cells[column] ?? []) {
      const { checks = [], durationMs: _, ...shown } = result;
      const key = JSON.stringify([shown, lane.foreign === undefined]);
      const group = groups.get(key) ?? { result, lanes: [], checks: new Set(checks) };
      // A panel claims only what each of its lanes compared.
      for (const check of group.checks) if (!checks.includes(check)) group.checks.delete(check);
      groups.set(key, { ...group, lanes: [...group.lanes, lane] });
    }
  }
  const ordered = [...groups.values()].sort((a, b) => Number(isFailure(b.result)) - Number(isFailure(a.result)));
  return html`${ordered.map((group) => panel(group.result, group.lanes, group.checks))}`;
}
