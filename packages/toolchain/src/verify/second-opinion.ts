// A header may test which compiler reads it: glibc's pthread.h declares `__sigsetjmp` for clang and not for GCC 11 or
// later. `import` reads as clang does, so what one compiler lacks is put to the other before it is called wrong.
import { CompileError } from "../compile.ts";
import { type Compiler, findCompiler } from "../compilers.ts";
import type { Finding } from "./findings.ts";

const isAbsent = ({ suite, name, mismatches = [] }: Finding): boolean =>
  mismatches.length === 1 &&
  mismatches.every(
    ({ check, path, expected }) =>
      check === "not in the header" && (suite === "types" ? expected.startsWith("no typedef") : path === name),
  );

/** A layout or a signature that differs is never excused, since a call would then be wrong. */
const isInDoubt = (finding: Finding): boolean =>
  finding.mismatches !== undefined &&
  (isAbsent(finding) || finding.suite === "constants" || finding.suite === "macros");

/** The version of GCC that clang claims to be. For that one, glibc declares types that are now keywords. */
const asClangPoses = [
  ...Object.entries({ __GNUC__: 4, __GNUC_MINOR__: 2, __GNUC_PATCHLEVEL__: 1 }).flatMap(([name, value]) => [
    `-U${name}`,
    `-D${name}=${value}`,
  ]),
  ...["32", "64", "128", "32x", "64x"].map((bits) => `-D_Float${bits}=offsetof_Float${bits}`),
];

/** The other family's compiler. Without it, or where it would lack the user's flags, GCC poses as clang does. */
function otherThan(compiler: Compiler): Compiler | undefined {
  const { family, target, args } = compiler;
  const prefer = family === "gcc" ? "clang" : "gcc";
  const posing = family === "gcc" ? { ...compiler, args: [...args, ...asClangPoses] } : undefined;
  if (args.some((arg) => !arg.startsWith("--target="))) return posing;
  try {
    const other = findCompiler({ target, prefer });
    return other.family === prefer ? other : posing;
  } catch {
    return posing;
  }
}

function reconsidered(first: Finding, second: Finding | undefined, { family }: Compiler): Finding {
  if (second?.status !== "passed") return first;
  const other = family === "gcc" ? "clang" : "gcc";
  if (isAbsent(first)) {
    const note = `the header hides it from ${family}, so it was compared as ${other} sees it`;
    return { ...second, notes: [note, ...(second.notes ?? [])] };
  }
  const reason = `the header gives it this value for ${other}, and another for ${family}`;
  return { suite: first.suite, name: first.name, status: "not-run", reason };
}

/** `check` compares the exports of these names by another compiler. */
export function withSecondOpinion(
  findings: readonly Finding[],
  compiler: Compiler,
  check: (other: Compiler, names: ReadonlySet<string>) => readonly Finding[],
): readonly Finding[] {
  const doubts = new Set(findings.filter(isInDoubt));
  const other = doubts.size > 0 ? otherThan(compiler) : undefined;
  if (!other) return findings;
  try {
    const keyOf = ({ suite, name }: Finding): string => `${suite}/${name}`;
    const names = new Set(Array.from(doubts, ({ name }) => name));
    const opinions = new Map(check(other, names).map((it) => [keyOf(it), it]));
    return findings.map((it) => (doubts.has(it) ? reconsidered(it, opinions.get(keyOf(it)), compiler) : it));
  } catch (error) {
    if (error instanceof CompileError) return findings;
    throw error;
  }
}
