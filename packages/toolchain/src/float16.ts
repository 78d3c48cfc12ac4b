import { compiles } from "./compile.ts";
import type { Compiler } from "./identify.ts";

/** Whether a compiler has `_Float16`. On x86-64 it came with GCC 12 and clang 15, and Apple numbers its clang otherwise. */
export function hasFloat16(compiler: Compiler): boolean {
  return compiler.family !== "msvc" && compiles(compiler, "_Complex _Float16 half;");
}
