// Text stays text in each format, as a real parser of that format sees it. HTML has its test in page.test.ts.
import fc from "fast-check";
import { marked } from "marked";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { markdownText, oneLine, printable } from "../src/report/escape.ts";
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

test("a large suite is folded, but for its failures", () => {
  const results = Array.from({ length: 300 }, (_, at) => ({
    ...passed(`f${at}`, "calls"),
    ...(at === 7 && { status: "crashed" }),
  }));
  expect(toTerminal(reportOf({ results }), false)).toMatch(
    /^case +node\ncalls\/f7 +crashed\ncalls\/\(299 cases\) +299 passed\n\n/,
  );
});
