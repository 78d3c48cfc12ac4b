// The packages as a user gets them: installed in an empty folder outside the checkout.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { emptyFolder, root, run, runtimes, tool } from "../support/processes.ts";

const example = (imports) => `${imports}
const Div = c.struct("div_t", { quot: c.int, rem: c.int });
const { symbols } = dlopen({ name: "c" }, { div: { args: [c.int, c.int], returns: Div } });
console.log(JSON.stringify([symbols.div(7, 2), sizeOf(DWORD), decode(c.chars(3, "gbk"), Uint8Array.of(0xd6, 0xd0, 0))]));
`;
const esm = (name) =>
  example(`import { c, decode, dlopen, sizeOf } from "${name}";\nimport { DWORD } from "${name}/win32";`);
const cjs = (name) =>
  example(`const { c, decode, dlopen, sizeOf } = require("${name}");\nconst { DWORD } = require("${name}/win32");`);
const printed = '[{"quot":3,"rem":1},4,"中"]';

const tarballs = emptyFolder();

function pack(folder) {
  const [{ filename }] = JSON.parse(
    run("npm", ["pack", "--json", "--ignore-scripts", "--pack-destination", tarballs.path], {
      cwd: join(root, folder),
    }).replace(/^[\s\S]*?^\[$/m, "["),
  );
  return join(tarballs.path, filename);
}

function install(project, source) {
  project.write("package.json", '{ "private": true }');
  project.run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", source]);
}

function checkExports(tarball) {
  run(tool("publint"), ["run", tarball, "--strict"]);
  // Subpaths need `exports`, which TypeScript's legacy node10 resolution does not read.
  run(tool("attw"), [tarball, "--profile", "node16", "--no-definitely-typed"]);
}

function checkCommand(project) {
  const env = { PATH: [join(root, "node_modules/.bin"), dirname(runtimes.bun), process.env.PATH].join(delimiter) };
  const output = project.run(
    "npx",
    ["--no", "offsetof", "conformance", "--runtime", "node,bun", "--filter", "samples/"],
    { env },
  );
  expect(output).toMatch(/^node .*: 17 passed\nbun .*: 17 passed$/m);
}

describe("offsetof, from its tarball", () => {
  const project = emptyFolder();
  let tarball = "";
  beforeAll(() => {
    tarball = pack(".");
    install(project, tarball);
    project.write("main.mjs", esm("offsetof"));
    project.write("main.cjs", cjs("offsetof"));
  });

  test.for(Object.keys(runtimes))("ES modules and CommonJS call C on %s", (name) => {
    expect(["main.mjs", "main.cjs"].map((file) => project.run(runtimes[name], [file]))).toEqual([printed, printed]);
  });

  test("its exports and types are right", () => checkExports(tarball));

  test("it is typed for a strict project that emits declarations, with no other types installed", () => {
    const source = `
      import { alloc, c, callback, dlopen, implement, viewAt, vtable } from "offsetof";
      import { verify } from "offsetof/verify";
      import { BOOL, comInterface, GUID, HANDLE, IUnknown } from "offsetof/win32";
      export const U = c.union("U", { a: c.int, b: c.chars(4) });
      export const S = c.struct("S", { n: c.size_t, p: c.ptr(c.array(c.int, "n")), u: c.tagged(U, "n", { a: 1 }), f: c.fn({ args: [c.out(c.int)] }), r: c.ref(U), e: c.enum("E", { A: 0 }), b: c.bits(BOOL, 1), h: HANDLE, g: GUID });
      export const functions = { f: { args: [c.inout(S), c.handle("H"), c.object<string>(), c.result(c.asNumber(c.long))], returns: c.void } } as const;
      export const open = () => [dlopen("x", functions), alloc(S), callback(c.fn({}), () => {}), verify] as const;
      export const { symbols, variables, ...rest } = dlopen("x", { v: { args: [c.int], variadic: [] } }, { variables: { u: U } });
      export const extended = () => Object.assign(dlopen("x", {}, { variables: { n: c.int } }), { more: 1 });
      export const Node = c.struct("Node", { next: c.pointer(() => Node) });
      export const I = comInterface("I", "", IUnknown, { Self: () => ({ args: [c.result(c.owned(I))] }) as const });
      export const objects = () => [viewAt(Node, null), implement(I, {}), vtable("V", { f: {} }, { abi: "c" })] as const;
      // @ts-expect-error: there is no such member
      alloc(S, { m: 1 });`;
    project.write("typed.mts", source);
    project.write("typed.cts", source);
    project.run(tool("tsc"), [
      "--strict",
      "--declaration",
      "--noEmit",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      "typed.mts",
      "typed.cts",
    ]);
  });

  test("its command runs the cases on both runtimes", () => checkCommand(project));

  test.for(Object.keys(runtimes))("the library for %s is ASCII, and leaves Win32's types to their entry", (name) => {
    const textOf = (file) => readFileSync(join(project.path, "node_modules/offsetof/dist", file), "utf8");
    const library = textOf(`${name}-library.cjs`);
    expect(library.match(/.*\P{ASCII}.*/gu)).toBeNull();
    for (const type of ['"DWORD"', '"GUID"', '"FILETIME"'])
      expect([type, library.includes(type), textOf(`${name}-win32.cjs`).includes(type)]).toEqual([type, false, true]);
  });

  test("importing it loads koffi and nothing else", () => {
    const script = `require("offsetof"); require("offsetof/win32");
      const names = Object.keys(require.cache).map((file) => /.*node_modules.((?:@[^/]+.)?[^/]+)/.exec(file.replaceAll("\\\\", "/"))[1]);
      console.log([...new Set(names)].filter((name) => !name.startsWith("@koromix/")).sort().join())`;
    expect(project.run(runtimes.node, ["-e", script])).toBe("koffi,offsetof");
  });

  test.for(Object.keys(runtimes))("on %s, ES modules and CommonJS share one strict library", (name) => {
    project.write(
      "both.cjs",
      `const { c, dlopen, lastError } = require("offsetof");
      const { symbols } = dlopen({ name: "c" }, {
        strtol: { args: [c.string, c.address, c.int], returns: c.long, errno: true },
        memset: { args: [c.out(c.struct("S", { inner: c.union("U", { a: c.int }), rest: c.array(c.int, 1) })), c.int, c.size_t] },
      });
      import("offsetof").then((module) => {
        symbols.strtol("9".repeat(30), null, 10);
        console.log(lastError(), module.lastError());
        try { symbols.memset({ rest: Object.freeze([0]) }, 1, 8); } catch { console.log("refused"); }
      });`,
    );
    expect(project.run(runtimes[name], ["both.cjs"], { env: { NO_COLOR: "1" } })).toBe("34 34\nrefused");
  });

  test.for(Object.keys(runtimes))("on %s, a library outlives the clearing of the module cache", (name) => {
    project.write(
      "cleared.cjs",
      `const { c, dlopen } = require("offsetof");
      const { symbols } = dlopen({ name: "c" }, { abs: { args: [c.int], returns: c.int } });
      for (const file of Object.keys(require.cache)) if (!file.endsWith(".node")) delete require.cache[file];
      console.log(String(symbols.abs(-3)));`,
    );
    expect(project.run(runtimes[name], ["cleared.cjs"])).toBe("3");
  });
});

describe("offsetof, from a git URL", () => {
  const project = emptyFolder();

  test.skipIf(!existsSync(join(root, ".git")))(
    "the last commit builds itself, calls C and has its command",
    { timeout: 600_000 },
    () => {
      install(project, `git+${pathToFileURL(root).href.replace(/\/$/, "")}`);
      project.write("main.mjs", esm("offsetof"));
      expect(Object.values(runtimes).map((runtime) => project.run(runtime, ["main.mjs"]))).toEqual([printed, printed]);
      expect(existsSync(join(project.path, "node_modules/offsetof/dist/node.d.mts"))).toBe(true);
      checkCommand(project);
    },
  );
});

describe.for([
  ["adapter-node", "node", ["@koromix", "iconv-lite", "koffi", "safer-buffer"]],
  ["adapter-bun", "bun", ["iconv-lite", "safer-buffer"]],
  ["layout-core", "node", []],
])("%s, alone", ([folder, runtime, dependencies]) => {
  const project = emptyFolder();
  const name = `@offsetof/${folder}`;

  test("it installs, with right exports and types, and works", () => {
    const tarball = pack(`packages/${folder}`);
    checkExports(tarball);
    install(project, tarball);
    const installed = readdirSync(join(project.path, "node_modules")).filter((entry) => !/^\.|^@offsetof$/.test(entry));
    expect(installed).toEqual(dependencies);
    const isPure = folder === "layout-core";
    const pure = 'console.log(sizeOf(c.struct("S", { a: c.char, b: c.long }), "win32-x64"))';
    project.write("main.mjs", isPure ? `import { c, sizeOf } from "${name}"; ${pure}` : esm(name));
    project.write("main.cjs", isPure ? `const { c, sizeOf } = require("${name}"); ${pure}` : cjs(name));
    for (const file of ["main.mjs", "main.cjs"])
      expect(project.run(runtimes[runtime], [file])).toBe(isPure ? "8" : printed);
  });
});
