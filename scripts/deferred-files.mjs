// Moves what ffi-core's deferred/ lists out of the library's first file, so that a program need not read it in order to
// start. An earlier file that imports a listed function gets a stub, which loads the later file and calls it there.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** In order: each may use all of those before it. */
const parts = ["data", "extras"];

const listOf = (part) => fileURLToPath(new URL(`../packages/ffi-core/src/deferred/${part}.ts`, import.meta.url));

const loaderModule = listOf("loader");

/** The entries that the build needs for a first file named `library`. */
export const deferredEntries = (library) =>
  Object.fromEntries(parts.map((part) => [`${library}-${part}`, listOf(part)]));

const STUBS = "\0deferred-stubs";

const isValue = ({ importKind, exportKind }) => (importKind ?? exportKind) !== "type";
const statementsOf = (context, file) => context.parse(readFileSync(file, "utf8"), { lang: "ts" }).body;
const bareImport = (path) => `import ${JSON.stringify(path)};\n`;

/** The modules of ours that a file imports or exports again, each with the names of the values that it takes. */
async function importsIn(context, file) {
  const body = statementsOf(context, file);
  const imports = new Map();
  for (const { source, specifiers = [] } of body.filter((statement) => statement.source && isValue(statement))) {
    const { id, external } = await context.resolve(source.value, file);
    const names = specifiers.filter(isValue).map(({ imported, local }) => (imported ?? local).name);
    if (!external) imports.set(id, [...(imports.get(id) ?? []), ...names]);
  }
  return imports;
}

/** The `length` of each function that a file exports by a declaration. */
function lengthsIn(context, file) {
  const declared = statementsOf(context, file).flatMap(({ declaration }) => (declaration?.params ? declaration : []));
  const isRequired = ({ type }) => type !== "AssignmentPattern" && type !== "RestElement";
  return new Map(declared.map(({ id, params }) => [id.name, params.filter(isRequired).length]));
}

/**
 * Files are counted from 0, the first. `listed` has each listed module's file and functions. `staying` has those that a
 * list imports with no names. `fileOf` has the earliest file that needs each module. `build` is a hash of the source.
 */
async function survey(context, roots) {
  const [listed, staying, fileOf, hash] = [new Map(), [], new Map(), createHash("sha256")];
  for (const [index, part] of parts.entries()) {
    for (const [id, names] of await importsIn(context, listOf(part))) {
      if (names.length > 0) listed.set(id, { file: index + 1, names, lengths: lengthsIn(context, id) });
      else staying.push(id);
    }
  }
  const visit = async (id, file) => {
    if (fileOf.has(id) || listed.get(id)?.file > file) return;
    fileOf.set(id, file);
    hash.update(readFileSync(id));
    for (const other of (await importsIn(context, id)).keys()) await visit(other, file);
  };
  for (const [file, root] of roots.entries()) await visit(root, file);
  return { listed, staying, fileOf, build: hash.digest("hex").slice(0, 16) };
}

/**
 * A later file is a function that is handed the earlier ones. A program that clears its module cache in between, as test
 * runners do, would otherwise get new copies of them, with none of their state. Each `require` here names its file in
 * plain text, for users' bundlers to follow.
 */
function stubsCode(fileNames, { listed, staying, build }) {
  const loaders = parts.map((part, index) => {
    const name = fileNames[index + 1];
    return `let ${part};
      const load_${part} = loaderOf(libraryFolder, "${name}", () => require("./${name}"));
      loaders["./${name}"] = () => (${part} ??= load_${part}((name) => loaders[name](), {}, "${build}"));`;
  });
  const stubs = [...listed.values()].flatMap(({ file, names, lengths }) => {
    const loaded = `(${parts[file - 1]} ?? loaders["./${fileNames[file]}"]())`;
    return names.map((name) => {
      const parameters = Array.from({ length: lengths.get(name) ?? 0 }, (_, nth) => `_${nth}`);
      return `export function ${name}(${parameters}) { return ${loaded}.${name}.apply(undefined, arguments); }`;
    });
  });
  const first = `const loaders = { "./${fileNames[0]}": () => libraryExports };`;
  const imports = [`import { loaderOf } from ${JSON.stringify(loaderModule)};`, ...staying.map(bareImport)];
  return [...imports, first, ...loaders, ...stubs].join("\n");
}

/** The files know each other's insides, so those of two builds must never meet. */
const openingOf = ({ build }) => `module.exports = (function (require, exports, build) {
if (build !== "${build}") throw new Error("offsetof was replaced while this program ran: start the program again");`;

/** A plugin for a build that makes the file named `library` from `main`, and has the {@link deferredEntries}. */
export function deferredFiles(main, library) {
  const roots = [resolve(main), ...parts.map(listOf)];
  const fileNames = [library, ...Object.keys(deferredEntries(library))].map((name) => `${name}.cjs`);
  const isLater = ({ fileName }) => fileNames.indexOf(fileName) > 0;
  let found;
  return {
    name: "deferred-files",
    async buildStart() {
      found = await survey(this, roots);
    },
    async resolveId(source, importer) {
      if (importer === STUBS) return isAbsolute(source) ? source : { id: source, external: true };
      const resolved = importer && (await this.resolve(source, importer));
      return found.listed.get(resolved?.id)?.file > (found.fileOf.get(importer) ?? 0) ? STUBS : resolved;
    },
    load(id) {
      if (id === STUBS) return stubsCode(fileNames, found);
      // With these imports, what two files need stays in the earlier, and does not become a file of its own.
      const file = roots.indexOf(id);
      return file > 0 ? roots.slice(0, file).map(bareImport).join("") + readFileSync(id, "utf8") : null;
    },
    transform: (_, id) => (found.staying.includes(id) ? { moduleSideEffects: "no-treeshake" } : null),
    intro(chunk) {
      if (isLater(chunk)) return openingOf(found);
      return chunk.fileName === fileNames[0] ? "const libraryExports = exports, libraryFolder = module.path;" : "";
    },
    footer: (chunk) => (isLater(chunk) ? "return exports;\n});" : ""),
    generateBundle(_, files) {
      for (const { fileName, imports = [] } of Object.values(files)) {
        const file = fileNames.indexOf(fileName);
        const isAllowed = (name) => (file > 0 ? fileNames.slice(0, file).includes(name) : !isLater({ fileName: name }));
        const others = imports.filter((name) => !isAllowed(name));
        if (others.length > 0) this.error(`${fileName} cannot require ${others.join(", ")}: see ffi-core's deferred/`);
      }
    },
  };
}
