// Checks all of a module against a header, in a number of compiler runs that does not grow with the module.
import { Fault } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import { CompileError, inTemporaryFolder } from "../compile.ts";
import { type Compiler, compilerName, findCompiler } from "../compilers.ts";
import { adviceFor } from "../headers/advice.ts";
import type { HeaderOptions } from "../headers/stage.ts";
import { llvmHint } from "../visual-studio.ts";
import { checkConstant } from "./check-constants.ts";
import { checkForwarding } from "./check-forwarding.ts";
import { checkFunction, checkInline, type FunctionSubject, functionSubject } from "./check-functions.ts";
import { checkInitializer } from "./check-initializers.ts";
import { checkMacro } from "./check-macros.ts";
import { checkMethod, type MethodSubject, methodsOf } from "./check-methods.ts";
import { checkNamedType, checkNamelessType, claim, type TypeSubject, typeSubject } from "./check-types.ts";
import { checkVariable, type VariableSubject, variableSubject } from "./check-variables.ts";
import { verdictsOn } from "./claims.ts";
import { type Comparison, noOutcome } from "./comparison.ts";
import { type Exported, type Exports, exportsOf, whyUnchecked } from "./exports.ts";
import type { Finding, Verification } from "./findings.ts";
import { type Header, readHeader, type Wanted } from "./header.ts";
import { moduleOn } from "./imported.ts";
import { Inquiry, untilAnswered } from "./inquiry.ts";
import { measure } from "./measure.ts";
import { registersOf } from "./registers.ts";
import { withSecondOpinion } from "./second-opinion.ts";
import { namesOf, wrappedBy } from "./symbols.ts";

export interface VerifyOptions extends HeaderOptions {
  /** The compiler's command, in place of `CC`. */
  readonly cc?: string | undefined;
}

type Progress = (step: string) => void;

function compilerFor({ target, cc }: VerifyOptions): Compiler {
  const request = { ...(target !== undefined && { target }), ...(cc !== undefined && { cc }) };
  const first = findCompiler(request);
  const compiler = first.family === "msvc" ? findCompiler({ ...request, prefer: "clang" }) : first;
  if (compiler.family !== "msvc") return compiler;
  throw new Error(`${compiler.command} cannot describe types in DWARF, so verify needs clang: ${llvmHint}`);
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

function advised<Result>(target: Target, options: HeaderOptions, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof CompileError)
      error.message = [error.message, ...adviceFor(error.output, target, options)].join("\n");
    throw error;
  }
}

/** The definitions that are well formed, each in the place of its export. The others have failed already. */
interface Subjects {
  readonly types: readonly (TypeSubject | Finding)[];
  readonly functions: readonly (FunctionSubject | Finding)[];
  readonly inlines: readonly (FunctionSubject | Finding)[];
  /** The entries of either table that have a `macro`. */
  readonly forwarding: readonly FunctionSubject[];
  readonly methods: readonly (MethodSubject | Finding)[];
  readonly variables: readonly (VariableSubject | Finding)[];
}

const isFinding = (it: object): it is Finding => "status" in it;
const valid = <Subject extends object>(all: readonly (Subject | Finding)[]): Subject[] =>
  all.filter((it): it is Subject => !isFinding(it));

function subjectsOf({ types, functions, inlines, variables }: Exports, target: Target): Subjects {
  const signature = (it: Exported) => attempt("functions", it.title, () => functionSubject(it));
  const [ofFunctions, ofInlines] = [functions.map(signature), inlines.map(signature)];
  const isMacro = (it: object): boolean => "macro" in it && it.macro !== undefined;
  const ofTypes = types.map((it) => attempt("types", it.title, () => typeSubject(it, it.value as Type, target)));
  return {
    types: ofTypes,
    methods: valid(ofTypes).flatMap<MethodSubject | Finding>((it) =>
      attempt("methods", it.title, () => methodsOf(it, target)),
    ),
    functions: ofFunctions.filter((it) => !isMacro(it)),
    inlines: ofInlines.filter((it) => !isMacro(it)),
    forwarding: valid([...ofFunctions, ...ofInlines]).filter(isMacro),
    variables: variables.map((it) => attempt("variables", it.title, () => variableSubject(it))),
  };
}

function wantedBy({ types, functions, inlines, variables }: Subjects, macros: Header["macros"]): Wanted {
  const ofVariables = valid(variables).flatMap((it) => namesOf(it, macros));
  return {
    types: valid(types).flatMap(({ name, key }) => [name ?? key, key]),
    symbols: [
      ...valid(functions).flatMap((it) => namesOf(it, macros)),
      ...valid(inlines).flatMap(({ key, symbols }) => symbols.filter((symbol) => symbol !== key)),
      ...ofVariables,
    ],
    typesOf: [...valid(inlines).flatMap((it) => wrappedBy(it, macros)), ...ofVariables],
  };
}

/** Compares all that has a type. They share what is known about each pair of records, so they run together. */
function compareSubjects({ types, functions, inlines, methods, variables }: Subjects, start: Comparison): Finding[] {
  const shared = { ...start, pairs: new Map(), shapes: new Map() };
  const fresh = (): Comparison => ({ ...shared, ...noOutcome() });
  const each = <Subject extends Exported, Result>(
    suite: Finding["suite"],
    all: readonly (Subject | Finding)[],
    check: (subject: Subject, at: Comparison) => Result,
  ): (Result | Finding)[] => all.map((it) => (isFinding(it) ? it : attempt(suite, it.title, () => check(it, fresh()))));

  for (const subject of valid(types)) claim(subject, fresh());
  const named = each("types", types, (it, at) => checkNamedType(it, at) ?? it);
  const rest = [
    ...each("functions", functions, checkFunction),
    ...each("functions", inlines, checkInline),
    ...each("methods", methods, checkMethod),
    ...each("variables", variables, checkVariable),
  ];
  return [...each("types", named, checkNamelessType), ...rest];
}

function compareExports(exports: Exports, compiler: Compiler, options: VerifyOptions, progress?: Progress): Finding[] {
  const { target } = compiler;
  const subjects = subjectsOf(exports, target);

  return inTemporaryFolder((scratch) => {
    progress?.(`compiling the header for ${target.name}`);
    const header = advised(target, options, () =>
      readHeader(compiler, options, (macros) => wantedBy(subjects, macros), scratch),
    );
    progress?.(`comparing ${exports.types.length} types and ${exports.constants.length} constants`);
    const measures = new Inquiry((questions) => measure(header, questions));
    const registers = new Inquiry((types) => registersOf(header, types, scratch));
    const claims = new Inquiry((questions) => verdictsOn(header, questions, scratch));
    const shared = { target, header, measures, registers, claims, pairs: new Map(), shapes: new Map() };
    const fresh = (): Comparison => ({ ...shared, ...noOutcome() });
    const macros = <Subject extends Exported>(
      all: readonly Subject[],
      check: (it: Subject, at: Comparison) => Finding,
    ) => all.map((it) => () => attempt("macros", it.title, () => check(it, fresh())));
    return untilAnswered<Finding | Finding[]>(
      [measures, registers, claims],
      [
        () => compareSubjects(subjects, fresh()),
        ...exports.constants.map((it) => () => checkConstant(it, fresh())),
        ...macros(exports.macros, checkMacro),
        ...macros(subjects.forwarding, checkForwarding),
        ...macros(exports.initializers, checkInitializer),
      ],
    ).flat();
  });
}

const among = (exports: Exports, titles: ReadonlySet<string>): Exports =>
  Object.fromEntries(
    Object.entries(exports).map(([kind, all]) => [kind, all.filter(({ title }) => titles.has(title))]),
  ) as Exports;

/** Compares a module's exports with a header. It throws only if it cannot, or if there is nothing to compare. */
export function checkModule(module: object, options: VerifyOptions, progress?: Progress): Verification {
  const compiler = compilerFor(options);
  const exports = exportsOf(moduleOn(module, compiler.target));
  const compared = withSecondOpinion(compareExports(exports, compiler, options, progress), compiler, (other, titles) =>
    compareExports(among(exports, titles), other, options),
  );
  const unchecked = exports.others.map(
    (it): Finding => ({ suite: "others", name: it.title, status: "not-run", reason: whyUnchecked(it, exports) }),
  );
  const results = [...compared, ...unchecked];
  if (results.every(({ status }) => status === "not-run")) {
    const telling = unchecked.find(({ reason }) => reason?.includes("`functions`")) ?? results[0];
    const cause = telling ? `${telling.name}: ${telling.reason}` : "export types made with c, or a `functions` table";
    throw new Error(`the module has nothing to verify (${cause})`);
  }
  return { target: compiler.target.name, compiler: compilerName(compiler), results };
}
