// How much of each library an import reaches. GCC lists the names, so that the importer does not count for itself.
// A function counts if it is in the module and its symbol is in the library or the shim. Needs Linux.
import { fileURLToPath, pathToFileURL } from "node:url";
import { $, argv, fs, path, tempdir } from "zx";
import { dlopen } from "../dist/node.mjs";

/** By pkg-config's name: the headers, the paths of the library's own files, and any further flags. */
const libraries = {
  libgit2: ["git2.h", /\/git2/],
  libavformat: ["libavformat/avformat.h libavcodec/avcodec.h", /\/libav/, "--from=libav*/*"],
  libcurl: ["curl/curl.h", /\/curl\/(?!typecheck-gcc)/],
  "lua5.4": ["lua.h lauxlib.h lualib.h", /lua5\.4/],
  liburing: ["liburing.h", /\/liburing/],
  "wayland-client": ["wayland-client.h", /\/wayland-/],
  gmp: ["gmp.h", /\/gmp/],
  "libxml-2.0": ["libxml/parser.h", /\/libxml\//],
  sqlite3: ["sqlite3.h", /\/sqlite3/],
  zlib: ["zlib.h", /\/z(?:lib|conf)\.h/],
  sdl2: ["SDL.h", /\/SDL2\//],
};

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = tempdir();
process.on("exit", () => fs.removeSync(folder));
fs.ensureSymlinkSync(root, path.join(folder, "node_modules/offsetof"), "junction");
const run = $({ cwd: folder, quiet: true });
const words = (text) => `${text}`.match(/\S+/g) ?? [];

/** The functions that the library's files declare, and the macros that they define as anything but nothing. */
async function namesByGcc(headers, flags, isOwn) {
  fs.writeFileSync(path.join(folder, "all.c"), headers.map((it) => `#include <${it}>\n`).join(""));
  await run`gcc ${flags} -fsyntax-only -aux-info all.txt all.c`;
  const declared = fs
    .readFileSync(path.join(folder, "all.txt"), "utf8")
    .matchAll(/^\/\* (\S+) \*\/.*?(\w+) \((?!\*)/gm);
  const functions = new Set([...declared].flatMap(([, file, name]) => (isOwn.test(file) ? name : [])));
  const macros = new Set();
  let file = "";
  for (const line of (await run`gcc ${flags} -E -dD all.c`).lines()) {
    file = /^# \d+ "(.*)"/.exec(line)?.[1] ?? file;
    const [, verb, name, body] = /^#(define|undef) (\w+)(?:\([^)]*\))? ?(.*)/.exec(line) ?? [];
    if (verb === "undef") macros.delete(name);
    else if (body && isOwn.test(file) && !functions.has(name)) macros.add(name);
  }
  return { functions: [...functions], macros: [...macros] };
}

async function reachOf(name, [list, isOwn, ...more]) {
  const [headers, cli] = [words(list), [process.execPath, path.join(root, "dist/cli.mjs")]];
  const [file, shim] = [`${name}.mjs`, `shim-${name}`];
  const flags = ["--pkg-config", name];
  const { stderr } = await run`${cli} import ${headers} ${flags} ${more} --shim ${shim}.c -o ${file}`;
  await run`${words(stderr.trimEnd().split("\n").at(-1))} -Wl,--no-as-needed ${words(await run`pkg-config --libs ${name}`)}`;
  await run`${cli} verify ${file} ${flags} ${headers.flatMap((it) => ["--header", it])}`;
  const module = await import(pathToFileURL(path.join(folder, file)));
  // The shim is linked to the library, so it finds the symbols of both.
  const library = dlopen(path.join(folder, `lib${shim}.so`), {});
  const isCallable = (key) =>
    [module.functions[key], module.inlines[key]].some((it) => it && (it.macro || library.addressOf(it.symbol ?? key)));
  const { functions, macros } = await namesByGcc(headers, words(await run`pkg-config --cflags ${name}`), isOwn);
  const missing = [
    functions.filter((it) => !isCallable(it)),
    macros.filter((it) => !(it in module || it in module.variables || isCallable(it))),
  ];
  return { totals: [functions.length, macros.length], missing };
}

console.log("| Library | Functions | Macros | Share |\n|---|--:|--:|--:|");
for (const [name, library] of Object.entries(libraries)) {
  if (argv._.length > 0 && !argv._.includes(name)) continue;
  const version = await run`pkg-config --modversion ${name}`.nothrow();
  if (version.exitCode !== 0) {
    console.log(`| ${name} | Not run: pkg-config does not find it | | |`);
    if (argv._.length > 0 && process.env.CI) process.exitCode = 1;
    continue;
  }
  const { totals, missing } = await reachOf(name, library);
  const cells = totals.map((total, index) => `${total - missing[index].length} of ${total}`);
  const share = Math.floor(100 - (100 * missing.flat().length) / (totals[0] + totals[1]));
  console.log(`| ${name} ${version.stdout.trim()} | ${cells.join(" | ")} | ${share}% |`);
  if (argv.missing) console.log(missing.map((names) => `  ${names.join(" ")}`).join("\n"));
  if (name === "liburing" && missing[0].length > 0.05 * totals[0]) throw new Error("liburing is below 95%");
}
