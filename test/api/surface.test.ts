// What has been released stays. A name is added to surface.txt by running the tests with OFFSETOF_ADD_SURFACE=1, and
// nothing takes one out.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commands } from "../../packages/cli/src/commands/index.ts";
import { root, run, runtimes } from "../support/processes.ts";
import { apiLines, commandLines, entries } from "./surface.ts";

const file = join(root, "test/api/surface.txt");
const stored = () => readFileSync(file, "utf8").split("\n").filter(Boolean);
const current = new Set([...apiLines(entries), ...commandLines()]);
if (process.env.OFFSETOF_ADD_SURFACE)
  writeFileSync(file, `${[...new Set([...stored(), ...current])].sort().join("\n")}\n`);

test("nothing that was released is gone", () => {
  expect(stored().filter((line) => !current.has(line))).toEqual([]);
});

test("all that is public is in the snapshot", () => {
  const known = new Set(stored());
  expect([...current].filter((line) => !known.has(line))).toEqual([]);
});

test("Bun has what Node has", () => {
  const onBun = apiLines({
    offsetof: "packages/adapter-bun/dist/index.d.mts",
    "offsetof/win32": "packages/adapter-bun/dist/win32.d.mts",
  });
  expect(new Set(onBun)).toEqual(new Set([...current].filter((line) => /^offsetof(\/win32)?:/.test(line))));
});

test("the API page names every function and type maker", () => {
  const page = readFileSync(join(root, "docs/api.md"), "utf8");
  const names = [...current].flatMap((line) => /^offsetof: ([\w.]+)$/.exec(line)?.[1] ?? []);
  expect(names.filter((name) => !new RegExp(`\`${name}\\b`).test(page))).toEqual([]);
});

test.for(commands)("$name has help with an example, and the command page has its flags", ({ name, flags, example }) => {
  const help = run(runtimes.node, [join(root, "dist/cli.mjs"), name, "--help"]);
  const page = readFileSync(join(root, "docs/command.md"), "utf8")
    .split(/^## /m)
    .find((section) => section.startsWith(name));
  expect(example).toContain(`offsetof ${name}`);
  expect(help).toContain(`Example:\n  ${example}`);
  expect(Object.keys(flags).filter((flag) => !help.includes(`--${flag}`) || !page.includes(`--${flag}`))).toEqual([]);
});
