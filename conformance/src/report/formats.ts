// The formats of a report's files.
import { toHtml } from "./html/page.ts";
import { toJUnit } from "./junit.ts";
import { toMarkdown } from "./markdown.ts";
import type { Report } from "./model.ts";

export interface Format {
  write(report: Report): string;
  /** Tells a file that `write` made, in this release or an earlier one, from a user's own. */
  readonly signature: RegExp;
}

export const formats = {
  json: {
    write: (report) => `${JSON.stringify(report, null, 2)}\n`,
    signature: /^\{\s*"formatVersion":\s*\d+,\s*"title":\s*".*",\s*"createdAt":\s*"[^"]*",\s*"lanes":/,
  },
  junit: {
    write: toJUnit,
    signature:
      /^<\?xml [^>]*>\s*<testsuites [^>]*>\s*<testsuite [^>]*>\s*<properties>(?:\s*<property [^>]*>)*\s*<property name="outcome"/,
  },
  markdown: { write: toMarkdown, signature: /^# .*\s+\*\*.*\*\*\s+\| Lane +\| Platform +\| Result +\|/ },
  html: { write: toHtml, signature: /^<!doctype html>.*<\/head><body><header><h1>[^<]*<\/h1><p><span class="verdict/s },
} as const satisfies Record<string, Format>;
