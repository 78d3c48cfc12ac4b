// Which room may import which, which packages each may use at run time, and where imports may run in a circle.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, posix, relative, resolve } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { circlesIn, valueImportsIn, valueImportsUnder } from "./support/imports.ts";
import { root } from "./support/processes.ts";

const cores = ["layout-core", "ffi-core"];
const libraries = [...cores, "adapter-node", "adapter-bun", "adapter-deno", "toolchain"];
const anyPackage = /./;
const rooms = {
  "packages/layout-core": { rooms: [], others: /^$/ },
  "packages/ffi-core": { rooms: ["layout-core"], others: /^(node:|iconv-lite$)/ },
  "packages/adapter-node": { rooms: cores, others: /^(node:|koffi$)/ },
  "packages/adapter-bun": { rooms: cores, others: /^bun:ffi$/ },
  "packages/adapter-deno": { rooms: cores, others: /^$/ },
  "packages/toolchain": { rooms: ["layout-core"], others: /^(node:|@exodus\/bytes\/|shlex$)/ },
  "packages/bindgen": { rooms: libraries, others: anyPackage },
  conformance: { rooms: [...libraries, "bindgen"], others: anyPackage },
  "packages/cli": { rooms: [...libraries, "bindgen", "conformance"], others: anyPackage },
};

/** The imports in one file's text that its room may not make. */
function forbidden(room, file, text) {
  const isAllowed = (name) => {
    if (name.startsWith("@offsetof/")) return rooms[room].rooms.includes(name.split("/")[1]);
    if (!name.startsWith(".")) return name.split("/")[0] !== "offsetof" && rooms[room].others.test(name);
    const path = resolve(dirname(file), name);
    return !relative(join(root, room), path).startsWith("..") || path === join(root, "package.json");
  };
  return ts
    .preProcessFile(text, true, true)
    .importedFiles.map(({ fileName }) => fileName)
    .filter((name) => !isAllowed(name));
}

test("every workspace with source has a rule", () => {
  const found = readdirSync(join(root, "packages")).map((name) => `packages/${name}`);
  expect([...found, "conformance"].sort()).toEqual(Object.keys(rooms).sort());
});

test.for(Object.keys(rooms))("%s imports only what it may", (room) => {
  const folder = join(root, room, "src");
  const files = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(folder, name));
  expect(files).not.toEqual([]);
  expect(
    files.flatMap((file) =>
      forbidden(room, file, readFileSync(file, "utf8")).map((name) => `${relative(root, file)}: ${name}`),
    ),
  ).toEqual([]);
});

test("each way of importing against the direction is seen", () => {
  const text =
    'import "koffi"; export * from "../../toolchain/src/index.ts"; await import("@offsetof/cli"); require("node:fs");';
  expect(forbidden("packages/adapter-bun", join(root, "packages/adapter-bun/src/index.ts"), text)).toHaveLength(4);
});

/** C's types contain each other, so the files that walk them call each other, a file for each kind of type. */
const recursions = {
  "packages/toolchain": /^verify\/compare-(type|record|pointee|run|prototype)\.ts$/,
  "packages/bindgen": /^read\/(types|declarations|records|enums|prototypes)\.ts$/,
};

test.for(Object.keys(rooms))("%s has no circle of value imports, but for recursion over C's types", (room) => {
  const circles = circlesIn(valueImportsUnder(join(root, room, "src")));
  expect(circles.filter((files) => !files.every((file) => recursions[room]?.test(file)))).toEqual([]);
});

/** ffi-core's folders, from the lowest floor. The files beside them are its ground, or else its entries. */
const floors = [
  ["backend.ts", "dispose.ts", "once.ts", "on-demand.ts"],
  ["system"],
  ["memory", "machine"],
  ["pointers", "threads"],
  ["signatures"],
  ["calls"],
  ["callbacks"],
  ["linkers"],
  ["libraries"],
  ["public", "code-pages.ts"],
  ["objects"],
  ["api.ts", "index.ts", "win32.ts"],
];
const floorOf = (file) => floors.findIndex((names) => names.includes(file.split("/")[0]));

/** Types count too. */
function upwardImports(file, text) {
  const paths = ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName);
  const files = paths.filter((path) => path.startsWith(".")).map((path) => posix.join(posix.dirname(file), path));
  return files.filter((other) => floorOf(other) > floorOf(file)).map((other) => `${file}: ${other}`);
}

test("no import in ffi-core runs upward", () => {
  const folder = join(root, "packages/ffi-core/src");
  const files = [...valueImportsUnder(folder).keys()];
  expect(files.filter((file) => floorOf(file) < 0)).toEqual([]);
  expect(files.flatMap((file) => upwardImports(file, readFileSync(join(folder, file), "utf8")))).toEqual([]);
  const upward = 'import type { A } from "../calls/a.ts"; import "../system/b.ts"; export * from "../pointers/c.ts";';
  expect(upwardImports("memory/scope.ts", upward)).toHaveLength(2);
});

test("each way of closing a circle is seen", () => {
  const text =
    'import "./a"; import { type B } from "./b"; export * from "./c"; await import("./d"); import type { E } from "./e";';
  expect(valueImportsIn(text)).toEqual(["./a", "./b", "./c", "./d"]);
  const imports = new Map(Object.entries({ a: ["b"], b: ["c"], c: ["a", "d"], d: ["d"], e: ["a"] }));
  expect(circlesIn(imports)).toEqual([["a", "b", "c"], ["d"]]);
});

test("only ffi-core's kinds/ asks which kind a parameter is", () => {
  const folder = join(root, "packages/ffi-core/src");
  const asking = readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(".ts") && !file.includes("kinds"))
    .filter((file) =>
      /(?<!shape\??\.)kind [!=]== "(number|text|reference|output|value)"/.test(
        readFileSync(join(folder, file), "utf8"),
      ),
    );
  expect(asking).toEqual([]);
});
