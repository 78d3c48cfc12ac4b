import { show } from "./show.ts";

/** The fourteen targets, by their canonical names. */
export type TargetName =
  | "x86_64-linux-gnu"
  | "i686-linux-gnu"
  | "aarch64-linux-gnu"
  | "armv7-linux-gnueabihf"
  | "riscv64-linux-gnu"
  | "powerpc64le-linux-gnu"
  | "s390x-linux-gnu"
  | "x86_64-apple-darwin"
  | "aarch64-apple-darwin"
  | "x86_64-windows-msvc"
  | "i686-windows-msvc"
  | "aarch64-windows-msvc"
  | "x86_64-windows-gnu"
  | "wasm32-wasi";

export type Arch = "x86_64" | "i686" | "aarch64" | "armv7" | "riscv64" | "powerpc64le" | "s390x" | "wasm32";
export type Os = "linux" | "darwin" | "windows" | "wasi";
export type LongDoubleFormat = "double" | "x87" | "binary128" | "double-double";

/** What a platform's C compiler decides for us. Sizes and alignments are in bytes. */
export interface Target {
  readonly name: TargetName;
  readonly arch: Arch;
  readonly os: Os;
  /** The compiler whose answers this target follows. */
  readonly compiler: "gcc" | "clang" | "msvc";
  readonly littleEndian: boolean;
  readonly pointerSize: 4 | 8;
  readonly longSize: 4 | 8;
  /** Alignment of `long long` and `double` as members. */
  readonly align64: 4 | 8;
  /** Alignment of `__int128`, or null where the compiler lacks it. */
  readonly align128: 8 | 16 | null;
  readonly longDouble: { readonly format: LongDoubleFormat; readonly size: number; readonly align: number };
  readonly charSigned: boolean;
  readonly wchar: { readonly size: 2 | 4; readonly signed: boolean };
}

/** A target, its name, or an alias such as `linux-x64` or `x86_64-pc-windows-msvc`. */
export type TargetLike = Target | TargetName | (string & {});

type Traits = Omit<Target, "name" | "arch" | "os">;

const plainDouble = { format: "double", size: 8, align: 8 } as const;
const x87 = { format: "x87", size: 16, align: 16 } as const;
const unsignedWchar = { size: 4, signed: false } as const;
const ilp32 = { pointerSize: 4, longSize: 4, align128: null } as const;
const gcc64: Traits = {
  compiler: "gcc",
  littleEndian: true,
  pointerSize: 8,
  longSize: 8,
  align64: 8,
  align128: 16,
  longDouble: { format: "binary128", size: 16, align: 16 },
  charSigned: true,
  wchar: { size: 4, signed: true },
};
const msvc = {
  compiler: "msvc",
  longSize: 4,
  align128: null,
  longDouble: plainDouble,
  wchar: { size: 2, signed: false },
} as const;

function row(name: TargetName, os: Os, differences: Partial<Traits>): Target {
  const traits = { ...gcc64, ...differences };
  Object.freeze(traits.longDouble);
  Object.freeze(traits.wchar);
  return Object.freeze({ name, arch: name.split("-")[0] as Arch, os, ...traits });
}

/** Every supported target. */
export const targets: readonly Target[] = Object.freeze([
  row("x86_64-linux-gnu", "linux", { longDouble: x87 }),
  row("i686-linux-gnu", "linux", { ...ilp32, align64: 4, longDouble: { format: "x87", size: 12, align: 4 } }),
  row("aarch64-linux-gnu", "linux", { charSigned: false, wchar: unsignedWchar }),
  row("armv7-linux-gnueabihf", "linux", { ...ilp32, longDouble: plainDouble, charSigned: false, wchar: unsignedWchar }),
  row("riscv64-linux-gnu", "linux", { charSigned: false }),
  row("powerpc64le-linux-gnu", "linux", {
    charSigned: false,
    longDouble: { format: "double-double", size: 16, align: 16 },
  }),
  row("s390x-linux-gnu", "linux", {
    littleEndian: false,
    charSigned: false,
    align128: 8,
    longDouble: { format: "binary128", size: 16, align: 8 },
  }),
  row("x86_64-apple-darwin", "darwin", { compiler: "clang", longDouble: x87 }),
  row("aarch64-apple-darwin", "darwin", { compiler: "clang", longDouble: plainDouble }),
  row("x86_64-windows-msvc", "windows", msvc),
  row("i686-windows-msvc", "windows", { ...msvc, ...ilp32 }),
  row("aarch64-windows-msvc", "windows", msvc),
  row("x86_64-windows-gnu", "windows", { longSize: 4, longDouble: x87, wchar: msvc.wchar }),
  row("wasm32-wasi", "wasi", { ...ilp32, compiler: "clang", align128: 16 }),
]);

const archSpellings: readonly (readonly [Arch, string])[] = [
  ["x86_64", "x86_64|x64|amd64"],
  ["i686", "i[3-6]86|ia32|x86"],
  ["aarch64", "aarch64|arm64"],
  ["armv7", "armv7[al]?|arm"],
  ["riscv64", "riscv64(?:gc)?"],
  ["powerpc64le", "powerpc64le|ppc64le"],
  ["s390x", "s390x"],
  ["wasm32", "wasm32"],
];

/** How a triple may end for a target. An ending that changes the ABI (`gnux32`, `gnueabi`, `android`) is absent. */
function tripleEnding({ name, os, arch }: Target): string {
  if (name === "x86_64-windows-gnu") return "windows-gnu|mingw32";
  if (os === "windows") return "windows(?:-msvc[\\d.]*)?|win32";
  if (os === "darwin") return "(?:darwin|macosx?)[\\d.]*";
  if (os === "wasi") return "wasi(?:p[12])?";
  return arch === "armv7" ? "linux-gnueabihf" : "linux(?:-gnu)?";
}

function isAlias(text: string, target: Target): boolean {
  const arch = archSpellings.find(([name]) => name === target.arch)?.[1];
  const triple = `(?:${arch})(?:-(?:unknown|pc|apple|w64|ibm|redhat|suse))?-(?:${tripleEnding(target)})`;
  // Node says "ppc64" for both byte orders, and is built only for the little-endian one on Linux.
  const nodeArch = target.arch === "powerpc64le" ? `${arch}|ppc64` : arch;
  const nodeStyle = `(?:${target.os === "windows" ? "win32|windows" : target.os})-(?:${nodeArch})`;
  return new RegExp(`^(?:${triple}|${nodeStyle})$`).test(text);
}

/** Aliases join the names as they are met. */
const byName = new Map<string, Target>(targets.map((target) => [target.name, target]));
// Finding the usual hosts by their patterns would slow every program's start.
for (const [alias, name] of [
  ["linux-x64", "x86_64-linux-gnu"],
  ["linux-arm64", "aarch64-linux-gnu"],
  ["darwin-x64", "x86_64-apple-darwin"],
  ["darwin-arm64", "aarch64-apple-darwin"],
  ["win32-x64", "x86_64-windows-msvc"],
  ["win32-arm64", "aarch64-windows-msvc"],
] as const)
  byName.set(alias, byName.get(name) as Target);
let host: Target | undefined;

function hostTarget(): Target {
  const { process } = globalThis as { process?: { platform?: string; arch?: string } };
  if (!process?.arch) throw new TypeError('there is no default target here: pass one, such as "wasm32-wasi"');
  return targetOf(`${process.platform}-${process.arch}`);
}

/** The target that a name or an alias stands for; this process's when none is given. */
export function targetOf(target?: TargetLike): Target {
  if (target === undefined) {
    host ??= hostTarget();
    return host;
  }
  const name: unknown = typeof target === "object" ? target?.name : target;
  if (typeof name === "string") {
    const found = byName.get(name) ?? targets.find((candidate) => isAlias(name, candidate));
    if (found) {
      byName.set(name, found);
      return found;
    }
  }
  const names = targets.map((each) => each.name).join(", ");
  throw new TypeError(`unknown target ${show(name ?? target)}: use one of ${names}`);
}
