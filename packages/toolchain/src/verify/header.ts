// Asks a compiler what a header declares. The compiler's debug information tells every type, member and
// enumerator in one run, also those that the module does not name, and for a target that cannot run here.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { targetOf } from "@offsetof/layout-core/targets";
import { runCompiler } from "../compile.ts";
import { bare, type CType } from "../dwarf/c-type.ts";
import { type Declarations, declarationsOf } from "../dwarf/declarations.ts";
import { readUnit, type Unit } from "../dwarf/entries.ts";
import { freestanding, type HeaderOptions, type StagedHeaders, stageHeaders } from "../headers/stage.ts";
import type { Compiler } from "../identify.ts";
import { measure } from "./measure.ts";
import { withoutRefused } from "./refusals.ts";
import { resizedEnums } from "./resized-enums.ts";

export interface Macro {
  readonly takesArguments: boolean;
  /** Undefined if it takes no list of arguments, or any number of them. */
  readonly parameterCount: number | undefined;
  readonly parameters: readonly string[];
  readonly text: string;
}

/** A function or a variable. */
export interface Declared {
  readonly type: CType;
  readonly isConst: boolean;
  /** The symbol that C code would use. Undefined for what is static. */
  readonly symbol: string | undefined;
}

export interface Header extends StagedHeaders, Pick<Declarations, "types" | "enumerators"> {
  readonly compiler: Compiler;
  readonly macros: ReadonlyMap<string, Macro>;
  /** Every identifier after preprocessing, and each tag also with its keyword. */
  readonly words: ReadonlySet<string>;
  /** The C after preprocessing. */
  readonly text: string;
  /** The functions and variables that were asked for. */
  readonly declared: ReadonlyMap<string, Declared>;
  /** Other names, declared in `source`, for the types whose own a macro hides. */
  readonly unhidden: ReadonlyMap<string, string>;
}

/** The names that a module needs of a header. */
export interface Wanted {
  readonly types: readonly string[];
  /** Functions and variables whose type and symbol are needed. */
  readonly symbols: readonly string[];
  /** Those whose address may be no constant, as for a thread-local variable, or is not needed. */
  readonly typesOf: readonly string[];
}

interface Question {
  readonly name: string;
  readonly variable: string;
  readonly line: string;
}

const questionFile = "offsetof-questions";
const identifier = /[\p{ID_Start}_$][\p{ID_Continue}$]*/u.source;
/** Types that have no typedef under one compiler or another. */
const builtIn = /^(?:_Float\d+x?|__u?int128_t|__builtin_va_list)$/;

/** Warnings are not our business, and every error must be told, at the line that asked. */
const quietFlags = ({ family }: Compiler): string[] =>
  family === "gcc"
    ? ["-w", "-fmax-errors=0", "-ftrack-macro-expansion=0", "-fdiagnostics-color=never"]
    : ["-w", "-ferror-limit=0", "-fno-spell-checking", "-fno-color-diagnostics"];

/** GCC's preprocessor writes `é` as `\U000000e9`. */
const unescaped = (text: string): string =>
  text.replace(/\\U(000[\da-f]{5})/g, (_, hex) => String.fromCodePoint(Number.parseInt(hex, 16)));

function macrosIn(text: string): Map<string, Macro> {
  const lines = unescaped(text).matchAll(/^#define ([^\s(]+)(\([^)]*\))? ?(.*)/gm);
  const countIn = (list?: string): number | undefined =>
    !list || list.includes("...") ? undefined : list === "()" ? 0 : list.split(",").length;
  return new Map(
    Array.from(lines, ([, name = "", list, body = ""]) => [
      name,
      {
        takesArguments: !!list,
        parameterCount: countIn(list),
        parameters: list?.slice(1, -1).split(",") ?? [],
        text: body,
      },
    ]),
  );
}

function wordsIn(text: string): Set<string> {
  const words = new Set<string>();
  for (const [, keyword, word = ""] of text.matchAll(RegExp(`(?:(struct|union|enum)\\s+)?(${identifier})`, "gu"))) {
    words.add(word);
    if (keyword) words.add(`${keyword} ${word}`);
  }
  return words;
}

/** What each variable points to, in the assembly for `void *variable = &function`. That tells an asm label. */
function symbolsIn(assembly: string, { target }: Compiler): Map<string, string> {
  const decoration = target.os === "darwin" ? /^_/ : target.name === "i686-windows-msvc" ? /^[_@]|@\d+$/g : /^$/;
  const data = assembly.matchAll(/^_?(offsetof_symbol\d+):.*\s+\.\w+\s+(?:"(.*)"|(\S+))/gm);
  return new Map(
    Array.from(data, ([, name = "", quoted, plain = ""]) => [name, (quoted ?? plain).replace(decoration, "")]),
  );
}

const lastWord = (spelling: string): string => spelling.replace(/.* /, "");

function typedefPastMacro([spelling, alias]: [string, string]): string {
  const name = lastWord(spelling);
  return `#pragma push_macro("${name}")\n#undef ${name}\ntypedef ${spelling} ${alias};\n#pragma pop_macro("${name}")\n`;
}

/** If `work` fails, adds a flag and tries again. If that fails too, the first message is the one that helps. */
function orFreestanding(flags: string[], work: () => string): string {
  try {
    return work();
  } catch (error) {
    try {
      flags.push(freestanding);
      return work();
    } catch {
      throw error;
    }
  }
}

function unitIn(object: string, { command, target }: Compiler): Unit {
  try {
    return readUnit(readFileSync(object), target.littleEndian);
  } catch (error) {
    throw new Error(`cannot read the debug information from ${command}: ${(error as Error).message}`);
  }
}

/** Compiles the headers, or throws the compiler's message. What it gives is valid while `scratch` exists. */
export function readHeader(
  compiler: Compiler,
  options: HeaderOptions,
  wantedGiven: (macros: Header["macros"]) => Wanted,
  scratch: string,
): Header {
  const staged = stageHeaders(options, scratch);
  const flags = [...staged.flags, ...quietFlags(compiler)];
  const [file, object] = [join(scratch, "headers.c"), join(scratch, "headers.o")];
  const run = (tail: string, ...mode: string[]): string => {
    writeFileSync(file, staged.source + tail);
    return runCompiler(compiler, [...flags, ...mode, file]).stdout;
  };
  const preprocess = (): string => run("", "-E", "-dM");
  const macros = macrosIn(compiler.target === targetOf() ? preprocess() : orFreestanding(flags, preprocess));
  const text = unescaped(run("", "-E", "-P"));
  const words = wordsIn(text);
  const wanted = wantedGiven(macros);

  const typeQuestions = [...new Set(wanted.types)]
    .filter((name) => builtIn.test(name) || macros.get(name)?.takesArguments === false)
    .map((name, at) => ({ name, variable: `offsetof_type${at}`, line: `${name} *offsetof_type${at} = 0;` }));
  const questionsOf = (names: readonly string[], stem: string, value: (name: string) => string): Question[] =>
    [...new Set(names)]
      .filter((name) => words.has(name) && !name.includes(" "))
      .map((name, at) => ({ name, variable: stem + at, line: `__typeof__(&${name}) ${stem}${at} = ${value(name)};` }));
  const symbolQuestions = [
    ...questionsOf(wanted.typesOf, "offsetof_declared", () => "0"),
    ...questionsOf(wanted.symbols, "offsetof_symbol", (name) => `&${name}`),
  ];
  // A library's symbol is the function, not a macro of the same name.
  const undefs = symbolQuestions.map(({ name }) => (macros.has(name) ? `#undef ${name}\n` : "")).join("");
  // The empty asm keeps an unfinished declaration at the header's end from running into ours.
  const tailOf = (questions: readonly Question[]): string =>
    `__asm__("");\n${undefs}int offsetof_unit = 1;\n#line 1 "${questionFile}"\n${questions.map(({ line }) => line).join("\n")}\n`;

  const describe = (questions: readonly Question[]): string => {
    const debug = ["-gdwarf-5", "-g2", "-fno-eliminate-unused-debug-types", "-gno-split-dwarf"];
    run(tailOf(questions), ...debug, "-fno-lto", "-c", "-o", object);
    return tailOf(questions);
  };
  let tail: string;
  try {
    tail = withoutRefused([...typeQuestions, ...symbolQuestions], questionFile, describe);
  } catch (error) {
    // If the fault is the header's, this throws the message without our lines in it.
    run("", "-fsyntax-only");
    throw error;
  }
  const unit = unitIn(object, compiler);
  const sizes = resizedEnums(unit, text, (questions) => measure({ compiler, flags, source: staged.source }, questions));
  const { types, enumerators, variables, statics } = declarationsOf(unit, compiler.target, sizes);
  const assembly = wanted.symbols.length > 0 ? run(tail, "-g0", "-fno-lto", "-S", "-o", "-") : "";
  const symbols = symbolsIn(assembly, compiler);

  const answered = (questions: readonly Question[]): (Question & { type: CType; isConst: boolean })[] =>
    questions.flatMap((question) => {
      const answer = variables.get(question.variable)?.();
      const pointer = answer && bare(answer);
      return pointer?.kind === "pointer" ? [{ ...question, type: pointer.to, isConst: pointer.toConst }] : [];
    });
  const declared = answered(symbolQuestions).map(({ name, variable, type, isConst }): [string, Declared] => [
    name,
    { type, isConst, symbol: statics.has(name) ? undefined : (symbols.get(variable) ?? name) },
  ]);
  const aliases = answered(typeQuestions).map(({ name, type }) => [name, (): CType => type] as const);
  const hidden = [...types.keys()].filter((spelling) => macros.get(lastWord(spelling))?.takesArguments === false);
  const unhidden = new Map(hidden.map((spelling, at) => [spelling, `offsetof_hidden${at}`]));
  return {
    ...{ compiler, flags, macros, words, text, enumerators, unhidden },
    source: staged.source + Array.from(unhidden, typedefPastMacro).join(""),
    types: new Map([...aliases, ...types]),
    declared: new Map(declared),
  };
}
