// The simulated macOS: Linux x86-64 with a stand-in libSystem, so that the code for macOS is executed.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { targetOf } from "@offsetof/layout-core/targets";
import { runCompiler } from "@offsetof/toolchain/compile";
import type { Compiler } from "@offsetof/toolchain/compilers";
import type { Lane } from "../lane.ts";
import type { Workshop } from "./downloads.ts";
import { buildStandIn, standIn } from "./stand-ins.ts";

const libSystem = "libSystem.B.dylib";

const unixHeaders =
  `complex ctype dirent dlfcn fcntl fenv inttypes locale math poll pthread sched setjmp signal stdio stdlib
  string strings sys/mman sys/stat sys/time sys/utsname time unistd wchar wctype`.split(/\s+/);
/** The options of the standard that macOS leaves out, as its <unistd.h> says. */
const leftOut =
  /^(pthread_(barrier|spin|.*_timed.*lock|.*clock)|timer_|posix_f|clock_nanosleep|sig(queue|timedwait|waitinfo)|sched_[gs]et(param|sch))/;
/** What macOS has beyond that standard, as far as the cases need it. */
const beyondUnix = [
  "environ",
  "dladdr",
  "strnlen",
  "strndup",
  "getline",
  "asprintf",
  "memmem",
  "aligned_alloc",
  "timespec_get",
];

/** The names of glibc's that macOS has too: those of UNIX 03, to which it is certified. */
function sharedNames(clang: Compiler): string[] {
  const input = unixHeaders.map((header) => `#include <${header}.h>\n`).join("");
  const { stdout } = runCompiler(clang, ["-E", "-P", "-std=c99", "-D_XOPEN_SOURCE=600", "-x", "c", "-"], { input });
  // These three are macros on macOS, for variables of other names.
  const declared = new Set(stdout.replace(/\bstd(in|out|err)\b/g, "").match(/\b(_[eE]xit|[a-z]\w*)/g));
  return [...declared, ...beyondUnix].filter((name) => !leftOut.test(name));
}

/** All of a lane but its runtime. */
export function simulatedMacOS(clang: Compiler, workshop: Workshop): Omit<Lane, "name" | "command"> {
  const names = join(workshop.cache, "shared-names.c");
  mkdirSync(workshop.cache, { recursive: true });
  writeFileSync(names, `const char shared_names[] = " ${sharedNames(clang).join(" ")} ";\n`);
  const sources = [standIn("libsystem.c", workshop), names];
  const flags = ["-Wl,-Bsymbolic", "-Wl,--no-as-needed", "-lm"];
  const folder = buildStandIn({ file: libSystem, sources, flags }, clang, workshop);
  return {
    compiler: {
      ...clang,
      command: process.execPath,
      args: [standIn("apple-cc.ts", workshop), clang.command, join(folder, libSystem)],
      target: targetOf("x86_64-apple-darwin"),
    },
    env: { LD_LIBRARY_PATH: folder },
    worker: standIn("macos-worker.mjs", workshop),
    simulated: "macOS, by a stand-in libSystem on Linux",
  };
}
