// Each recipe of docs/shipping.md bundles a program, which then runs where only koffi is installed.
import { copyFileSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { splitCommand } from "@offsetof/toolchain/compilers";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { needs } from "../support/needs.ts";
import { emptyFolder, root, runtimes, tool } from "../support/processes.ts";

const page = readFileSync(join(root, "docs/shipping.md"), "utf8");
const commands = new Map(Array.from(page.matchAll(/^# (.*)\n((?:npx|bun) .*)$/gm), ([, name, line]) => [name, line]));
const printed = '[[-2,5,9],"中",["named","named"],16]';
const executable = process.platform === "win32" ? "main.exe" : "main";

const [project, shipped, bare] = [emptyFolder(), emptyFolder(), emptyFolder()];

/** Copies packages as npm would install them. Links would lead a bundler out of the project, and Wine has none. */
function install(folder, ...names) {
  for (const name of names)
    cpSync(join(root, "node_modules", name), join(folder.path, "node_modules", name), { recursive: true });
}

/** Makes a package of the checkout, with all that it depends on, importable in the project. */
function forward(name) {
  mkdirSync(join(project.path, "node_modules", name), { recursive: true });
  const file = createRequire(import.meta.url).resolve(name);
  project.write(`node_modules/${name}/index.js`, `module.exports = require(${JSON.stringify(file)});`);
}

beforeAll(() => {
  for (const name of ["dist", "package.json"])
    cpSync(join(root, name), join(project.path, "node_modules/offsetof", name), { recursive: true });
  install(project, "koffi", "@koromix", "iconv-lite", "safer-buffer");
  install(shipped, "koffi", "@koromix");
  for (const name of ["commonjs", "json", "node-resolve"]) forward(`@rollup/plugin-${name}`);
  copyFileSync(join(root, "test/shipping/fixtures/bundled.mjs"), join(project.path, "main.mjs"));
  for (const [, text, file] of page.matchAll(/^```js\n(\/\/ (\S+\.config\.mjs)\n.*?)^```/gms))
    project.write(file, text);
});

beforeEach(() => rmSync(join(project.path, "out"), { recursive: true, force: true }));

/** Runs a bundler's command, and gives the one file that it made, copied to `to`. */
function bundle(line, to = shipped) {
  const [name, ...args] = splitCommand(line.replace(/^npx /, ""));
  project.run(tool(name), args);
  const [file] = readdirSync(join(project.path, "out")).filter((name) => !name.endsWith(".txt"));
  copyFileSync(join(project.path, "out", file), join(to.path, file));
  return join(to.path, file);
}

// From another folder, so that nothing is found by the working directory.
const start = (file, ...args) => bare.run(runtimes.node, [file, ...args]);

test.for(["esbuild, to CommonJS", "esbuild, to an ES module", "Rolldown"])("%s", (name) => {
  expect(start(bundle(commands.get(name)))).toBe(printed);
});

test("Rollup", () => expect(start(bundle("rollup --config"))).toBe(printed));
test("Vite", () => expect(start(bundle("vite build"))).toBe(printed));

test("webpack", () => {
  const build = `import config from "./webpack.config.mjs";
    import { createRequire } from "node:module";
    createRequire(process.argv[2])("webpack")(config, (error, stats) => console.log(error ?? stats.toString("errors-warnings")));`;
  project.write("webpack.mjs", build);
  expect(project.run(runtimes.node, ["webpack.mjs", join(root, "package.json")])).toBe("webpack compiled successfully");
  copyFileSync(join(project.path, "out/main.cjs"), join(shipped.path, "webpacked.cjs"));
  expect(start(join(shipped.path, "webpacked.cjs"))).toBe(printed);
});

test("esbuild, to an ES module with no banner: all works but a code page, whose error names the cure", () => {
  const file = bundle(commands.get("esbuild, to an ES module").replace(/ --banner.*/, ""));
  expect(start(file, "no-code-page")).toBe(printed.replace("中", ""));
  expect(() => start(file)).toThrow(/needs the package iconv-lite: install it/);
});

test.for(["esbuild, to CommonJS", "esbuild, to an ES module"])("%s, of a program with using", (name) => {
  project.write(
    "using.mjs",
    'import { alloc, c } from "offsetof"; using it = alloc(c.int, 7); console.log(it.read());',
  );
  expect(start(bundle(commands.get(name).replace("main.mjs", "using.mjs")))).toBe("7");
});

test("a bundle that has swallowed koffi, or has none beside it, names the cure", () => {
  const line = commands.get("esbuild, to CommonJS");
  for (const each of [line, line.replace(" --external:koffi", "")])
    expect(() => start(bundle(each, bare))).toThrow(
      /Error: offsetof needs the package koffi[^\n]{1,80}--external:koffi\), and install it in a node_modules beside the program\n/,
    );
});

test("Bun, to one executable, with no compiler and no packages about", () => {
  const file = bundle(commands.get("Bun, to one executable"), bare);
  expect(bare.run(file, [], { env: { PATH: "", TMPDIR: "/nowhere" } })).toBe(printed);
});

test("a Node single executable finds koffi beside it, and says so where there is none", (context) => {
  const fuse = "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2";
  needs(context, () => {
    if (!readFileSync(process.execPath).includes(fuse)) throw new Error("this build of Node is only a launcher");
  });
  const main = bundle(commands.get("esbuild, to CommonJS"));
  shipped.write("sea.json", JSON.stringify({ main, output: "sea.blob", disableExperimentalSEAWarning: true }));
  shipped.run(runtimes.node, ["--experimental-sea-config", "sea.json"]);
  const file = join(shipped.path, executable);
  copyFileSync(process.execPath, file);
  const isMac = process.platform === "darwin";
  if (isMac) shipped.run("codesign", ["--remove-signature", file]);
  const segment = isMac ? ["--macho-segment-name", "NODE_SEA"] : [];
  shipped.run(tool("postject"), [file, "NODE_SEA_BLOB", "sea.blob", "--sentinel-fuse", fuse, ...segment]);
  if (isMac) shipped.run("codesign", ["--sign", "-", file]);
  expect(bare.run(file, [])).toBe(printed);

  copyFileSync(file, join(bare.path, executable));
  expect(() => bare.run(join(bare.path, executable), [])).toThrow(/needs the package koffi: install it/);
});
