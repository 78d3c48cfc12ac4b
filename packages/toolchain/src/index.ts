export { memberNameInC } from "./c-names.ts";
export { type ClangDifference, clangDifference, clangDifferences } from "./clang-differences.ts";
export {
  buildSharedLibrary,
  CompileError,
  type CompileOptions,
  compileObject,
  inTemporaryFolder,
  type LibraryOptions,
  libraryFileName,
  runCompiler,
} from "./compile.ts";
export {
  type Compiler,
  type CompilerRequest,
  compilerName,
  type Family,
  findCompiler,
  installHint,
  splitCommand,
} from "./compilers.ts";
export { type CPrinter, cPrelude, cPrinter, printC } from "./print-c.ts";
export { type ProbeAnswer, type ProbeRequest, probe, probeFiles } from "./probe.ts";
