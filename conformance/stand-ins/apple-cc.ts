// A compiler for the simulated macOS. Usage: apple-cc CLANG LIBSYSTEM ARGUMENT...
// clang's front end compiles for x86_64-apple-darwin, which settles layouts, calling convention and `__APPLE__`. Its
// back end then makes ELF of that, so that Linux can load it.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { inTemporaryFolder } from "@offsetof/toolchain/compile";

const [clang = "", libSystem = "", ...args] = process.argv.slice(2);

/** glibc's headers, made to pass for the SDK's. */
const frontEnd = [
  ...["--target=x86_64-apple-darwin", "-U__nonnull", "-U__USER_LABEL_PREFIX__", "-D__USER_LABEL_PREFIX__="],
  ...["-idirafter", "/usr/include/x86_64-linux-gnu", "-idirafter", "/usr/include", "-fno-stack-protector"],
  ...["-include", join(import.meta.dirname, "apple-additions.h"), "-Wno-unused-command-line-argument"],
];
/** As Apple's linker has it, a library calls its own functions, and may leave none undefined unless it says so. */
const backEnd = ["-shared", "-fPIC", "-Wno-override-module", "-Wl,-Bsymbolic", "-Wl,--no-as-needed", libSystem, "-lm"];

const clangStatus = (given: readonly string[]): number => spawnSync(clang, given, { stdio: "inherit" }).status ?? 1;

function link(folder: string): number {
  const isOutput = (at: number): boolean => args[at] === "-o" || args[at - 1] === "-o";
  const isLinkers = (arg: string): boolean => /^-[lL]|^-Wl,|\.dylib$/.test(arg);
  const allowsUndefined = args.some((arg) => arg.includes("dynamic_lookup"));
  const rest = args.filter((arg, at) => !isOutput(at) && !/dynamic_lookup|^-undefined$|^-dynamiclib$/.test(arg));
  const sources = rest.filter((arg) => arg.endsWith(".c"));
  const flags = rest.filter((arg) => !sources.includes(arg) && !isLinkers(arg));
  const modules = sources.map((_, at) => join(folder, `${at}.bc`));
  const unoptimized = ["-c", "-emit-llvm", "-Xclang", "-disable-llvm-passes"];
  for (const [at, source] of sources.entries()) {
    const status = clangStatus([...frontEnd, ...flags, ...unoptimized, source, "-o", modules[at] as string]);
    if (status !== 0) return status;
  }
  return clangStatus([
    ...modules,
    ...flags.filter((flag) => flag.startsWith("-O")),
    ...args.filter((_, at) => isOutput(at)),
    ...rest.filter(isLinkers),
    ...(allowsUndefined ? [] : ["-Wl,-z,defs"]),
    ...backEnd,
  ]);
}

process.exit(args.includes("-dynamiclib") ? inTemporaryFolder(link) : clangStatus([...frontEnd, ...args]));
