// An adapter is shipped as one CommonJS file, with a thin entry over it for each module and format. So `import`,
// `require` and `/win32` share one copy, and a program reads one large file, which is the fastest way to start.
import { Rolldown } from "tsdown";

/** The names that a module exports. */
async function exportedNames(input, { tsconfig, platform, deps }) {
  const build = await Rolldown.rolldown({ input, tsconfig, platform, external: deps.neverBundle, logLevel: "silent" });
  const { output } = await build.generate({ format: "esm" });
  await build.close();
  return output[0].exports;
}

/** Names are assigned one by one, since that is how Node finds the exports of a CommonJS file. */
function commonJsEntry(library, part, names) {
  const assignments = names.map((name) => `exports.${name} = api.${name};\n`).join("");
  return `"use strict";\nconst api = require("./${library}.cjs").${part};\n${assignments}`;
}

/** It imports the small entry, because Node scans the whole of an imported CommonJS file before it runs it. */
function moduleEntry(entry, names) {
  return `import api from "./${entry}.cjs";\nexport const { ${names.join(", ")} } = api;\n`;
}

/** A plugin that writes the entries. `entries` gives the name of the file for each module of `folder`. */
export function thinEntries(folder, library, entries, options) {
  return {
    name: "thin-entries",
    async generateBundle() {
      for (const [part, entry] of Object.entries(entries)) {
        const names = await exportedNames(`${folder}/${part}.ts`, options);
        this.emitFile({ type: "asset", fileName: `${entry}.cjs`, source: commonJsEntry(library, part, names) });
        this.emitFile({ type: "asset", fileName: `${entry}.mjs`, source: moduleEntry(entry, names) });
      }
    },
  };
}
