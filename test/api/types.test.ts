import { readFileSync } from "node:fs";
import { join } from "node:path";
import { c } from "@offsetof/layout-core";
import ts from "typescript";
import { expect, test } from "vitest";
import { root } from "../support/processes.ts";
import { misfits } from "./conformity.ts";
import * as samples from "./types/samples.ts";

const folder = join(root, "test/api/types");
const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(join(folder, "tsconfig.json"), {}, ts.sys);
const program = ts.createProgram(fileNames, options);
const checker = program.getTypeChecker();
const sampleFile = program.getSourceFile(join(folder, "samples.ts"));
const inferred = (name) =>
  checker.getTypeOfSymbol(checker.tryGetMemberInModuleExports(name, checker.getSymbolAtLocation(sampleFile)));

test("right programs compile, and each marked mistake does not", () => {
  const errors = fileNames.flatMap((name) => ts.getPreEmitDiagnostics(program, program.getSourceFile(name)));
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost(options))).toBe("");
});

for (const [name, value] of Object.entries(samples))
  test(`the inferred type of ${name} is the type of the value`, async () => {
    expect(await misfits(checker, value, inferred(name), name)).toEqual([]);
  });

test("a value of another type is found out", async () => {
  const changed = { ...samples.holders, size: { value: 0 }, bytes: [0] };
  expect(await misfits(checker, changed, inferred("holders"), "holders")).toHaveLength(2);
});

test("every type maker has a sample", () => {
  const text = readFileSync(sampleFile.fileName, "utf8");
  expect(Object.keys(c).filter((name) => !new RegExp(`\\bc\\.${name}\\b`).test(text))).toEqual([]);
});
