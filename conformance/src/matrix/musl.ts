// Bun's build for musl, on a glibc machine that has Debian's musl-tools.
import { type Compiler, findCompiler } from "@offsetof/toolchain/compilers";
import { runTool, type Workshop } from "./downloads.ts";
import { buildStandIn, standIn } from "./stand-ins.ts";

/** The compiler for musl, and the environment in which that Bun finds a libstdc++, which Debian has only for glibc. */
export function muslSystem(workshop: Workshop): { compiler: Compiler; env: Record<string, string> } {
  const cure = 'install it ("apt install musl-tools g++")';
  const archive = runTool("g++", ["-print-file-name=libstdc++.a"], cure);
  runTool("musl-gcc", ["--version"], cure);
  const compiler = findCompiler({ cc: "musl-gcc" });
  const library = {
    file: "libstdc++.so.6",
    sources: [standIn("musl-glue.c", workshop)],
    flags: ["-Wl,--whole-archive", archive, "-Wl,--no-whole-archive"],
  };
  return { compiler, env: { LD_LIBRARY_PATH: buildStandIn(library, compiler, workshop) } };
}
