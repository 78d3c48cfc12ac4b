// The benchmark's results as Markdown tables, with a column for each runtime.

const figure = (value, digits = 2) =>
  value.toLocaleString("en", { maximumSignificantDigits: value < 100 ? digits : 3 });

/** The fastest other FFI of a row, and how many times faster offsetof is. A runtime's own SQLite module is no FFI. */
function peerOf({ times: { offsetof, ...others } }) {
  const ffis = Object.entries(others).filter(([name]) => !name.endsWith(":sqlite"));
  const [name, time] = ffis.reduce((best, each) => (each[1] < best[1] ? each : best));
  return { name, time, ratio: time / offsetof };
}

const hasPeer = ({ times }) => Object.keys(times).length > 1;
const meanOf = (rows) => Math.exp(rows.reduce((sum, row) => sum + Math.log(peerOf(row).ratio), 0) / rows.length);
const worstOf = (rows) => Math.min(...rows.map((row) => peerOf(row).ratio));

/** Our time, the peer's, and in bold the ratio. `unit` is in nanoseconds. */
const timesIn = (unit, marksKoffi) => (row) => {
  if (!hasPeer(row)) return `${figure(row.times.offsetof / unit)}; koffi is wrong`;
  const { name, time, ratio } = peerOf(row);
  const mark = marksKoffi && name === "koffi" ? " k" : "";
  return `${figure(row.times.offsetof / unit)}; ${figure(time / unit)}${mark}: **${figure(ratio)}**`;
};

/** `runs` has each runtime's name and rows. A table that has no rows is left out. */
export function tablesOf(runs) {
  const rowsIn = (run, table) => run.rows.filter((row) => row.table === table);
  const markdown = (heading, lines) =>
    [[heading, ...runs.map(({ runtime }) => runtime)], ["---", ...runs.map(() => "--:")], ...lines]
      .map((cells) => `| ${cells.join(" | ")} |`)
      .join("\n");
  const linesOf = (table, cell) =>
    rowsIn(runs[0], table).map(({ title }, nth) => [title, ...runs.map((run) => cell(rowsIn(run, table)[nth]))]);
  const summary = (title, table, of) =>
    rowsIn(runs[0], table).length > 1
      ? [[title, ...runs.map((run) => figure(of(rowsIn(run, table).filter(hasPeer))))]]
      : [];
  const builtIn = ({ times }) => {
    const time = times["bun:sqlite"] ?? times["node:sqlite"];
    return time ? `${figure(time / 1e6)}: **${figure(time / times.offsetof)}**` : "";
  };
  const [sqlite] = linesOf("jobs", builtIn).filter(([title]) => title.startsWith("SQLite"));
  const sqliteLine = sqlite ? [["The SQLite job in the runtime's own SQLite module", ...sqlite.slice(1)]] : [];
  return Object.entries({
    "Kind of call, ns": linesOf("kinds", timesIn(1, true)),
    "In a larger program, ns": linesOf("programs", timesIn(1, true)),
    "Everyday call, ns": linesOf("everyday", timesIn(1)),
    "Whole job, ms": [...linesOf("jobs", timesIn(1e6)), ...sqliteLine],
    "Times faster": [
      ...summary("Than the fastest other FFI, over 15 kinds of call: geometric mean", "kinds", meanOf),
      ...summary("The worst of those", "kinds", worstOf),
      ...summary("Than koffi, over the other everyday calls: geometric mean", "everyday", meanOf),
      ...summary("The worst of those", "everyday", worstOf),
    ],
  }).flatMap(([heading, lines]) => (lines.length > 0 ? markdown(heading, lines) : []));
}
