// The sessions of docs/command.md, run in order among the files that the page shows. A line "..." stands for any lines.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import { marked } from "marked";
import { expect, test } from "vitest";
import { needs } from "../support/needs.ts";
import { emptyFolder, root, runtimes } from "../support/processes.ts";

const blocks = marked.lexer(readFileSync(join(root, "docs/command.md"), "utf8")).filter(({ type }) => type === "code");
const folder = emptyFolder();

function pattern(lines) {
  const parts = lines.map((line) => (line === "..." ? "(?:.*\\n)*" : `${line.replace(/[^\w\s]/g, "\\$&")}\\n`));
  return new RegExp(`^${parts.join("")}$`);
}

test("each command prints what the page shows, with no colour in a pipe", async (context) => {
  await needs(context, loadClang);
  for (const { lang, text } of blocks) if (lang.includes(" ")) folder.write(lang.split(" ")[1], text);
  const sessions = blocks
    .filter(({ lang }) => lang === "console")
    .flatMap(({ text }) => text.split(/^\$ offsetof /m).slice(1));
  expect(sessions.length).toBeGreaterThan(4);
  for (const session of sessions) {
    const [line, ...shown] = session.trimEnd().split("\n");
    const args = line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
    const { stdout, stderr, status } = spawnSync(runtimes.node, [join(root, "dist/cli.mjs"), ...args], {
      cwd: folder.path,
      encoding: "utf8",
    });
    expect(status, stderr).toBe(line.startsWith("verify item.ts") ? 1 : 0);
    expect(stdout).toMatch(pattern(shown));
    expect(stdout + stderr).not.toContain("\u001b");
  }
});
