// The importer is a chain of passes over one model. A reader knows no rule, and no pass knows a reader.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

const source = join(import.meta.dirname, "../src");
const ground = ["model", "glob.ts"];
/** What each folder may import beside itself and the ground. The files that join them may import anything. */
const allowed = {
  clang: [],
  model: [],
  read: ["clang"],
  defaults: [],
  rules: [],
  lower: [],
  "select.ts": [],
  "merge.ts": ["select.ts"],
  write: ["select.ts", "merge.ts"],
};

/** Types count too. */
function forbidden(file, text) {
  const [own] = file.split("/");
  return ts
    .preProcessFile(text, true, true)
    .importedFiles.flatMap(({ fileName }) =>
      fileName.startsWith(".") ? posix.join(posix.dirname(file), fileName) : [],
    )
    .filter((other) => allowed[own] && ![own, ...ground, ...allowed[own]].includes(other.split("/")[0]))
    .map((other) => `${file}: ${other}`);
}

test("only read/ knows libclang, and no step knows a later one", () => {
  const files = readdirSync(source, { recursive: true }).map((it) => it.replaceAll("\\", "/"));
  expect(files.filter((it) => !/[./]/.test(it) && !allowed[it])).toEqual([]);
  const sources = files.filter((it) => it.endsWith(".ts"));
  expect(sources.flatMap((file) => forbidden(file, readFileSync(join(source, file), "utf8")))).toEqual([]);
});

test("an import against the chain is seen", () => {
  expect(forbidden("rules/a.ts", 'import type { A } from "../clang/api.ts"; import "../model/b.ts";')).toHaveLength(1);
  expect(forbidden("read/macros/a.ts", 'import "../../rules/b.ts"; import "../../clang/c.ts";')).toHaveLength(1);
});
