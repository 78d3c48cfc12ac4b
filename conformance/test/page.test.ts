// The HTML report, in Chromium.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { afterAll, beforeEach, expect, test } from "vitest";
import { chromiumPath } from "../../test/support/chromium.ts";
import { needs } from "../../test/support/needs.ts";
import { printable } from "../src/report/escape.ts";
import { toHtml } from "../src/report/html/page.ts";
import { parseReport } from "../src/report/parse.ts";
import { rowsOf } from "../src/report/summary.ts";
import { hostileReport, passed, reportOf } from "./fixtures/reports.ts";

const sample = parseReport(readFileSync(new URL("fixtures/report-format-1.json", import.meta.url)), "the sample");
let browser = null;
let page = null;

beforeEach(async (context) => {
  const executablePath = needs(context, chromiumPath);
  browser ??= await (await import("playwright-core")).chromium.launch({ executablePath });
  page = await browser.newPage();
  const troubles = [];
  page.on("request", (request) => troubles.push(request.url()));
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("console", (message) => troubles.push(message.text()));
  return async () => {
    await page.close();
    expect(troubles).toEqual([]);
  };
});
afterAll(() => browser?.close());

const row = (id) => page.locator(`.case[data-id="${id}"]`);
const shownNames = () => page.locator(".case:visible .name").allTextContents();

test("shows cases by lane, and filters them by name and by failure", async () => {
  await page.setContent(toHtml(sample));
  expect(await page.locator(".head span").allTextContents()).toEqual(["Case", "node", "bun", "koffi on node"]);
  expect(await row("types/Pack2").locator("summary .status").allTextContents()).toEqual([
    "passed",
    "not run",
    "crashed",
  ]);
  await page.getByRole("searchbox").fill("TYPES/p");
  expect(await shownNames()).toEqual(["Pack2"]);
  expect(await page.locator("output").textContent()).toBe("1 of 6 cases");
  await page.getByRole("searchbox").fill("");
  await page.getByLabel("Only failures").check();
  expect(await shownNames()).toEqual(["Pack2", "4-byte flag", "swapped", "hang"]);
});

test("a case opens to its declaration and its bytes, with members and padding to scale", async () => {
  await page.setContent(toHtml(sample));
  const bits = row("types/BitsMixed");
  expect(await bits.locator(".declaration").isVisible()).toBe(false);
  await bits.locator("summary").click();
  expect(await bits.locator(".declaration").innerText()).toContain("int64_t a : 7;");
  const line = await bits.locator(".bars").first().boundingBox();
  const bitsOf = async (bar) => {
    const { x, width } = await bar.boundingBox();
    return [x - line.x, width].map((pixels) => Math.round((pixels / line.width) * 64));
  };
  expect(await bitsOf(bits.getByTitle("BitsMixed.c"))).toEqual([16, 11]);
  expect(await bitsOf(bits.locator(".padding").first())).toEqual([7, 1]);
});

test("a failure is open, with the wrong members and bytes marked and no others", async () => {
  await page.setContent(toHtml(sample));
  expect(await row("wrong/4-byte flag").locator(".wrong:visible").allTextContents()).toEqual(["flag"]);
  expect((await row("wrong/swapped").locator(".differs:visible").allTextContents()).join(" ")).toBe(
    "fc ff ff ff 03 00 00 00",
  );
});

test("a large suite is closed until the filter finds something in it", async () => {
  await page.setContent(
    toHtml(reportOf({ results: Array.from({ length: 500 }, (_, at) => passed(`f${at}`, "calls")) })),
  );
  expect(await shownNames()).toEqual([]);
  await page.getByRole("searchbox").fill("f499");
  expect(await shownNames()).toEqual(["f499"]);
});

test("text stays text", async () => {
  const reports = fc.sample(hostileReport, { seed: 6, numRuns: 60 });
  const seen = await page.evaluate(
    (sources) =>
      sources.map((source) => {
        const parsed = new DOMParser().parseFromString(source, "text/html");
        const all = [...parsed.querySelectorAll("*")];
        const texts = (selector) => [...parsed.querySelectorAll(selector)].map((element) => element.textContent);
        return {
          active: all.map(({ localName }) => localName).filter((name) => ["script", "img", "a"].includes(name)),
          handlers: all.flatMap((element) => element.getAttributeNames().filter((name) => /^on|src/.test(name))),
          texts: [...texts("h1"), ...texts(".lanes b"), ...texts(".name")],
        };
      }),
    reports.map(toHtml),
  );
  for (const [at, report] of reports.entries()) {
    const texts = [report.title, ...[...report.lanes, ...rowsOf(report)].map(({ name }) => name)].map(printable);
    expect(seen[at]).toEqual({ active: ["script"], handlers: [], texts });
  }
});
