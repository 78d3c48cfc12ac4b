// The terminal's table of case by lane.
import { oneLine } from "./escape.ts";
import { caseId, isFailure, type LaneReport, type Report } from "./model.ts";
import { cellText, foldedRowsOf, isFromVerify, largeSuite, type Row, rowsOf } from "./summary.ts";
import { reportWidth, wrapped } from "./wrap.ts";

export const styles = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 } as const;
type Style = keyof typeof styles;
export type Paint = (style: Style, text: string) => string;

interface Column {
  readonly width: number;
  /** The heading, then a cell for each row. */
  readonly cells: readonly (readonly [Style, string])[];
}

/** The suites whose cases are each worth a row. */
const canonicalSuites = ["types", "samples"];
const leastNameWidth = 44;
const gap = "  ";

/** Each canonical case, and each other suite as one row. Cases that `--filter` chose are listed, if they are few. */
function briefRowsOf(report: Report): Row[] {
  const rows = rowsOf(report);
  const isFiltered = report.lanes.some(({ options }) => options?.filter !== undefined);
  return [...new Set(rows.map(({ suite }) => suite))].flatMap((suite) => {
    const all = rows.filter((row) => row.suite === suite);
    if (all.length === 1 || canonicalSuites.includes(suite) || (isFiltered && all.length <= largeSuite)) return all;
    const cells = report.lanes.map((_, column) => all.flatMap((row) => row.cells[column] ?? []));
    return [{ suite, name: `(${all.length} cases)`, folded: true, cells }];
  });
}

const widest = (texts: readonly string[]): number => texts.reduce((most, { length }) => Math.max(most, length), 0);

const withoutFolders = ({ name }: LaneReport): string => name.replace(/^.*[\\/]/, "");

/** An adapter's lane is named by its path, whose folders would push the other lanes out of the table. */
function headingOf(lane: LaneReport, { lanes }: Report): string {
  const isAlone = lanes.filter((other) => withoutFolders(other) === withoutFolders(lane)).length === 1;
  return oneLine(lane.foreign !== undefined && isAlone ? withoutFolders(lane) : lane.name);
}

function columnOf(report: Report, lane: LaneReport, at: number, rows: readonly Row[]): Column {
  const body = rows.map((row): [Style, string] => {
    const results = row.cells[at] ?? [];
    const calm = results.some(({ status }) => status === "passed") ? "green" : "dim";
    const alarmed = lane.foreign === undefined ? "red" : "yellow";
    return [results.some(isFailure) ? alarmed : calm, cellText(row, at, lane)];
  });
  const cells: Column["cells"] = [["bold", headingOf(lane, report)], ...body];
  return { cells, width: widest(cells.map(([, text]) => text)) };
}

const widthOf = (columns: readonly Column[]): number => columns.reduce((sum, { width }) => sum + gap.length + width, 0);

/** As many lanes side by side as fit in `room`. */
function sideBySide(columns: readonly Column[], room: number): Column[][] {
  const groups: Column[][] = [];
  for (const column of columns) {
    const last = groups.at(-1);
    if (last && widthOf([...last, column]) <= room) last.push(column);
    else groups.push([column]);
  }
  return groups;
}

function drawn(names: readonly string[], columns: readonly Column[], width: number, paint: Paint): string {
  const nameWidth = Math.min(widest(names), Math.max(width - widthOf(columns), 20));
  const lines = names.flatMap((name, row) => {
    const [first = "", ...rest] = wrapped(name, nameWidth);
    const cells = columns.map(({ cells, width }) => {
      const [style, text] = cells[row] as [Style, string];
      return paint(style, text) + " ".repeat(width - text.length);
    });
    const heading = (row === 0 ? paint("bold", first) : first) + " ".repeat(nameWidth - first.length);
    return [[heading, ...cells].join(gap).trimEnd(), ...rest];
  });
  return lines.join("\n");
}

/** The table, or several where the lanes do not fit side by side. `all` gives every case a row. */
export function terminalTable(report: Report, all: boolean, paint: Paint): string {
  const isVerify = isFromVerify(report);
  const rows = all ? rowsOf(report) : isVerify ? foldedRowsOf(report) : briefRowsOf(report);
  if (rows.length === 0) return "";
  const names = ["case", ...rows.map((row) => oneLine(caseId(row)))];
  const columns = report.lanes.map((lane, at) => columnOf(report, lane, at, rows));
  const width = isVerify ? Number.POSITIVE_INFINITY : reportWidth;
  return sideBySide(columns, width - Math.min(widest(names), leastNameWidth))
    .map((group) => drawn(names, group, width, paint))
    .join("\n\n");
}
