// The reader of object files, on forms that the usual flags do not give, and on damaged files.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { c, targetOf } from "@offsetof/layout-core";
import fc from "fast-check";
import { expect, it } from "vitest";
import { compileObject, inTemporaryFolder } from "../../src/compile.ts";
import { bare } from "../../src/dwarf/c-type.ts";
import { declarationsOf } from "../../src/dwarf/declarations.ts";
import { readUnit } from "../../src/dwarf/entries.ts";
import { hostJudge } from "../judges.ts";
import { check, commandOf, lines } from "./against.ts";

const source = "struct __attribute__((packed)) s { char a : 3; int b : 31; long long c : 40; short d[2]; } object;";
const compiler = hostJudge();

function compiled(...flags) {
  return inTemporaryFolder((folder) => {
    writeFileSync(join(folder, "a.c"), source);
    compileObject(compiler, join(folder, "a.c"), join(folder, "a.o"), { flags });
    return readFileSync(join(folder, "a.o"));
  });
}

function places(object) {
  const { types } = declarationsOf(readUnit(object, compiler.target.littleEndian), compiler.target);
  return bare(types.get("struct s")()).members.map(({ name, bitOffset, bitWidth }) => [name, bitOffset, bitWidth]);
}

it.runIf(targetOf().os === "linux").each([["-gdwarf-5"], ["-gdwarf-4"], ["-gdwarf-5", "-gz"]])(
  "reads %s %s",
  (...flags) => {
    expect(places(compiled(...flags))).toEqual([
      ["a", 0, 3],
      ["b", 3, 31],
      ["c", 34, 40],
      ["d", 80, undefined],
    ]);
  },
);

it.runIf(compiler)("ends with a unit or an Error, whatever bytes are damaged", () => {
  const object = compiled("-gdwarf-5");
  const damage = fc.array(fc.tuple(fc.nat(object.length - 1), fc.nat(255)), { minLength: 1, maxLength: 8 });
  const outcomes = fc.sample(damage, { seed: 6, numRuns: 500 }).map((changes) => {
    const bytes = Buffer.from(object);
    for (const [at, byte] of changes) bytes[at] = byte;
    try {
      return Array.isArray(readUnit(bytes, compiler.target.littleEndian).entries) ? "unit" : "other";
    } catch (error) {
      return error instanceof Error ? "error" : "other";
    }
  });
  expect(new Set(outcomes)).toEqual(new Set(["unit", "error"]));
});

it.for(["aarch64-apple-darwin", "i686-windows-msvc", "x86_64-windows-gnu", "wasm32-wasi", "s390x-linux-gnu"])(
  "finds functions and their symbols on %s",
  (target, { skip }) => {
    const cc = commandOf("clang", target) ?? skip("clang is not installed");
    const header = `#ifdef _WIN32
      __declspec(dllimport) int __stdcall
      #else
      int
      #endif
      plain(int);
      int moved(void) __asm__("${/darwin|i686/.test(target) ? "_" : ""}moved$v2");`;
    const functions = { plain: { args: [c.uint], returns: c.int }, moved: { returns: c.int } };
    expect(lines(check(header, { functions }, { cc, target }))).toEqual([
      "plain args[0]: signedness: signed / unsigned",
      "moved: symbol: moved$v2 / moved",
    ]);
  },
);

it("refuses a number that is stored in the other byte order", ({ skip }) => {
  const cc = commandOf("gcc") ?? skip("GCC is not installed");
  const order = compiler.target.littleEndian ? "big-endian" : "little-endian";
  const header = `struct __attribute__((scalar_storage_order("${order}"))) s { int a; };`;
  expect(lines(check(header, { s: c.struct("s", { a: c.int }) }, { cc }))).toEqual([
    expect.stringMatching(/^s.a: byte order: (big|little)-endian \/ (big|little)-endian/),
  ]);
});

it("checks thousands of types, half of them absent", () => {
  const names = Array.from({ length: 3000 }, (_, index) => `type${index}`);
  const header = names.slice(0, 1500).map((name, at) => `struct ${name} { struct type${at + 1} *next; };`);
  const module = {};
  for (const [at, name] of names.entries())
    module[name] = c.struct(name, { next: c.ptr(() => module[`type${at + 1}`] ?? c.void) });
  const results = check(header.join("\n"), module);
  expect(results.map(({ status }) => status)).toEqual([...Array(1500).fill("passed"), ...Array(1500).fill("failed")]);
});
