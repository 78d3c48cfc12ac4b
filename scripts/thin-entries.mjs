// An adapter is shipped as CommonJS, with a thin entry over it for each module and format. So `import`, `require` and
// `/win32` share one copy.
import { Rolldown } from "tsdown";

/** The names that a module exports. */
async function exportedNames(input, { tsconfig, platform, deps }) {
  const build = await Rolldown.rolldown({ input, tsconfig, platform, external: deps.neverBundle, logLevel: "silent" });
  const { output } = await build.generate({ format: "esm" });
  await build.close();
  return output[0].exports;
}

/** Names are assigned one by one, since that is how Node finds the exports of a CommonJS file. */
function commonJsEntry(library, names) {
  const assignments = names.map((name) => `exports.${name} = api.${name};\n`).join("");
  return `"use strict";\nconst api = require("./${library}.cjs");\n${assignments}`;
}

/** It imports the small entry, because Node scans the whole of an imported CommonJS file before it runs it. */
function moduleEntry(entry, names) {
  return `import api from "./${entry}.cjs";\nexport const { ${names.join(", ")} } = api;\n`;
}

/** A plugin that writes the entries, but for the CommonJS one of `win32`, which is bundled. */
export function thinEntries(folder, { library, index, win32 }, options) {
  return {
    name: "thin-entries",
    async generateBundle(_, files) {
      const chunks = Object.keys(files).filter((name) => !files[name].isEntry);
      if (chunks.length > 0) this.error(`${chunks.join(", ")} was split from the library`);
      const emit = (fileName, source) => this.emitFile({ type: "asset", fileName, source });
      const names = await exportedNames(`${folder}/index.ts`, options);
      emit(`${index}.cjs`, commonJsEntry(library, names));
      emit(`${index}.mjs`, moduleEntry(index, names));
      emit(`${win32}.mjs`, moduleEntry(win32, await exportedNames(`${folder}/win32.ts`, options)));
    },
  };
}
