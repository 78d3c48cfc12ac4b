import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { targets } from "@offsetof/layout-core";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { readMsvcBanner } from "../src/identify.ts";
import {
  buildSharedLibrary,
  CompileError,
  findCompiler,
  inTemporaryFolder,
  libraryFileName,
  probe,
  splitCommand,
} from "../src/index.ts";
import { judgeOf } from "./judges.ts";

const host = findCompiler();
const hostCommand = [host.command, ...host.args].map((word) => `"${word}"`).join(" ");
afterEach(() => vi.unstubAllEnvs());

test("CC may have arguments", () => {
  vi.stubEnv("CC", `${hostCommand} "-DANSWER=40 + 2"`);
  expect(probe(findCompiler(), { source: "", constants: ["ANSWER"] }).constants).toEqual([42n]);
});

test("a CC that does not work is an error, and no other compiler stands in", () => {
  vi.stubEnv("CC", "no-such-compiler -O2");
  expect(() => findCompiler()).toThrow(
    /CC names the C compiler "no-such-compiler -O2", but it cannot be started.*install/,
  );
});

test.skipIf(process.platform !== "linux")("a missing compiler says what to install", () => {
  inTemporaryFolder((folder) => {
    vi.stubEnv("PATH", folder);
    vi.stubEnv("CC", "");
    expect(() => findCompiler()).toThrow(/no C compiler for .* was found: install GCC or clang/);
    expect(() => findCompiler({ target: "s390x-linux-gnu" })).toThrow(/apt install gcc-s390x-linux-gnu/);
    expect(() => findCompiler({ target: "win32-x64" })).toThrow(/install clang/);
  });
});

test.skipIf(process.platform === "win32")("a clang with no code generator for a target is passed over", (context) => {
  const clang = judgeOf("wasm32-wasi", "clang") ?? context.skip("clang is not installed");
  inTemporaryFolder((folder) => {
    // As Apple's does, it preprocesses for any target.
    const script = `#!/bin/sh
      case "$*" in *--target=wasm32*" -c "*) echo "No available targets are compatible" >&2; exit 1;; esac
      PATH="${process.env.PATH}" exec ${clang.command} "$@"`;
    writeFileSync(join(folder, "clang"), script, { mode: 0o755 });
    vi.stubEnv("PATH", folder);
    vi.stubEnv("CC", "");
    expect(findCompiler({ target: "win32-x64" }).command).toBe("clang");
    expect(() => findCompiler({ target: "wasm32-wasi" })).toThrow("no C compiler for wasm32-wasi");
  });
});

test.skipIf(host.family === "clang")("a named compiler for another target is refused", () => {
  expect(() => findCompiler({ cc: hostCommand, target: "wasm32-wasi" })).toThrow(/not for wasm32-wasi/);
});

test("quoted words survive splitting", () => {
  const word = fc.string().filter((text) => !text.includes('"'));
  const survives = (words) => {
    expect(splitCommand(words.map((each) => `"${each}"`).join(" "))).toEqual(words);
  };
  fc.assert(fc.property(fc.array(word), survives), { seed: 1 });
  expect(splitCommand(String.raw`  C:\LLVM\clang.exe  -I'a b' $HOME`)).toEqual([
    String.raw`C:\LLVM\clang.exe`,
    "-Ia b",
    "$HOME",
  ]);
});

test.each([
  ["Microsoft (R) C/C++ Optimizing Compiler Version 19.38.33135 for x64", "x86_64-windows-msvc"],
  ["Microsoft (R) C/C++-Optimierungscompiler Version 19.38.33135 für x86", "i686-windows-msvc"],
  ["Microsoft (R) C/C++ Optimizing Compiler Version 19.38.33135 for ARM64", "aarch64-windows-msvc"],
])("reads %s", (banner, name) => {
  expect(readMsvcBanner(banner)).toMatchObject({ version: "19.38.33135", target: { name } });
});

test("builds a shared library in a folder whose name a shell would obey", () => {
  inTemporaryFolder((parent) => {
    const folder = join(parent, "a b $(c) 'd'; &");
    mkdirSync(folder);
    writeFileSync(join(folder, "one.h"), "#define ONE 1\n");
    writeFileSync(join(folder, "-a.c"), "#include <one.h>\nint three(void) { return ONE + TWO; }\n");
    const output = join(folder, "out", libraryFileName("a", host.target));
    buildSharedLibrary(host, { sources: [join(folder, "-a.c")], output, includeDirs: [folder], defines: ["TWO=2"] });
    expect(existsSync(output)).toBe(true);
  });
});

test("a refusal carries the compiler's message, and the line of the question", () => {
  const ask = () => probe(host, { source: "", constants: ["1", "undeclared_name"] });
  expect(ask).toThrow(CompileError);
  expect(ask).toThrow(/offsetof-constants[:(]2.*undeclared_name/);
});

describe.each(targets)("$name", (target) => {
  const judge = judgeOf(target.name, target.compiler === "gcc" ? "gcc" : "clang");
  test.skipIf(!judge)("gives constants and bytes, and has the traits of its row", () => {
    const { constants, objects } = probe(judge, {
      source: "#include <stddef.h>\ntypedef struct { unsigned short a; char zeros[300]; } T;",
      constants: ["-5", "sizeof(void *)", "sizeof(long)", "(char)-1 < 0", "sizeof(wchar_t)", "(wchar_t)-1 < 0"],
      objects: [{ type: "T", initializer: "{ 0x0102 }" }],
      flags: ["-ffreestanding"],
    });
    const { pointerSize, longSize, charSigned, wchar, littleEndian } = target;
    expect(constants).toEqual([-5, pointerSize, longSize, charSigned, wchar.size, wchar.signed].map(BigInt));
    expect([...objects[0]]).toEqual([...(littleEndian ? [2, 1] : [1, 2]), ...new Array(300).fill(0)]);
  });
});
