// The entries of a table that have a `macro`. Both the entry and the header's macro are given functions that only
// record their arguments, and must make the same calls and give the same result.
import { conversion, isArithmetic, isFloating } from "@offsetof/layout-core/macros/arithmetic";
import { forwardingMacro, isResult, valueTypeOf } from "@offsetof/layout-core/macros/forward";
import { calleesOf, type Expression, parseMacro, partsOf, type ValueType } from "@offsetof/layout-core/macros/parse";
import { show } from "@offsetof/layout-core/show";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { integerInC } from "../c-names.ts";
import { floatInC } from "../print-value.ts";
import type { FunctionSubject, Signature } from "./check-functions.ts";
import { compareHead, cureForMacro, undecided } from "./check-macros.ts";
import { type Claim, claimsQuestion, hasAddress, hasValue, unique } from "./claims.ts";
import { type Comparison, differ } from "./comparison.ts";
import { concluded, type Finding } from "./findings.ts";
import { boundariesOf, listsOf, wordsBehind } from "./macro-samples.ts";
import { literalOf } from "./measure.ts";

/** A record is a number here too: both sides can only hand it on. */
type Value = number | bigint | boolean | string | null | undefined;

interface Call {
  readonly callee: string;
  /** Without those for a `c.result`. */
  readonly args: readonly Value[];
}

interface Sample {
  readonly args: readonly Value[];
  /** What each function gives. */
  readonly results: readonly Value[];
  readonly calls: readonly Call[];
  readonly result: Value;
}

const integers = [3, 0, -7, 0x12345678, 1];
const record = `struct offsetof_record${unique}`;

const typesInC: Readonly<Record<ValueType, string>> = {
  ...{ _Bool: "_Bool", int8_t: "signed char", uint8_t: "unsigned char", int16_t: "short", uint16_t: "unsigned short" },
  ...{ int: "int", unsigned: "unsigned", int64_t: "long long", uint64_t: "unsigned long long" },
  ...{ float: "float", double: "double", void: "void", "void *": "void *", "char *": "void *", record },
};

/** What C sees of a type, whatever JavaScript value it is converted to. */
const seenInC = (type: Type | undefined, target: Target): ValueType =>
  valueTypeOf(type && storageOf(type, target), target);

function sampleOf(type: ValueType, seed: number): Value {
  if (type === "void") return undefined;
  if (type === "record") return seed | 0;
  if (!isArithmetic(type)) return BigInt(seed & 0xffffff) * 16n || null;
  if (type === "_Bool") return seed % 2 !== 0;
  return isFloating(type) ? Math.fround(seed * 1.25) : conversion("int64_t", type)(BigInt(seed));
}

function valueInC(type: ValueType, value: Value): string {
  if (typeof value === "string") return literalOf(value);
  if (type === "record") return `((${record}){ ${value} })`;
  const literal = isFloating(type) ? floatInC(value as number) : integerInC(BigInt(value ?? 0));
  return `((${typesInC[type]})${type === "void *" ? "(__UINTPTR_TYPE__)" : ""}${literal})`;
}

function conditionOn(expression: string, type: ValueType, value: Value): string {
  if (type === "void *" && typeof value !== "string") return hasAddress(expression, value as bigint | null);
  return hasValue(type === "record" ? `${expression}.token` : expression, value ?? 0);
}

const hasCall = (expression: Expression): boolean => partsOf(expression).some(({ kind }) => kind === "call");

/** C leaves open which of two arguments, or of two terms, it computes first. */
const isOrdered = (body: Expression): boolean =>
  partsOf(body).every(
    (part) =>
      !("operands" in part) ||
      (part.kind === "operator" && /^(?:,|\?|&&|\|\|)$/.test(part.operator)) ||
      part.operands.filter(hasCall).length < 2,
  );

const parametersOf = ({ args = [], variadic = [] }: Signature): Type[] => [...args, ...variadic];
const callInWords = ({ callee, args }: Call): string => `${callee}(${args.map((it) => show(it)).join(", ")})`;
const state = (word: string): string => `offsetof_${word}${unique}`;

/** A C function that adds to the trace the number of the call in `known` that it got, or one that no call has. */
function recorderOf(callee: string, index: number, entry: Signature, known: readonly Call[], target: Target): string {
  const parameters = parametersOf(entry).map((type, at) => ({
    type,
    seen: seenInC(type, target),
    name: `offsetof_${at}`,
  }));
  const passed = parameters.filter(({ type }) => !isResult(type));
  const choices = known.map((call, at) => {
    const conditions = passed.map(({ name, seen }, place) => conditionOn(name, seen, call.args[place]));
    return call.callee === callee ? `${["1", ...conditions].join(" && ")} ? ${numberOf(at)}u : ` : "";
  });
  const returns = seenInC(entry.returns, target);
  const [result, list] = [state(`result${index}_`), parameters.map(({ seen, name }) => `${typesInC[seen]} ${name}`)];
  return [
    returns === "void" ? "" : `static ${typesInC[returns]} ${result};`,
    `static __inline__ ${typesInC[returns]} ${state(`callee${index}_`)}(${list.join(", ") || "void"}) {`,
    `${state("trace")} = ${state("trace")} * ${state("order")} + (${choices.join("")}1u);`,
    returns === "void" ? "}" : `return ${result}; }`,
  ].join(" ");
}

/** Numbers far apart, so that two lists of calls do not have one sum. */
const numberOf = (index: number): number => Math.imul(index + 1, 0x9e3779b1 + 2 * index * index) >>> 0;

export function checkForwarding(subject: FunctionSubject, at: Comparison): Finding {
  const { key, title, args = [], returns } = subject;
  const { target, header } = at;
  const table = { ...(subject.table as Record<string, Signature>), [key]: subject };
  const definition = parseMacro(subject.macro as string);
  const callees = calleesOf(definition);
  const resultTypeOf = (callee: string): ValueType => seenInC(table[callee]?.returns, target);

  let [calls, results]: [Call[], Value[]] = [[], []];
  const bind =
    (callee: string) =>
    (...given: Value[]): Value => {
      calls.push({ callee, args: given });
      return results[callees.indexOf(callee)];
    };
  const run = forwardingMacro(key, table, bind, target);
  if (!compareHead(definition, title, at)) return concluded("macros", title, at);
  const words = wordsBehind(definition.name, header);
  const isCalled = (callee: string): boolean => [callee, table[callee]?.symbol].some((it) => words.has(it ?? ""));

  const seeds = [...new Set([...integers, ...boundariesOf(definition, header).slice(0, 6)])];
  const samples = listsOf(seeds, args.length + callees.length).flatMap((row): Sample[] => {
    // Text is a literal, which is all that a macro such as lua_pushliteral takes.
    const values = args.map((type, place) =>
      storageOf(type, target).kind === "string"
        ? `text ${row[place]}`
        : sampleOf(seenInC(type, target), row[place] as number),
    );
    [calls, results] = [[], callees.map((it, place) => sampleOf(resultTypeOf(it), row[args.length + place] as number))];
    try {
      const result = run(...values.filter((_, place) => !isResult(args[place] as Type))) as Value;
      return [{ args: values, results, calls, result }];
    } catch {
      // C gives no defined answer for these arguments.
      return [];
    }
  });

  const known = [...new Map(samples.flatMap((it) => it.calls).map((call) => [exactly(call), call])).values()];
  const order = isOrdered(definition.body) ? 31 : 1;
  const resultType = args.some(isResult) ? "void" : seenInC(returns, target);
  const isCalledLikeFunction = args.length > 0 || header.macros.get(definition.name)?.takesArguments !== false;
  const claimOf = (sample: Sample): Claim => {
    const list = args.map((type, place) => valueInC(seenInC(type, target), sample.args[place]));
    const hasList = isCalledLikeFunction || /^[^\s(]*\(/.test(subject.macro as string);
    const use = hasList ? `${definition.name}(${list.join(", ")})` : definition.name;
    // A local pointer hides each function, also from a macro that has the function's name.
    const standIns = callees.map((callee, index) => {
      const [recorder, type] = [state(`callee${index}_`), resultTypeOf(callee)];
      const result = type === "void" ? "" : `${state(`result${index}_`)} = ${valueInC(type, sample.results[index])};`;
      return `__typeof__(${recorder}) *const ${callee} = ${recorder}; ${result}`;
    });
    const trace = sample.calls
      .map((call) => numberOf(known.findIndex((it) => exactly(it) === exactly(call))))
      .reduce((sum, number) => (Math.imul(sum, order) + number) >>> 0, 0);
    const isDropped = resultType === "void";
    return {
      setUp: `${standIns.join(" ")} ${state("trace")} = 0; ${isDropped ? "" : "__auto_type offsetof_result ="} ${use};`,
      condition: `${state("trace")} == ${trace}u && ${isDropped ? 1 : conditionOn("offsetof_result", resultType, sample.result)}`,
    };
  };
  const outside = [
    `${record} { int token; }; static unsigned ${state("trace")}; enum { ${state("order")} = ${order} };`,
    ...callees.map((callee, index) => recorderOf(callee, index, table[callee] as Signature, known, target)),
  ];
  const verdicts = at.claims.ask(claimsQuestion(samples.map(claimOf), outside.join(" "))) ?? [];
  const wrong = samples.find((_, index) => verdicts[index] === false);
  const isDecided = verdicts.includes(true);
  const stranger = header.macros.has(definition.name) && !isDecided && callees.find((it) => !isCalled(it));
  const inC = header.macros.get(definition.name)?.text ?? "a function";
  if (wrong) {
    const made = wrong.calls.map(callInWords).join(", ") || "no call";
    const ours = resultType === "void" ? made : `${made}, giving ${show(wrong.result)}`;
    differ(at, callInWords({ callee: title, args: wrong.args }), "calls", [inC, ours], cureForMacro);
  } else if (stranger) differ(at, title, "calls", [inC, `a call of ${stranger}`], cureForMacro);
  else if (!isDecided) return undecided(title);
  return concluded("macros", title, at);
}

/** A key that tells calls apart, since `show` cuts long text. */
const exactly = ({ callee, args }: Call): string =>
  JSON.stringify([callee, ...args.map((it) => (typeof it === "string" ? [it] : String(it)))]);
