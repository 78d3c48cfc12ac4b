// One parse of a source file.
import type { c } from "@offsetof/layout-core";
import type { ClangString, Cursor } from "./api.ts";
import type { Clang, Place } from "./library.ts";

/** `CXTranslationUnit_*` */
export const parseOptions = { macros: 0x1, skipBodies: 0x40, implicitAttributes: 0x2000 } as const;
const CXDiagnostic_Error = 3;

export interface Problem extends Place {
  /** As the compiler would print it. */
  readonly message: string;
}

export interface Unit {
  readonly address: bigint;
  /** The macros and `#include` lines, then the declarations at file scope, in the order of the source. */
  readonly cursors: readonly Cursor[];
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
}

export interface Source {
  readonly file: string;
  readonly args: readonly string[];
  readonly options: number;
  /** What to read in place of some files. */
  readonly contents?: ReadonlyMap<string, Buffer>;
}

function problemsOf(clang: Clang, unit: bigint): Pick<Unit, "errors" | "warnings"> {
  const { api } = clang;
  const [errors, warnings]: [Problem[], Problem[]] = [[], []];
  for (let index = 0, count = api.clang_getNumDiagnostics(unit); index < count; index++) {
    const diagnostic = api.clang_getDiagnostic(unit, index);
    const isError = api.clang_getDiagnosticSeverity(diagnostic) >= CXDiagnostic_Error;
    const location = api.clang_getDiagnosticLocation(diagnostic);
    const [name, line, column]: [Partial<ClangString>, c.Box<number>, c.Box<number>] = [{}, {}, {}];
    api.clang_getPresumedLocation(location, name, line, column);
    const file = clang.text(name as ClangString);
    const prefix = `${file && `${file}:${line.value}:${column.value}: `}${isError ? "error" : "warning"}`;
    const message = `${prefix}: ${clang.text(api.clang_getDiagnosticSpelling(diagnostic))}`;
    (isError ? errors : warnings).push({ ...clang.placeOf(location), message });
    api.clang_disposeDiagnostic(diagnostic);
  }
  return { errors, warnings };
}

/** Parses a file. Cursors and types are valid only inside `work`. */
export function withUnit<Result>(
  clang: Clang,
  { file, args, options, contents = new Map() }: Source,
  work: (unit: Unit) => Result,
): Result {
  const { api } = clang;
  const index = api.clang_createIndex(0, 0);
  // Crash recovery takes over signals that the JavaScript engines use themselves.
  api.clang_toggleCrashRecovery(0);
  const parsed: c.Box<bigint | null> = {};
  try {
    const unsaved = Array.from(contents, ([Filename, Contents]) => ({ Filename, Contents, Length: Contents.length }));
    const code = api.clang_parseTranslationUnit2(
      index,
      file,
      args,
      args.length,
      unsaved,
      unsaved.length,
      options,
      parsed,
    );
    const address = parsed.value;
    if (code !== 0 || !address) throw new Error(`libclang refused its arguments (error ${code}): ${args.join(" ")}`);
    const cursors = clang.childrenOf(api.clang_getTranslationUnitCursor(address));
    return work({ address, cursors, ...problemsOf(clang, address) });
  } finally {
    clang.files.clear();
    if (parsed.value) api.clang_disposeTranslationUnit(parsed.value);
    api.clang_disposeIndex(index);
  }
}
