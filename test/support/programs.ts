// Small programs that use the built package, each in a process of its own, over libraries that a test compiles.
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { buildSharedLibrary, findCompiler, libraryFileName } from "@offsetof/toolchain";
import { emptyFolder, root, runtimes } from "./processes.ts";

/** The tests' C uses GCC's extensions, which `cl` lacks. */
export const gnuCompiler = () => findCompiler(process.platform === "win32" ? { prefer: "clang" } : {});

export function programFolder() {
  const folder = emptyFolder();
  mkdirSync(join(folder.path, "node_modules"));
  symlinkSync(root, join(folder.path, "node_modules", "offsetof"), "junction");
  let count = 0;
  return {
    ...folder,

    /** Compiles C, and gives the library's path. */
    library(name, source, flags = []) {
      const compiler = gnuCompiler();
      folder.write(`${name}.c`, source);
      const output = join(folder.path, libraryFileName(name, compiler.target));
      return buildSharedLibrary(compiler, { sources: [join(folder.path, `${name}.c`)], output, flags });
    },

    /** Runs `main(offsetof, data)`, which may use nothing around it, and gives what it returns, through JSON. */
    program(runtime, main, data, options) {
      const file = `program-${count++}.mjs`;
      folder.write(
        file,
        `import * as api from "offsetof";
        const attempt = (work) => { try { return work(); } catch (error) { return error instanceof Error ? error.message : { bare: error }; } };
        const result = await (${main})({ ...api, attempt, builtin: (name) => import(name) }, ${JSON.stringify(data)});
        console.log(JSON.stringify(result ?? null, (_, value) => (typeof value === "bigint" ? Number(value) : value)));`,
      );
      const output = folder.run(runtimes[runtime], [file], { timeout: 60_000, ...options });
      return JSON.parse(output.split("\n").at(-1));
    },
  };
}
