// The benchmark's start-up table: the time from importing offsetof to the first call's result.
import { $, fs, os, path } from "zx";

const rounds = 61;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** A copy of `program` in `folder`, to which "offsetof" is the built checkout. */
function staged(program, checkout, folder) {
  fs.ensureSymlinkSync(checkout, path.join(folder, "node_modules/offsetof"));
  fs.copySync(program, path.join(folder, "startup.mjs"));
  return path.join(folder, "startup.mjs");
}

const firstCalls = { numbers: "of numbers", data: "of a string, a record and an out parameter" };

/** A row for each checkout and kind of first call. They take turns, so that a busy machine slows all alike. */
export async function startUpTable(runtime, program, library, checkouts) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "offsetof-start-up-"));
  try {
    const trials = checkouts.flatMap((checkout, at) => {
      const file = staged(program, checkout, path.join(folder, String(at)));
      const name = at === 0 ? "This checkout" : checkout;
      return Object.entries(firstCalls).map(([call, words]) => ({
        file,
        call,
        title: `${name}, with a call ${words}`,
      }));
    });
    const runs = trials.map(() => []);
    for (let round = 0; round < rounds; round++) {
      for (const [at, { file, call }] of trials.entries()) {
        const steps = JSON.parse(await $`${runtime} ${file} ${library} ${call}`);
        runs[at].push([...steps, steps.reduce((sum, step) => sum + step)]);
      }
    }
    const cells = (times, column) => {
      const values = times.map((steps) => steps[column]);
      return `${median(values).toFixed(1)} (${Math.min(...values).toFixed(1)})`;
    };
    const rows = runs.map((times, at) => [trials[at].title, ...times[0].map((_, column) => cells(times, column))]);
    const steps = ["Importing offsetof", "Binding 1,000 functions", "The first call"];
    const heading = [`Start-up, ms: median (best) of ${rounds}`, ...steps, "From import to result"];
    return [heading, heading.map((_, at) => (at ? "--:" : "---")), ...rows]
      .map((row) => `| ${row.join(" | ")} |`)
      .join("\n");
  } finally {
    fs.removeSync(folder);
  }
}
