// The parsed header, and the way to ask clang more about it.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Target, targetOf } from "@offsetof/layout-core/targets";
import { inTemporaryFolder } from "@offsetof/toolchain/compile";
import { adviceFor } from "@offsetof/toolchain/headers/advice";
import { freestanding, type HeaderOptions, stageHeaders } from "@offsetof/toolchain/headers/stage";
import type { Clang } from "../clang/library.ts";
import { type Problem, parseOptions, type Unit, withUnit } from "../clang/unit.ts";
import { attributeFlags, versionFlags } from "./as-gcc.ts";

export interface Session {
  readonly clang: Clang;
  readonly target: Target;
  readonly unit: Unit;
  /** The user's flags for the compiler. */
  readonly flags: readonly string[];
  /** If the target's compiler is GCC, and the headers had to be read as clang reads them: the first error as GCC. */
  readonly errorAsGcc: string | undefined;
  /** The file that includes the headers. */
  readonly stub: string;
  /** Parses the headers again with `lines` after them. `failed` has the indices of the lines with errors. */
  extend<Result>(lines: readonly string[], work: (unit: Unit, failed: ReadonlySet<number>) => Result): Result;
  /** Parses the headers again with other contents for some files. */
  warningsWith(files: ReadonlyMap<string, Buffer>): readonly Problem[];
}

function sdkFlags(target: Target): string[] {
  if (process.platform !== "darwin" || target.os !== "darwin" || process.env.SDKROOT) return [];
  const sdk = spawnSync("xcrun", ["--show-sdk-path"], { encoding: "utf8" }).stdout?.trim();
  return sdk ? ["-isysroot", sdk] : [];
}

/** This also lets pass what clang refuses by default and GCC only warns of. */
const noWarnings = "-Wno-everything";

const storageOrderFlags = ["scalar_storage_order", "__scalar_storage_order__"].map(
  (name) => `-D${name}(order)=annotate("scalar storage: " order)`,
);

function clangFlags({ resources }: Clang, target: Target): string[] {
  const isMinGw = target.name === "x86_64-windows-gnu";
  return [
    ...(target === targetOf() && target.os === "linux"
      ? []
      : [`--target=${isMinGw ? "x86_64-w64-mingw32" : target.name}`]),
    // MinGW's GCC lifts the members of a tagged struct that has no member name, as MSVC does.
    ...(isMinGw ? ["-fms-extensions"] : []),
    // This gives GUID variables their values.
    ...(target.os === "windows" ? ["-DINITGUID"] : []),
    ...(resources ? ["-resource-dir", resources] : []),
    ...sdkFlags(target),
    // clang drops this attribute of GCC's, so it is turned into one that clang keeps.
    ...(target.compiler === "gcc" ? storageOrderFlags : []),
    // As a built-in, strlen would return `unsigned long` and not `size_t`.
    ...["-fno-builtin", noWarnings, "-fno-spell-checking", "-ferror-limit=0"],
  ];
}

const commentFlags = ["-fparse-all-comments", "-fretain-comments-from-system-headers"];
const mostErrors = 20;

/** Parses the headers, or throws the compiler's messages. */
export function withSession<Result>(
  clang: Clang,
  target: Target,
  options: HeaderOptions,
  work: (session: Session) => Result,
): Result {
  return inTemporaryFolder((scratch) => {
    const { source, flags } = stageHeaders(options, scratch);
    const [stub, extended] = [join(scratch, "headers.c"), join(scratch, "questions.c")];
    writeFileSync(stub, source);
    const asClang = [...clangFlags(clang, target), ...attributeFlags, ...flags];
    const float128 = `-D_Float128=${target.longDouble.format === "binary128" ? "long double" : "__float128"}`;
    // A header may give GCC code that clang refuses, and is then read as clang reads it.
    const usual = target.compiler === "gcc" ? [[...versionFlags, float128, ...asClang], asClang] : [asClang];

    const failures: string[][] = [];
    for (const args of target === targetOf() ? usual : [...usual, ...usual.map((it) => [...it, freestanding])]) {
      const extend: Session["extend"] = (lines, read) => {
        writeFileSync(extended, `${source}#pragma pack()\n${lines.join("\n")}\n`);
        const firstLine = source.split("\n").length + 1;
        return withUnit(clang, { file: extended, args, options: parseOptions.skipBodies }, (unit) =>
          read(unit, new Set(unit.errors.filter(({ file }) => file === extended).map(({ line }) => line - firstLine))),
        );
      };
      const warningsWith: Session["warningsWith"] = (contents) => {
        const loud = [...args.filter((flag) => flag !== noWarnings), "-Wsystem-headers"];
        return withUnit(
          clang,
          { file: stub, args: loud, options: parseOptions.skipBodies, contents },
          (unit) => unit.warnings,
        );
      };
      const wanted = parseOptions.macros | parseOptions.implicitAttributes;
      const done = withUnit(clang, { file: stub, args: [...args, ...commentFlags], options: wanted }, (unit) => {
        const errorAsGcc = target.compiler === "gcc" && !args.includes(float128) ? failures.at(-1)?.[0] : undefined;
        if (unit.errors.length === 0)
          return { result: work({ clang, target, unit, flags, errorAsGcc, stub, extend, warningsWith }) };
        failures.push(unit.errors.map(({ message }) => message.replace(stub, "<command line>")));
        return undefined;
      });
      if (done) return done.result;
    }
    const errors = failures[usual.length - 1] ?? [];
    const more = errors.length > mostErrors ? [`and ${errors.length - mostErrors} more errors`] : [];
    throw new Error(
      [
        `the header does not compile for ${target.name}:`,
        ...errors.slice(0, mostErrors),
        ...more,
        ...adviceFor(errors.join(), target, options),
      ].join("\n"),
    );
  });
}
