// Judges plans by running what a compiler emits for a target, even one whose system is not here. The code
// calls nothing outside itself, so its assembly links into a Linux program for the same processor.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { planCall, promoted } from "@offsetof/layout-core/plans/plan-call";
import { type Target, targetOf } from "@offsetof/layout-core/targets";
import { compileObject, inTemporaryFolder, runCompiler } from "@offsetof/toolchain/compile";
import { type Compiler, findCompiler } from "@offsetof/toolchain/compilers";
import { compareBytes, compareLog } from "../../src/calls/compare.ts";
import { imagesOf } from "../../src/calls/images.ts";
import { type Signature, typed } from "../../src/calls/sketch.ts";
import { sourceOf } from "../../src/calls/source.ts";
import { logSize, readLog, withoutAlignment } from "../../src/calls/witness.ts";
import { argumentsIn, heapAddress, registersSize, requestFor, resultOf } from "./frame.ts";

/** The compiled code calls these in its own convention, so it cannot have the C library's. */
const ownRoutines = `
void *own_memcpy(void *to, const void *from, size_t size) { copy(to, from, size); return to; }
void *own_memset(void *to, int byte, size_t size) { while (size) ((volatile char *)to)[--size] = (char)byte; return to; }
`;

/** The compilers that a target's check needs. Throws if one is missing. */
export function toolsFor(target: Target): { judge: Compiler; linker: Compiler; launcher: string[] } {
  if (process.platform !== "linux" || process.arch !== "x64") throw new Error("the harness runs on Linux x86-64");
  const family = target.compiler === "gcc" ? "gcc" : "clang";
  const judge = findCompiler({ target, prefer: family });
  if (judge.family !== family) throw new Error(`${family} for ${target.name} is not installed`);
  const linker = findCompiler({ target: `${target.arch}-linux-gnu`, prefer: "gcc" });
  if (target.arch === "x86_64") return { judge, linker, launcher: [] };
  execFileSync("qemu-aarch64", ["--version"]);
  return { judge, linker, launcher: ["qemu-aarch64"] };
}

/** What differs between ELF's assembly and that of Mach-O and COFF: directives and symbols, never an instruction. */
const toElf: [RegExp, string][] = [
  [
    /^\s*\.(def|scl|type|size|endef|seh_\w+|addrsig\w*|linkonce|loh|build_version|macosx_\w+|subsections_\w+)\b.*$/gm,
    "",
  ],
  [/^.*@feat\.00.*$/gm, ""],
  [/\.section\s+__TEXT,__text.*/g, ".text"],
  [/\.section\s+(\.rdata|__TEXT|__DATA).*/g, ".data"],
  [/\.zerofill __DATA,\w+,(\w+),(\d+),\d+/g, ".bss\n.p2align 4\n$1: .zero $2"],
  [/([\w.]+)@PAGEOFF/g, ":lo12:$1"],
  [/@PAGE\b/g, ""],
  [/\b_(calls_log|functions)\b/g, "$1"],
  [/\b_?(?:own_)?(memcpy|memset)\b/g, "own_$1"],
];

function assemblyOf(source: string, judge: Compiler): string {
  const probes = judge.target.os === "windows" ? ["-mno-stack-arg-probe"] : [];
  const flags = ["-O1", "-w", "-ffreestanding", "-fno-stack-protector", "-fno-verbose-asm", "-DCALLS_STATIC"];
  const { stdout } = runCompiler(judge, [...probes, ...flags, "-S", "-o", "-", "-x", "c", "-"], { input: source });
  return toElf.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), stdout);
}

function buildHarness(signatures: readonly Signature[], target: Target, folder: string): string[] {
  const { judge, linker, launcher } = toolsFor(target);
  const table = signatures.map((_, id) => `{ (void (*)(void))call_${id}, (void (*)(void))back_${id} }`);
  const source = `${sourceOf(signatures, target)}${ownRoutines}void (*const functions[][2])(void) = { ${table} };`;
  const [assembly, object, program] = ["code.s", "code.o", "harness"].map((name) => join(folder, name));
  writeFileSync(assembly, assemblyOf(source, judge));
  const linux = targetOf(`${target.arch}-linux-gnu`);
  compileObject(findCompiler({ target: linux, prefer: judge.family }), assembly, object);
  const harness = fileURLToPath(new URL("harness.c", import.meta.url));
  const defines = [`-DLOG_SIZE=${logSize}`, `-DHEAP_ADDRESS=${heapAddress}`];
  runCompiler(linker, ["-static", "-Wl,-z,noexecstack", ...defines, harness, object, "-o", program]);
  return [...launcher, program];
}

/**
 * For each signature, what goes wrong when the compiler's function is called as the plan says (`planned`), when its
 * caller's arguments are read as the plan says (`watched`), and when the one calls the other (`own`).
 */
export function judgePlans(signatures: readonly Signature[], target: Target, planner = planCall) {
  const calls = signatures.map((signature, id) => {
    const types = typed(signature, target);
    const images = imagesOf(signature, types, target);
    const plan = planner({ ...types, variadic: types.variadic?.map((type) => promoted(type, target)) }, target);
    return { signature, images, plan, ...requestFor(id, plan, images, types.args.length, target) };
  });
  let output = inTemporaryFolder((folder) => {
    const [command, ...args] = buildHarness(signatures, target, folder);
    return execFileSync(command, args, {
      input: Buffer.concat(calls.map(({ request }) => request)),
      maxBuffer: 2 ** 30,
    });
  });
  function take(size: number): Buffer {
    const taken = output.subarray(0, size);
    output = output.subarray(size);
    return taken;
  }
  const takeLog = () => readLog(take(output.readInt32LE(4) ? logSize : 16));
  const crash = [{ path: "f", expected: "a return", actual: "a crash" }];

  return calls.map(({ signature, images, plan, heapUsed }) => {
    const [callerRegisters, address, stack] = [
      take(registersSize),
      take(8).readBigUInt64LE(),
      take(Number(take(8).readBigUInt64LE())),
    ];
    const seen = argumentsIn(plan, images, signature.args.length, callerRegisters, stack, address, target);
    const [ownLog, log, crashed, registers, heap] = [
      takeLog(),
      takeLog(),
      take(8),
      take(registersSize),
      take(heapUsed),
    ];
    const result = images[plan.args.length];
    const returned = result ? compareBytes(result, resultOf(plan, result.bytes.length, registers, heap), images) : [];
    return {
      signature,
      plan,
      planned: crashed.readUInt32LE(0) ? crash : [...compareLog(log, plan.args.length, images), ...returned],
      watched: seen.flatMap((bytes, index) => compareBytes(images[index], bytes, images)),
      own: crashed.readUInt32LE(4) ? crash : compareLog(withoutAlignment(ownLog), images.length, images),
    };
  });
}
