// Checks all of a module against a header, in a fixed number of compiler runs.
import { Fault } from "@offsetof/layout-core/fault";
import type { Target, TargetLike } from "@offsetof/layout-core/targets";
import { isType } from "@offsetof/layout-core/types/define";
import { CompileError, inTemporaryFolder } from "../compile.ts";
import { type Compiler, compilerName, findCompiler } from "../compilers.ts";
import { adviceFor } from "../headers/advice.ts";
import type { HeaderOptions } from "../headers/stage.ts";
import { checkConstant, questionsAboutConstant } from "./check-constants.ts";
import { checkFunction, functionSubject, namesOfFunction } from "./check-functions.ts";
import { checkNamedType, checkNamelessType, claim, questionsAboutType, typeSubject } from "./check-types.ts";
import type { Comparison } from "./comparison.ts";
import type { Finding, Verification } from "./findings.ts";
import { readHeader } from "./header.ts";
import { type Constant, measure } from "./measure.ts";
import { entriesIn, unseenFunctions } from "./tables.ts";

export interface VerifyOptions extends HeaderOptions {
  /** The target to compile for. Nothing is run, so any will do whose headers are installed. */
  readonly target?: TargetLike | undefined;
  /** The compiler's command, in place of `CC`. */
  readonly cc?: string | undefined;
}

function compilerFor({ target, cc }: VerifyOptions): Compiler {
  const request = { ...(target !== undefined && { target }), ...(cc !== undefined && { cc }) };
  const first = findCompiler(request);
  const compiler = first.family === "msvc" ? findCompiler({ ...request, prefer: "clang" }) : first;
  if (compiler.family !== "msvc") return compiler;
  throw new Error(`${compiler.command} cannot describe types in DWARF: install clang, which reads MSVC's headers too`);
}

/** A fault in one definition fails that one alone. */
function attempt<Result>(suite: Finding["suite"], name: string, work: () => Result): Result | Finding {
  try {
    return work();
  } catch (error) {
    const reason = error instanceof Fault ? `${name}${error.path}: ${error.reason}` : (error as Error).message;
    return { suite, name, status: "failed", reason };
  }
}

function advised<Result>(target: Target, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof CompileError) error.message = [error.message, ...adviceFor(error.output, target)].join("\n");
    throw error;
  }
}

const isConstant = (entry: [string, unknown]): entry is [string, Constant] =>
  ["number", "bigint", "string"].includes(typeof entry[1]);

/** Compares a module's exports with a header. It throws only if it cannot, or if there is nothing to compare. */
export function checkModule(module: object, options: VerifyOptions, progress?: (step: string) => void): Verification {
  const exports = Object.entries(module);
  const entries = entriesIn(module);
  const compiler = compilerFor(options);
  const { target } = compiler;
  const types = exports.flatMap(([name, it]) =>
    isType(it) ? attempt("types", name, () => typeSubject(name, it, target)) : [],
  );
  const functions = entries.map((entry) => attempt("functions", entry.key, () => functionSubject(entry)));
  const constants = exports.filter(isConstant);
  const validTypes = types.filter((it) => "stored" in it);

  const [header, measures] = inTemporaryFolder((scratch) => {
    progress?.(`compiling the header for ${target.name}`);
    const wanted = {
      types: validTypes.flatMap(({ name, exported }) => [name ?? exported, exported]),
      functions: functions.flatMap((it) => ("key" in it ? namesOfFunction(it) : [])),
    };
    const read = advised(target, () => readHeader(compiler, options, wanted, scratch));
    progress?.(`measuring ${types.length} types and ${constants.length} constants`);
    const questions = [
      ...validTypes.flatMap((subject) => questionsAboutType(subject, read)),
      ...constants.flatMap(([name, value]) => questionsAboutConstant(name, value, read)),
    ];
    const answers = measure(read, questions);
    const details = constants.flatMap(([name, value]) => questionsAboutConstant(name, value, read, answers));
    return [read, new Map([...answers, ...measure(read, details)])] as const;
  });

  progress?.("comparing");
  const pairs: Comparison["pairs"] = new Map();
  const fresh = (): Comparison => ({ target, header, measures, pairs, mismatches: [], notes: [] });
  for (const subject of validTypes) claim(subject, fresh());
  const named = types.map((it) =>
    "stored" in it ? (attempt("types", it.exported, () => checkNamedType(it, fresh())) ?? it) : it,
  );
  const called = functions.map((it) =>
    "key" in it ? attempt("functions", it.key, () => checkFunction(it, fresh())) : it,
  );
  const results = [
    ...named.map((it) => ("stored" in it ? checkNamelessType(it, fresh()) : it)),
    ...(entries.length > 0 ? called : unseenFunctions(module)),
    ...constants.flatMap(([name, value]) => checkConstant(name, value, fresh()) ?? []),
  ];
  if (results.every(({ status }) => status === "not-run")) {
    const cause = results[0]
      ? `${results[0].name}: ${results[0].reason}`
      : "export types made with c, or a `functions` table";
    throw new Error(`the module has nothing to verify (${cause})`);
  }
  return { target: target.name, compiler: compilerName(compiler), results };
}
