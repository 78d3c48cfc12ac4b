// Asks a command which C compiler it is, and which target it compiles for.
import { spawnSync } from "node:child_process";
import { type Arch, type Target, targetOf, targets } from "@offsetof/layout-core/targets";
import { type DeveloperPrompt, environmentIn } from "./visual-studio.ts";

export type Family = Target["compiler"];

/** A C compiler that has been seen to run. */
export interface Compiler {
  readonly command: string;
  /** What goes before all other arguments: the rest of `CC`, and clang's `--target`. */
  readonly args: readonly string[];
  /** "msvc" also for clang-cl, which takes the same arguments. */
  readonly family: Family;
  readonly version: string;
  readonly target: Target;
  /** The prompt of Visual Studio's that it must run in, if this process's environment will not do. */
  readonly prompt?: DeveloperPrompt | undefined;
}

type Invocation = Pick<Compiler, "command" | "args" | "prompt">;

type Macros = ReadonlyMap<string, string>;

const archMacros: Readonly<Record<Arch, string>> = {
  x86_64: "__x86_64__",
  i686: "__i386__",
  aarch64: "__aarch64__",
  armv7: "__ARM_PCS_VFP",
  riscv64: "__riscv",
  powerpc64le: "__powerpc64__",
  s390x: "__s390x__",
  wasm32: "__wasm32__",
};
const osMacros = { linux: "__linux__", darwin: "__APPLE__", windows: "_WIN32", wasi: "__wasi__" } as const;

function describes(macros: Macros, target: Target): boolean {
  return (
    macros.has(archMacros[target.arch]) &&
    macros.has(osMacros[target.os]) &&
    macros.get("__SIZEOF_POINTER__") === String(target.pointerSize) &&
    (macros.get("__BYTE_ORDER__") === "__ORDER_LITTLE_ENDIAN__") === target.littleEndian &&
    (target.os !== "windows" || macros.has("__MINGW32__") === (target.compiler === "gcc"))
  );
}

function ask({ command, prompt }: Invocation, args: readonly string[]): { ok: boolean; text: string } | undefined {
  // VSLANG asks MSVC for English.
  const env = { ...environmentIn(prompt), VSLANG: "1033" };
  const run = spawnSync(command, args, { input: "", encoding: "utf8", env, timeout: 60_000, windowsHide: true });
  return run.error && run.status === null ? undefined : { ok: run.status === 0, text: run.stdout + run.stderr };
}

function identifyGnu(invocation: Invocation): Compiler | string {
  const answer = ask(invocation, [...invocation.args, "-E", "-dM", "-x", "c", "-"]);
  if (!answer) return "it cannot be started";
  const macros = new Map(Array.from(answer.text.matchAll(/^#define (\w+) ?(.*)/gm), ([, k = "", v = ""]) => [k, v]));
  const family = macros.has("__clang__") ? "clang" : "gcc";
  if (!answer.ok) return `it fails: ${answer.text.trim() || "with no message"}`;
  if (family === "gcc" && !macros.has("__GNUC__")) return "it is not GCC, clang or MSVC";
  const target = targets.find((candidate) => describes(macros, candidate));
  if (!target) return "it compiles for none of the supported targets";
  const parts =
    family === "clang"
      ? ["__clang_major__", "__clang_minor__", "__clang_patchlevel__"]
      : ["__GNUC__", "__GNUC_MINOR__", "__GNUC_PATCHLEVEL__"];
  return { ...invocation, family, version: parts.map((part) => macros.get(part)).join("."), target };
}

/** The version and target in the banner of `cl`, in any language, or in the output of `clang-cl --version`. */
export function readMsvcBanner(text: string): Pick<Compiler, "version" | "target"> | undefined {
  const [, version, arch] = /(\d+(?:\.\d+){2,})[\s\S]*?\b(x86_64|x64|x86|i[3-6]86|ARM64|aarch64)\b/.exec(text) ?? [];
  return version && arch ? { version, target: targetOf(`${arch.toLowerCase()}-windows-msvc`) } : undefined;
}

function identifyMsvc(invocation: Invocation): Compiler | string {
  const { command, args } = invocation;
  const answer = ask(invocation, /clang-cl[^\\/]*$/i.test(command) ? [...args, "--version"] : []);
  if (!answer) return "it cannot be started";
  const banner = readMsvcBanner(answer.text);
  return banner ? { ...invocation, family: "msvc", ...banner } : "it does not name its version and target";
}

const known = new Map<string, Compiler | string>();

/** The compiler that a command line starts, or the reason why it is none that we can use. */
export function identify([command = "", ...args]: readonly string[], prompt?: DeveloperPrompt): Compiler | string {
  const key = JSON.stringify([process.env.PATH, command, args, prompt]);
  const takesMsvcFlags = /(?:^|[\\/])(?:cl|clang-cl(?:-\d+)?)(?:\.exe)?$/i.test(command);
  const result = known.get(key) ?? (takesMsvcFlags ? identifyMsvc : identifyGnu)({ command, args, prompt });
  known.set(key, result);
  return result;
}
