// The flags of the commands that read a C header.
import { cflagsOf, type HeaderOptions } from "@offsetof/toolchain/headers/stage";

export const headerFlags = {
  "include-dir": { short: "I", value: "DIR", multiple: true, help: "Look for included headers in DIR" },
  define: { short: "D", value: "NAME[=VALUE]", multiple: true, help: "Define a macro" },
  "pkg-config": { value: "NAME", multiple: true, help: "Add the compiler flags of an installed package" },
  cflags: { value: "FLAGS", multiple: true, help: "Add other flags of the library's build, such as -funsigned-char" },
  sysroot: { value: "DIR", help: "Another target's system headers (default: a cross compiler's, then Zig's)" },
  include: { value: "H", multiple: true, help: "Include H first, for a header that does not stand alone" },
} as const;

/** Those of the commands that parse it with libclang. */
export const libclangFlags = {
  ...headerFlags,

  libclang: { value: "PATH", help: "The libclang to use, or its folder (default: LIBCLANG_PATH, then the newest)" },
} as const;

export type HeaderFlags = { readonly [Name in Exclude<keyof typeof headerFlags, "sysroot">]?: string[] } & {
  readonly sysroot?: string;
  readonly libclang?: string;
};

export function headerOptions(headers: readonly string[], flags: HeaderFlags): HeaderOptions {
  return {
    header: [...(flags.include ?? []), ...headers],
    includeDirs: flags["include-dir"],
    defines: flags.define,
    sysroot: flags.sysroot,
    cflags: flags.cflags?.flatMap((cflags) => cflagsOf({ cflags })),
    pkgConfig: flags["pkg-config"],
  };
}
