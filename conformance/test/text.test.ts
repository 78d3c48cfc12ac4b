// Text stays text in each format, as a real parser of that format sees it. HTML has its test in page.test.ts.
import fc from "fast-check";
import { marked } from "marked";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { markdownText, oneLine, printable } from "../src/report/escape.ts";
import { toHtml } from "../src/report/html/page.ts";
import { toJUnit } from "../src/report/junit.ts";
import { toMarkdown } from "../src/report/markdown.ts";
import { toTerminal } from "../src/report/terminal.ts";
import { hostileReport, hostileText, passed, reportOf } from "./fixtures/reports.ts";

const seeded = { seed: 4, numRuns: 200 };

function elementsOf(xml) {
  const elements = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => elements.push({ tag: name, ...attributes }));
  parser.write(Buffer.from(xml).toString()).close();
  return elements;
}

test("JUnit is well-formed, with just the cases under their names", () => {
  fc.assert(
    fc.property(hostileReport, (report) => {
      const names = report.lanes.flatMap((lane) =>
        (lane.notRun ? [lane] : lane.results).map(({ name }) => printable(name)),
      );
      const cases = elementsOf(toJUnit(report)).filter(({ tag }) => tag === "testcase");
      expect(cases.map(({ name }) => name)).toEqual(names);
    }),
    seeded,
  );
});

test("JUnit counts a crash as an error, and another FFI's faults and an absent lane as skipped", () => {
  const results = ["passed", "failed", "crashed", "hung", "not-run"].map((status) => ({ ...passed(status), status }));
  const report = reportOf({ results }, { name: "koffi", foreign: "koffi", results }, { name: "bun", notRun: "absent" });
  expect(elementsOf(toJUnit(report))[0]).toMatchObject({ tests: "11", failures: "1", errors: "2", skipped: "6" });
});

const entities = { amp: "&", lt: "<", gt: ">", quot: '"' };
const rendered = (html) =>
  html.replace(/&(?:#(\d+)|(\w+));/g, (_, code, name) => entities[name] ?? String.fromCharCode(code));

test("a text in Markdown renders as itself", () => {
  fc.assert(
    fc.property(hostileText, (text) => {
      const [, inner] = /^<ul>\n<li>([^<]*)<\/li>\n<\/ul>\n$/.exec(marked.parse(`- ${markdownText(text)}`));
      expect(rendered(inner)).toBe(oneLine(text));
    }),
    { ...seeded, numRuns: 2000 },
  );
});

test("a Markdown report has only the structure that we gave it", () => {
  const ours = /^<\/?(h[123]|p|strong|table|thead|tbody|tr|th|td|ul|li|pre|code( class="language-c")?)>$/;
  fc.assert(
    fc.property(hostileReport, (report) => {
      const markdown = toMarkdown(report);
      expect(
        marked
          .parse(markdown)
          .match(/<[^>]*>/g)
          .filter((tag) => !ours.test(tag)),
      ).toEqual([]);
      const [lanes] = marked.lexer(markdown).filter(({ type }) => type === "table");
      expect(lanes.rows.map(([name]) => rendered(name.text))).toEqual(report.lanes.map(({ name }) => oneLine(name)));
    }),
    seeded,
  );
});

test("the terminal gets no control character but the line feed and the tab", () => {
  fc.assert(
    fc.property(hostileReport, (report) => !/[^\P{Cc}\n\t]/u.test(toTerminal(report, false))),
    seeded,
  );
});

const many = (suite, length, change = () => ({})) =>
  Array.from({ length }, (_, at) => ({ ...passed(`f${at}`, suite), ...change(at) }));

test("the terminal has a row for each canonical case and one for each other suite, unless all are asked for", () => {
  const results = [...many("types", 2), ...many("calls", 300, (at) => at === 7 && { status: "crashed" })];
  const report = reportOf({ results });
  expect(toTerminal(report, false)).toMatch(
    /^case +node\ntypes\/f0 +passed\ntypes\/f1 +passed\ncalls\/\(300 cases\) +299 passed, 1 crashed\n\ncalls\/f7 crashed on/,
  );
  expect(toTerminal(report, false, true).match(/^calls\/f\d+ +passed$/gm)).toHaveLength(299);
});

test("the terminal shows every failure whole, within 100 columns, however many the lanes", () => {
  const reason = `${"word ".repeat(60)}${"x".repeat(250)} end`;
  const results = many("safety", 40, (at) => ({ name: `${at} ${"long ".repeat(30)}`, status: "failed", reason }));
  const lanes = Array.from({ length: 12 }, (_, at) => ({ name: `lane-${at}`, simulated: "far ".repeat(30), results }));
  for (const all of [false, true]) {
    const text = toTerminal(reportOf(...lanes), false, all);
    expect(text.split("\n").filter((line) => line.length > 100)).toEqual([]);
    expect(text.replace(/\s/g, "").split(reason.replace(/\s/g, ""))).toHaveLength(12 * 40 + 1);
  }
});

test("of many generated signatures that fail, the terminal counts the later ones", () => {
  const report = reportOf({ results: many("calls", 30, (at) => ({ name: `seed-1/${at}`, status: "failed" })) });
  expect(toTerminal(report, false)).toContain("and 5 more generated signatures");
  expect(toTerminal(report, false, true).match(/failed on node/g)).toHaveLength(30);
});

test("every format says that a lane was simulated", () => {
  const report = reportOf({ simulated: "macOS", results: many("types", 1) });
  for (const write of [toTerminal, toMarkdown, toHtml, toJUnit]) expect(write(report)).toMatch(/simulated.*macOS/);
});
