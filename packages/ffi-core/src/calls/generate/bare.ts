// The form of a call that passes only numbers and addresses. It runs no user code before C and has nothing to undo after,
// so it needs no scope and takes no scratch. That keeps it small enough for an engine to compile into its caller.
import type { NumberShape } from "@offsetof/layout-core/codec/codec";
import { isStorable } from "@offsetof/layout-core/codec/generate/numbers";
import { lines, Source } from "@offsetof/layout-core/codec/generate/source";
import type { CallPlan } from "@offsetof/layout-core/plans/plan";
import { backend, type Word } from "../../backend.ts";
import { callStubs, passingStub, watching } from "../../machine/call-stubs.ts";
import { Frame, floatCountsOf } from "../../machine/frame.ts";
import { BARE_FRAME, SCRATCH_START, scratchBytes, scratchWords } from "../../memory/scratch.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import type { Prepared } from "../../signatures/prepared.ts";
import { type Callable, type CFunction, captures } from "../c-function.ts";
import { kindOf } from "../kinds/index.ts";
import { takeThrown, thread } from "../thread-state.ts";
import { asDouble } from "./context.ts";
import { copiesOf, soleRegisterOf } from "./emit-moves.ts";
import { fromWord, isWord, loadAddress, toWord, wordOf } from "./words.ts";

/** A parameter or a result that is just a number in C. */
interface Scalar {
  readonly parameter: Parameter;
  readonly shape: NumberShape;
}

function scalarOf(parameter: Parameter): Scalar | undefined {
  const shape = kindOf(parameter).scalar?.(parameter);
  // Apple's stack has no room for a whole register.
  const isPacked = copiesOf(parameter).some(({ location, size }) => location.isOnStack && size !== 8);
  return shape && !isPacked && !parameter.isLinkedTo ? { parameter, shape } : undefined;
}

const nameOf = ({ parameter }: Scalar): string => `a${parameter.argument}`;

/** An element of scratch at an offset in the frame. Its code is a third the size of a `DataView`'s. */
function element(source: Source, accessor: keyof typeof scratchWords, offset: number): string {
  const array = scratchWords[accessor];
  return `${source.constant(array, "words")}[${(BARE_FRAME + offset) / array.BYTES_PER_ELEMENT}]`;
}

function store(source: Source, { accessor, value: kind }: NumberShape, offset: number, value: string): string {
  if (accessor === "Float32" || accessor === "Float64") return `${element(source, accessor, offset)} = ${value};`;
  const halves = (low: string, high: string): string =>
    `${element(source, "Int32", offset)} = ${low}, ${element(source, "Int32", offset + 4)} = ${high};`;
  if (!accessor.startsWith("Big")) return halves(value, accessor.startsWith("Int") ? `${value} >> 31` : "0");
  const whole = element(source, "BigUint64", offset);
  if (kind === "address") return `${whole} = ${value} ?? 0n;`;
  return `if (typeof ${value} === "bigint") ${whole} = ${value}; else ${halves(value, `Math.floor(${value} / 4294967296)`)}`;
}

/** The tests of the arguments, the statements that make the call, and an expression for C's result. */
interface Crossing {
  readonly tests: readonly string[];
  readonly statements: string;
  readonly returned: string | undefined;
}

/** What a bare call is made of. */
interface Bare {
  readonly source: Source;
  readonly plan: CallPlan;
  readonly address: number;
  readonly args: readonly Scalar[];
  readonly result: Scalar | undefined;
}

const storeBits = (source: Source, offset: number, bits: number): string =>
  `${element(source, "Float64", offset)} = ${source.constant(asDouble(bits), "bits")};`;

const resultInFrame = ({ source, result }: Bare): string | undefined =>
  result && element(source, result.shape.accessor, soleRegisterOf(result.parameter) as number);

/** A watched call must go through the routines that leave a landing. */
const isUnwatched = (source: Source): string => `!${source.constant(watching, "watching")}.isOn`;

function throughFrame(bare: Bare): Crossing {
  const { source, plan, address, args } = bare;
  const statements = lines([
    ...args.flatMap((each) =>
      copiesOf(each.parameter).map(({ location }) => store(source, each.shape, location.offset, nameOf(each))),
    ),
    storeBits(source, Frame.callee, address),
    storeBits(source, Frame.stackSize, plan.stackSize + floatCountsOf(plan) * 2 ** 32),
    plan.stackSize > 0 && `${element(source, "BigInt64", Frame.stack)} = ${-plan.stackAlign}n;`,
    `${element(source, "Int32", -BARE_FRAME)} = ${BARE_FRAME};`,
    `${source.constant(callStubs().call, "invoke")}();`,
  ]);
  return { tests: args.map((each) => isStorable(each.shape, nameOf(each))), statements, returned: resultInFrame(bare) };
}

/** V8 puts the arguments in their registers, and the result comes through the frame. */
function throughRegisters(bare: Bare): Crossing | undefined {
  const { source, plan, address, args } = bare;
  const stub = plan.stackSize === 0 && passingStub(args.map(({ shape }) => wordOf(shape)));
  if (!stub) return undefined;
  // V8 makes a fast call only if every 64-bit integer is a bigint.
  const values = args.map((each) => {
    const name = nameOf(each);
    const isWide = each.shape.accessor.startsWith("Big");
    return isWide ? `typeof ${name} === "bigint" ? ${name} : BigInt(${name} ?? 0)` : toWord(each.shape, name);
  });
  return {
    tests: [...args.map((each) => isStorable(each.shape, nameOf(each))), isUnwatched(source)],
    statements: `${storeBits(source, Frame.callee, address)}\n${source.constant(stub, "invoke")}(${values.join(", ")});`,
    returned: resultInFrame(bare),
  };
}

function backendArgument(source: Source, scalar: Scalar): { test: string; word: Word; value: string } {
  const [{ shape }, name] = [scalar, nameOf(scalar)];
  if (shape.value !== "address") return { test: isWord(shape, name), word: wordOf(shape), value: toWord(shape, name) };
  // JavaScriptCore takes a bigint apart through a `DataView` in a fraction of the time that the backend takes.
  const [bytes, at] = [source.constant(scratchBytes, "bytes"), `${BARE_FRAME + Frame.gpr}`];
  return {
    test: `(typeof ${name} === "bigint" ? ${name} >= 0n && ${name} < ${2 ** 53}n : ${name} === null)`,
    word: "pointer",
    value: `${name} === null ? 0 : (${bytes}.setBigUint64(${at}, ${name}, true), ${loadAddress(bytes, at)})`,
  };
}

function throughBackend({ source, address, args, result }: Bare): Crossing {
  const passed = args.map((each) => backendArgument(source, each));
  const words = passed.map(({ word }) => word);
  const native = source.constant(backend.bind(address, words, result && wordOf(result.shape)), "native");
  return {
    tests: [...passed.map(({ test }) => test), isUnwatched(source)],
    statements: `const word = ${native}(${passed.map(({ value }) => value).join(", ")});`,
    returned: "word",
  };
}

/**
 * Undefined for any other call. `canSkipFrame` if every runtime's FFI would pass its scalars rightly. `general` gets the
 * calls that fail the tests, and is made only when one does.
 */
export function bareCall(
  signature: Prepared,
  callee: CFunction,
  canSkipFrame: boolean,
  general: () => Callable,
): Callable | undefined {
  const { params, plan, arity } = signature;
  const args = params.flatMap((parameter) => scalarOf(parameter) ?? []);
  const result = signature.result && scalarOf(signature.result);
  if (args.length < params.length || (signature.result && !result)) return undefined;
  if (callee.check || captures(callee) || BARE_FRAME + Frame.size + plan.stackSize > SCRATCH_START) return undefined;

  const source = new Source();
  const bare = { source, plan, address: callee.address, args, result };
  const skipping = backend.passesScalarsCheaply ? throughBackend : throughRegisters;
  const { tests, statements, returned } = (canSkipFrame && skipping(bare)) || throughFrame(bare);
  const isOpen = callee.library ? [`${source.constant(callee.library, "library")}.isOpen`] : [];
  const body = lines([
    "let other;",
    `return { "function pointer": function (${args.map(nameOf).join(", ")}) {`,
    `if (!(${[`arguments.length === ${arity}`, ...tests, ...isOpen].join("\n  && ")}))`,
    `  return (other ??= ${source.constant(general, "general")}()).apply(undefined, arguments);`,
    statements,
    `if (${source.constant(thread, "thread")}.hasThrown) throw ${source.constant(takeThrown, "takeThrown")}();`,
    result && `return ${fromWord(result.shape, returned as string)};`,
    '} }["function pointer"];',
  ]);
  return source.compile(callee.name, body);
}
