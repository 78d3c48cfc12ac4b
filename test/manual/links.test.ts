import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { marked } from "marked";
import { expect, test } from "vitest";
import { root } from "../support/processes.ts";

function tokensOf(file, type) {
  const found = [];
  marked.walkTokens(marked.lexer(readFileSync(file, "utf8")), (token) => token.type === type && found.push(token));
  return found;
}

const anchorOf = ({ text }) =>
  text
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

function leadsNowhere(page, href) {
  const [path, anchor] = href.split("#");
  const file = path ? resolve(dirname(page), path) : page;
  return !existsSync(file) || (anchor !== undefined && !tokensOf(file, "heading").map(anchorOf).includes(anchor));
}

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

test.for(pages)("every link of %s leads somewhere", (name) => {
  const page = join(root, name);
  const links = [...tokensOf(page, "link"), ...tokensOf(page, "image")].map(({ href }) => href);
  expect(links.filter((href) => !href.startsWith("https:") && leadsNowhere(page, href))).toEqual([]);
});
