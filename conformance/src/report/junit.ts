// A report as JUnit XML: a test suite for each lane.
import { markup } from "./escape.ts";
import { briefly, failureText } from "./failure.ts";
import { type CaseResult, isFailure, type LaneReport, type Report } from "./model.ts";
import { outcomeOf, wordFor } from "./summary.ts";

type Outcome = "failure" | "error" | "skipped" | undefined;

function element(name: string, attributes: Record<string, string | number>, children: readonly string[] = []): string {
  const start = [name, ...Object.entries(attributes).map(([key, value]) => `${key}="${markup(String(value))}"`)];
  return children.length > 0 ? `<${start.join(" ")}>\n${children.join("\n")}\n</${name}>` : `<${start.join(" ")}/>`;
}

// JUnit has no way to say "wrong, but not ours", so another FFI's faults are skipped tests.
function outcome(result: CaseResult, lane: LaneReport): Outcome {
  if (result.status === "passed") return undefined;
  if (!isFailure(result) || lane.foreign !== undefined) return "skipped";
  return result.status === "failed" ? "failure" : "error";
}

function testCase(result: CaseResult, lane: LaneReport): string {
  const kind = outcome(result, lane);
  const text = failureText(result);
  const message = `${wordFor(result.status, lane)}: ${briefly(result)}`;
  const time = ((result.durationMs ?? 0) / 1000).toFixed(3);
  return element("testcase", { classname: `${lane.name}.${result.suite}`, name: result.name, time }, [
    ...(kind ? [`<${kind} message="${markup(message)}">${markup(text)}</${kind}>`] : []),
    ...(result.notes?.length ? [`<system-out>${markup(result.notes.join("\n"))}</system-out>`] : []),
  ]);
}

const resultsOf = (lane: LaneReport): readonly CaseResult[] =>
  lane.notRun === undefined
    ? lane.results
    : [{ suite: "lane", name: lane.name, status: "not-run", reason: lane.notRun }];

function counts(lanes: readonly LaneReport[]): Record<string, number> {
  const outcomes = lanes.flatMap((lane) => resultsOf(lane).map((result) => outcome(result, lane)));
  const count = (kind: Outcome): number => outcomes.filter((it) => it === kind).length;
  return { tests: outcomes.length, failures: count("failure"), errors: count("error"), skipped: count("skipped") };
}

function testSuite(lane: LaneReport): string {
  const { target, runtime, compiler, foreign, simulated } = lane;
  const facts = Object.entries({
    target,
    runtime,
    compiler,
    foreign,
    simulated,
    ...lane.options,
    outcome: outcomeOf(lane),
  });
  const properties = facts.flatMap(([name, value]) => (value ? [element("property", { name, value })] : []));
  return element("testsuite", { name: lane.name, ...counts([lane]) }, [
    element("properties", {}, properties),
    ...resultsOf(lane).map((result) => testCase(result, lane)),
  ]);
}

/** The text of a JUnit file. */
export function toJUnit({ title, lanes }: Report): string {
  const suites = element("testsuites", { name: title, ...counts(lanes) }, lanes.map(testSuite));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${suites}\n`;
}
