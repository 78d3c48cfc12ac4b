// Finds the system headers of another target: in a sysroot, beside a cross compiler, or among Zig's.
import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { type Target, targetOf } from "@offsetof/layout-core/targets";
import { gccTriples } from "../compilers.ts";

export interface SystemHeaders {
  readonly folders: readonly string[];
  /** What these headers need of a compiler. */
  readonly flags: readonly string[];
  readonly isZigs: boolean;
}

/** Whether this machine's own system headers are also a target's. Those of Apple and Microsoft serve every processor. */
export function sharesHeaders(target: Target): boolean {
  return target === targetOf() || (target.os === targetOf().os && target.os !== "linux");
}

const hasCLibrary = (folders: readonly string[]): boolean => folders.some((it) => existsSync(join(it, "stdio.h")));

/** GCC's name for a target, and for an MSVC target the name of the MinGW that has its headers. */
const tripleOf = ({ name, os, arch }: Target): string | undefined =>
  os === "windows" ? `${arch}-w64-mingw32` : gccTriples[name];

function inSysroot(sysroot: string, target: Target): string[] {
  const below = [`usr/include/${tripleOf(target)}`, "usr/include", `include/${target.name}`, "include", "."];
  const folders = below.map((it) => resolve(sysroot, it)).filter((it) => existsSync(it));
  const end = folders.findIndex((it) => hasCLibrary([it]));
  if (end < 0) throw new Error(`the sysroot ${sysroot} has no stdio.h in usr/include or include`);
  return folders.slice(0, end + 1);
}

/** The folders that a cross GCC searches, but for its own headers and this machine's. */
function ofCrossCompiler(triple: string): string[] {
  const options = { encoding: "utf8", input: "", env: { ...process.env, LC_ALL: "C" } } as const;
  const { stderr } = spawnSync(`${triple}-gcc`, ["-E", "-v", "-xc", "-"], options);
  const [, list = ""] = /<\.\.\.> search starts here:(.*)End of search list/s.exec(stderr ?? "") ?? [];
  const folders = (list.match(/\S.*/g) ?? []).map((it) => resolve(it.trim()));
  return folders.filter((it) => !/^\/usr(?:\/local)?\/include\b|[\\/]gcc(?:-cross)?[\\/]/.test(it));
}

/** Zig keeps its `lib` beside its program, or in a folder above. A launcher of Zig's has to be asked. */
function zigIncludes(): string | undefined {
  const programs = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((it) => ["zig", "zig.exe"].map((name) => join(it, name)));
  const program = programs.find((it) => existsSync(it));
  const folder = program && dirname(realpathSync(program));
  const beside = folder ? ["lib", "lib/zig", "../lib/zig", "../lib"].map((it) => join(folder, it)) : [];
  const among = (libs: readonly (string | undefined)[]): string | undefined =>
    libs.flatMap((it) => (it ? join(it, "libc/include") : [])).find((it) => existsSync(it));
  const asked = (): string | undefined =>
    program && /lib_dir"?\s*[:=]\s*"(.*)"/.exec(spawnSync(program, ["env"], { encoding: "utf8" }).stdout ?? "")?.[1];
  return among([process.env.ZIG_LIB_DIR, ...beside]) ?? among([asked()]);
}

/** Zig's folders for a target, the most specific first. Its releases name a processor's family in two ways. */
function zigFolders({ os, arch }: Target): string[] {
  if (os !== "linux")
    return {
      darwin: ["any-macos-any", "any-darwin-any"],
      windows: ["any-windows-any"],
      wasi: ["wasm-wasi-musl", "generic-musl"],
    }[os];
  const own = { i686: "x86", armv7: "arm", powerpc64le: "powerpc64" }[arch as string] ?? arch;
  const family = { x86_64: "x86", riscv64: "riscv", powerpc64: "powerpc" }[own] ?? own;
  const abi = arch === "armv7" ? "gnueabihf" : "gnu";
  return [
    `${arch}-linux-${abi}`,
    `${own}-linux-${abi}`,
    `${family}-linux-gnu`,
    "generic-glibc",
    `${family}-linux-any`,
    "any-linux-any",
  ];
}

/** MinGW's headers are written for GCC. Read like this, they give MSVC's layouts. */
const mingwUnderMsvc = ({ arch }: Target): string[] => [
  ...["-fno-ms-compatibility", "-U_MSC_VER", "-fgnuc-version=4.2.1", "-D__declspec(a)=__attribute__((a))"],
  ...["-D__MINGW32__", "-D__MSVCRT__", arch === "i686" ? "-D_X86_" : "-D__MINGW64__"],
];

function described(folders: readonly string[], target: Target): SystemHeaders {
  const has = (file: string): boolean => folders.some((it) => existsSync(join(it, file)));
  return {
    folders,
    isZigs: folders.some((it) => /libc[\\/]include[\\/]/.test(it)),
    flags: [
      ...(target.compiler === "msvc" && has("_mingw.h") ? mingwUnderMsvc(target) : []),
      // By itself clang assumes the oldest macOS, whose headers name other symbols.
      ...(target.os === "darwin" ? ["-mmacosx-version-min=11.0"] : []),
      // Zig leaves the version of glibc to the compiler. This one is the oldest that Node runs on.
      ...(folders.some((it) => it.endsWith("generic-glibc")) ? ["-D__GLIBC_MINOR__=28"] : []),
    ],
  };
}

/** Undefined if there are none. */
export function systemHeadersOf(target: Target, sysroot?: string): SystemHeaders | undefined {
  if (sysroot !== undefined) return described(inSysroot(sysroot, target), target);
  // MinGW has one set of headers for all processors.
  const triples = [tripleOf(target) ?? [], target.os === "windows" ? "x86_64-w64-mingw32" : []].flat();
  const sources = [
    ...triples.flatMap((triple) => [() => [`/usr/${triple}/include`], () => ofCrossCompiler(triple)]),
    () => [zigIncludes() ?? []].flat().flatMap((zig) => zigFolders(target).map((it) => join(zig, it))),
  ];
  for (const source of sources) {
    const folders = [...new Set(source())].filter((it) => existsSync(it));
    if (hasCLibrary(folders)) return described(folders, target);
  }
  return undefined;
}

/** How to get a target's system headers, as a sentence. */
export function systemHeadersHint(target: Target): string {
  const debian = { x86_64: "amd64", i686: "i386", aarch64: "arm64", armv7: "armhf", powerpc64le: "ppc64el" };
  const name =
    target.os === "windows"
      ? "mingw-w64-x86-64-dev"
      : `libc6-dev-${debian[target.arch as "i686"] ?? target.arch}-cross`;
  const apt = target.os === "windows" || target.os === "linux" ? `, install them ("apt install ${name}")` : "";
  return `No system headers for ${target.name} were found. Put Zig on the PATH, since it has those of every system${apt}, or name their folder with --sysroot.`;
}
