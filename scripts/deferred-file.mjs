// Moves what ffi-core's deferred.ts lists to a second file, so that a program need not read it in order to start.
// An import of listed functions gets stubs, which load that file and call the functions there.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const deferredList = fileURLToPath(new URL("../packages/ffi-core/src/deferred.ts", import.meta.url));

const STUBS = "\0deferred-stubs";

const isValue = ({ importKind, exportKind }) => (importKind ?? exportKind) !== "type";

/** The values that a file imports or exports again, by the path that it gives for each module. */
function importsIn(context, file) {
  const { body } = context.parse(readFileSync(file, "utf8"), { lang: "ts" });
  const imports = new Map();
  for (const { source, specifiers = [] } of body.filter((statement) => statement.source && isValue(statement))) {
    const names = specifiers.filter(isValue).map(({ imported, local }) => (imported ?? local).name);
    imports.set(source.value, [...(imports.get(source.value) ?? []), ...names]);
  }
  return imports;
}

const bareImport = (path) => `import ${JSON.stringify(path)};\n`;

/** The `require` names its file in plain text, for users' bundlers to follow. */
const stubsCode = (file, names) => `
let deferred;
function loadDeferred() {
  deferred = require("./${file}")(() => libraryExports, {});
  return deferred;
}
${names.map((name) => `export function ${name}(...args) { return (deferred ?? loadDeferred()).${name}(...args); }`).join("\n")}`;

/** A plugin for a build whose entry `library` is the file `main`, and whose entry `deferred` is `deferredList`. */
export function deferredFile(main, { library, deferred }) {
  const [first, second] = [`${library}.cjs`, `${deferred}.cjs`];
  /** The listed functions' names, by their module. */
  const listed = new Map();
  const staying = new Set();
  return {
    name: "deferred-file",
    async buildStart() {
      for (const [source, names] of importsIn(this, deferredList)) {
        const { id } = await this.resolve(source, deferredList);
        if (names.length > 0) listed.set(id, names);
        else staying.add(id);
      }
    },
    async resolveId(source, importer) {
      if (importer === STUBS) return staying.has(source) ? source : { id: source, external: true };
      if (!importer || importer === deferredList) return null;
      const found = await this.resolve(source, importer);
      const names = listed.get(found?.id);
      const wanted = names && importsIn(this, importer).get(source);
      return wanted?.every((name) => names.includes(name)) ? STUBS : found;
    },
    load(id) {
      if (id === STUBS) return [...staying].map(bareImport).join("") + stubsCode(second, [...listed.values()].flat());
      // With this import, what both files need stays in the first, and does not become a third.
      return id === deferredList ? bareImport(resolve(main)) + readFileSync(id, "utf8") : null;
    },
    transform: (_, id) => (staying.has(id) ? { moduleSideEffects: "no-treeshake" } : null),
    // The second file is a function that is handed the first. A program that clears its module cache in between, as
    // test runners do, would otherwise get a new copy of the first, with none of its state.
    intro({ fileName }) {
      if (fileName === first) return "const libraryExports = exports;";
      return fileName === second ? "module.exports = (function (require, exports) {" : "";
    },
    footer: ({ fileName }) => (fileName === second ? "return exports;\n});" : ""),
    generateBundle(_, files) {
      const held = files[first].moduleIds.filter((id) => listed.has(id));
      if (held.length > 0) this.error(`${first} imports more than deferred.ts lists from ${held.join(", ")}`);
      const others = files[second].imports.filter((name) => name !== first);
      if (others.length > 0) this.error(`${second} can require only ${first}: load ${others} through on-demand.ts`);
    },
  };
}
