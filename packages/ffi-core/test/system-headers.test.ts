// Each system's own headers judge what ffi-core assumes of it, and what the stand-in for macOS does. The headers are the
// copies that come with Zig, which .ci/install fetches.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { c } from "@offsetof/layout-core";
import { findCompiler } from "@offsetof/toolchain";
import { verify } from "@offsetof/toolchain/verify/index";
import { describe, expect, test } from "vitest";
import { ifInstalled } from "../../../test/support/needs.ts";
import { emptyFolder, root } from "../../../test/support/processes.ts";
import {
  DlInfo,
  ElfHeader,
  ElfSymbol,
  LinkMap,
  ProgramHeader,
  SegmentKind,
  SymbolType,
  Tag,
} from "../src/libraries/elf/object.ts";
import { darwin } from "../src/system/darwin.ts";
import { linux } from "../src/system/linux.ts";
import * as prototypes from "../src/system/prototypes.ts";
import { OBJECT_ROOM } from "../src/system/system.ts";
import { windows, windowsRecords } from "../src/system/windows.ts";

const folder = emptyFolder();
const zig = join(root, ".cache/tools/zig/lib/zig/libc/include");

function findClang() {
  if (!existsSync(zig)) throw new Error("Zig's headers are not installed: run .ci/install");
  return findCompiler({ target: "aarch64-apple-darwin" }).command;
}
const cc = process.platform === "linux" ? ifInstalled(findClang) : undefined;

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
const mapKeys = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [change(key), value]));

function signatures(table, thread = c.address) {
  const numbers = { size: c.size_t, long: c.i64, int: c.int, uint: c.u32, byte: c.u8 };
  const types = { ...numbers, pointer: c.address, handle: c.address, thread, void: c.void };
  return mapValues(table, ([returns, ...args], name) => ({
    args: args.map((type) => types[type]),
    returns: types[returns],
    ...(["open", "fcntl"].includes(name) && { variadic: [] }),
  }));
}

/** Has `verify` check functions, and `values`, whose keys are C expressions. Gives the names that did not pass. */
function unconfirmed({ target, includes, headers, functions, values }) {
  const macros = mapKeys(values, (expression) => `value_of_${expression.replace(/\W/g, "_")}`);
  const definitions = Object.keys(values).map(
    (text, at) => `#define ${Object.keys(macros)[at]} ((long long)(${text}))`,
  );
  const lines = [...`stddef ${headers}`.split(" ").map((name) => `#include <${name}.h>`), ...definitions];
  folder.write("system.h", `${lines.join("\n")}\n`);
  // Zig's headers serve many releases of glibc, and ask which is meant.
  const defines = ["_GNU_SOURCE", "__GLIBC_MINOR__=28"];
  const options = {
    target,
    cc,
    defines,
    header: join(folder.path, "system.h"),
    includeDirs: includes.map((dir) => join(zig, dir)),
  };
  const { results } = verify({ ...macros, functions }, options);
  expect(results).toHaveLength(definitions.length + Object.keys(functions).length);
  return results.filter(({ status }) => status !== "passed").map(({ name }) => name);
}

const offsets = (record, members) =>
  mapKeys(members, (member) => (member === "sizeof" ? `sizeof(${record})` : `offsetof(${record}, ${member})`));

const posixHeaders = "dlfcn errno fcntl limits pthread stdio stdlib string sys/mman sys/resource time unistd";
const posixValues = {
  ...Object.fromEntries(["mutex", "cond", "attr"].map((name) => [`sizeof(pthread_${name}_t) <= ${OBJECT_ROOM}`, 1])),
  // As machine/mailbox-routines.ts has a deadline.
  ...offsets("struct timespec", { tv_sec: 0, sizeof: 16 }),
  MAP_FAILED: -1,
};
const posixFunctions = { ...prototypes.standardFunctions, ...prototypes.posixFunctions };

const macOS = (target) => ({
  target,
  includes: ["any-macos-any"],
  headers: `${posixHeaders} libkern/OSCacheControl`,
  functions: signatures({ ...posixFunctions, ...prototypes.darwinFunctions }),
  values: { ...darwin.constants, ...posixValues },
});

// No header declares this one. It is what glibc's at_quick_exit calls.
const { __cxa_at_quick_exit, ...declaredByGlibc } = prototypes.glibcFunctions;

function onLinux(arch, libc) {
  const [isMusl, kernel] = [libc === "musl", arch === "x86_64" ? "x86" : arch];
  const functions = { ...posixFunctions, ...prototypes.linuxFunctions, ...(!isMusl && declaredByGlibc) };
  return {
    target: `${arch}-linux-gnu`,
    includes: [`${arch}-linux-${libc}`, `generic-${isMusl ? "musl" : "glibc"}`, `${kernel}-linux-any`, "any-linux-any"],
    headers: `${posixHeaders} elf link`,
    functions: signatures(functions, isMusl ? c.address : c.ulong),
    values: {
      ...linux.constants,
      ...posixValues,
      ...mapKeys(Tag, (name) => `DT_${name}`),
      ...mapKeys(SegmentKind, (name) => `PT_${name}`),
      ...offsets("struct link_map", LinkMap),
      ...mapKeys(SymbolType, (name) => `STT_${name}`),
      ...offsets("Elf64_Ehdr", ElfHeader),
      ...offsets("Elf64_Phdr", ProgramHeader),
      ...offsets("Elf64_Sym", ElfSymbol),
      ...offsets("Dl_info", DlInfo),
      ...offsets("struct rlimit", { rlim_cur: 0 }),
    },
  };
}

const onWindows = {
  target: "x86_64-windows-gnu",
  includes: ["any-windows-any"],
  headers: "errno stdlib string windows oleauto",
  functions: signatures(Object.assign({}, prototypes.standardFunctions, ...Object.values(prototypes.windowsFunctions))),
  values: Object.assign(
    { ...windows.constants, [`sizeof(SRWLOCK) + sizeof(CONDITION_VARIABLE) <= ${OBJECT_ROOM}`]: 1 },
    ...Object.entries(windowsRecords).map(([record, members]) => offsets(record, members)),
  ),
};

/** The constants, sizes and prototypes that are written in the stand-in's source. */
function standIn() {
  const source = readFileSync(join(root, "conformance/stand-ins/libsystem.c"), "utf8");
  const pairs = (pattern) => [...source.matchAll(pattern)].map(([, name, value]) => [name, Number(value)]);
  const records = { Mutex: "pthread_mutex_t", Condition: "pthread_cond_t", Attributes: "pthread_attr_t" };
  const sizes = pairs(/sizeof\((\w+)\) == (\d+)/g).map(([name, size]) => [`sizeof(${records[name]})`, size]);
  const words = { size_t: "size", off_t: "long", pthread_t: "thread" };
  const typeOf = (text) => (text.includes("*") ? "pointer" : (words[text.split(" ")[0]] ?? text.split(" ")[0]));
  const functions = [...source.matchAll(/\{"(\w+)", (apple_\w+|pthread_get\w+)\}/g)].map(([, name, own]) => {
    const [, returns, args] = new RegExp(`^(?:static )?(\\w+ \\*?)${own}\\((.*?)\\) \\{`, "m").exec(source);
    const declared = args.split(", ").filter((arg) => arg !== "void" && arg !== "...");
    return [name, [returns, ...declared].map(typeOf)];
  });
  return {
    ...macOS("x86_64-apple-darwin"),
    headers: `${posixHeaders} libkern/OSCacheControl mach-o/loader`,
    functions: signatures(Object.fromEntries(functions)),
    values: Object.fromEntries([...pairs(/APPLE_(\w+)(?: = | \(\(void \*\))(-?\w+)/g), ...sizes]),
  };
}

describe.runIf(cc)("the system's headers confirm", () => {
  test.for([
    ["macOS on arm64", macOS("aarch64-apple-darwin")],
    ["macOS on x86-64", macOS("x86_64-apple-darwin")],
    ["musl on x86-64", onLinux("x86_64", "musl")],
    ["musl on arm64", onLinux("aarch64", "musl")],
    ["glibc on arm64", onLinux("aarch64", "gnu")],
    ["glibc on x86-64", onLinux("x86_64", "gnu")],
    ["Windows", onWindows],
  ])("what ffi-core uses of %s", ([, system]) => {
    expect(unconfirmed(system)).toEqual([]);
  });

  test("what the stand-in for macOS defines", () => {
    const system = standIn();
    expect(Object.keys(system.values).length).toBeGreaterThan(25);
    expect(Object.keys(system.functions).length).toBeGreaterThan(25);
    expect(unconfirmed(system)).toEqual([]);
  });

  test("nothing that is wrong: Linux's constants and pthread_t fail on macOS", () => {
    const system = macOS("aarch64-apple-darwin");
    const { MAP_ANON, RTLD_DEFAULT } = linux.constants;
    const functions = signatures(prototypes.darwinFunctions, c.int);
    expect(() => unconfirmed({ ...system, functions, values: { MAP_ANON, RTLD_DEFAULT } })).toThrow(/^4 of 6 /);
  });
});
