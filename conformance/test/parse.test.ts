import fc from "fast-check";
import { expect, test } from "vitest";
import { toHtml } from "../src/report/html/page.ts";
import { toJUnit } from "../src/report/junit.ts";
import { toMarkdown } from "../src/report/markdown.ts";
import { parseReport } from "../src/report/parse.ts";
import { toTerminal } from "../src/report/terminal.ts";
import { hostileReport, passed, reportOf } from "./fixtures/reports.ts";

const seeded = { seed: 8, numRuns: 200 };
const parse = (content) => parseReport(Buffer.from(content), "r.json");
const report = reportOf({ results: [passed("größe 😀")] });
const json = JSON.stringify(report, null, 2);

test("reads what was written", () => {
  fc.assert(
    fc.property(hostileReport, (written) => void expect(parse(JSON.stringify(written))).toEqual(written)),
    seeded,
  );
});

test.each([
  ["a byte-order mark", `\ufeff${json}`],
  ["CRLF", json.replaceAll("\n", "\r\n")],
  ["UTF-16LE", Buffer.from(`\ufeff${json}`, "utf16le")],
  ["UTF-16BE", Buffer.from(`\ufeff${json}`, "utf16le").swap16()],
  ["a field of a later release", JSON.stringify({ ...report, later: true })],
])("reads a file with %s", (_, content) => expect(parse(content)).toEqual(report));

test.each([
  ["it is empty", " \n"],
  ["it is not JSON", toJUnit(report)],
  ["its JSON is cut short", json.slice(0, 99)],
  ["it is not whole UTF-8 text", Buffer.from(json, "latin1")],
  ["it has no formatVersion", "[]"],
  ["it has format version 2, and this offsetof reads up to 1: update offsetof", '{ "formatVersion": 2 }'],
  ["lanes: it is missing", JSON.stringify({ ...report, lanes: undefined })],
  ["lanes[0].results[0].status: ", json.replace('"passed"', '"fine"')],
  ["lanes[0]: types/a is there twice", JSON.stringify(reportOf({ results: [passed("a"), passed("a")] }))],
  ["lanes[0].shards: expected each shard once", JSON.stringify(reportOf({ shards: { count: 2, present: [1, 1] } }))],
  ["lanes[0]: it was not run, yet has results", JSON.stringify(reportOf({ notRun: "absent", results: [passed("a")] }))],
])("refuses a file: %s", (message, content) => {
  expect(() => parse(content)).toThrow(`cannot read the report r.json: ${message}`);
});

test("refuses a report that is cut anywhere", () => {
  const bytes = Buffer.from(json);
  for (let end = 0; end < bytes.length; end++)
    expect(() => parse(bytes.subarray(0, end))).toThrow(/^cannot read the report/);
});

test("a report with any one value replaced is refused by name, or can be written in every format", () => {
  const replaced = (written, position, value) => {
    let count = 0;
    JSON.stringify(written, (_, it) => {
      count++;
      return it;
    });
    let at = 0;
    return JSON.stringify(written, (_, it) => (at++ === position % count ? value : it));
  };
  fc.assert(
    fc.property(hostileReport, fc.nat(), fc.jsonValue({ maxDepth: 2 }), (written, position, value) => {
      let read = written;
      try {
        read = parse(replaced(written, position, value));
      } catch (error) {
        return void expect(error.message).toMatch(/^cannot read the report r\.json: [^\n]+$/);
      }
      for (const write of [toHtml, toJUnit, toMarkdown, toTerminal]) expect(write(read)).not.toBe("");
    }),
    seeded,
  );
});
