// Asks the compiler how many registers a value takes as an argument. Debug information cannot tell: it leaves out
// unnamed bit-fields and the packed attribute, and both decide how a record is passed.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { runCompiler } from "../compile.ts";
import type { Header } from "./header.ts";
import { withoutRefused } from "./refusals.ts";

/** How many argument registers of each bank a value takes when it is the first argument. */
export interface Registers {
  readonly gpr: number;
  readonly fpr: number;
}

const questionFile = "offsetof-registers";
const systemV = ["rdi", "rsi", "rdx", "rcx", "r8", "r9"];

/**
 * Compiles a function that takes the type, an integer and a double, and writes the names of the registers in which
 * it finds the last two. For System V and AAPCS64.
 */
export function registersOf(header: Header, types: readonly string[], scratch: string): Map<string, Registers> {
  const { compiler, source, flags } = header;
  const vector = compiler.target.arch === "aarch64" ? "w" : "x";
  const reporter = (type: string, index: number): string =>
    `void offsetof_passing${index}(${type} offsetof_value, long long offsetof_i, double offsetof_d) { ` +
    `__asm__ __volatile__(".ascii \\"offsetof_passing ${index} %0 %1\\"" :: "r"(offsetof_i), "${vector}"(offsetof_d)); }`;
  return withoutRefused(types, questionFile, (asked) => {
    const file = join(scratch, "registers.c");
    writeFileSync(file, `${source}#line 1 "${questionFile}"\n${asked.map(reporter).join("\n")}\n`);
    const { stdout } = runCompiler(compiler, [...flags, "-O1", "-g0", "-fno-lto", "-S", "-o", "-", file]);
    const reports = stdout.matchAll(/"offsetof_passing (\d+) %?(\w+) %?[a-z]+(\d+)"/g);
    return new Map(
      Array.from(reports, ([, index, integer = "", fpr]): [string, Registers] => [
        asked[Number(index)] ?? "",
        { gpr: integer.startsWith("x") ? Number(integer.slice(1)) : systemV.indexOf(integer), fpr: Number(fpr) },
      ]),
    );
  });
}
