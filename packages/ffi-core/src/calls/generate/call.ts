// Generates a function for one signature that does what the careful call does. It has straight-line code for each
// argument's usual values, and hands any other value to the careful code of that one parameter.
import { canGenerate, lines } from "@offsetof/layout-core/codec/generate/source";
import { backend, type Word } from "../../backend.ts";
import { Scope } from "../../memory/scope.ts";
import {
  DATA_LIMIT,
  SCRATCH_SIZE,
  SCRATCH_START,
  scratch,
  scratchAddress,
  scratchBytes,
} from "../../memory/scratch.ts";
import { receivesHandles } from "../../signatures/leavings.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import type { Prepared } from "../../signatures/prepared.ts";
import { errnoSource } from "../../system/errno.ts";
import { type Callable, type CFunction, captures, checksArguments } from "../c-function.ts";
import { Invocation } from "../invocation.ts";
import { kindOf } from "../kinds/index.ts";
import { outputsOf, separatorOf } from "../shared-outputs.ts";
import { takeThrown, thread } from "../thread-state.ts";
import { leastArguments, type TiedCount, tiedCountsOf } from "../tied-counts.ts";
import { bareCall } from "./bare.ts";
import { type ArgumentCode, asDouble, CallContext, type Form, INVOCATION } from "./context.ts";
import { withCleanup } from "./emit-cleanup.ts";
import { inOrderOfErrors } from "./emit-crossing.ts";
import { directly, emitResult, isCarefulResult, throughFrame, wordFor } from "./emit-invoke.ts";
import { emitReturned, emitUpdated, resultMakerOf } from "./emit-keeping.ts";

/** More would make a function that engines do not optimise. */
const MOST_PARAMETERS = 24;
/** This many arguments are in registers under every convention, or on a stack that all backends lay out alike. */
const MOST_DIRECT = 8;
/** The most scratch that a frame may take, with all its copies and text. */
const MOST_BYTES = 2 ** 17;

/** Makes the function for one C function. `fallback` gets the calls that fail its first tests. */
type Maker = (callee: CFunction, fallback: Callable) => Callable;

function canSkipFrame({ params, result, isFixed }: Prepared, callee: CFunction): boolean {
  if (!isFixed || captures(callee) || params.length > MOST_DIRECT) return false;
  return [...params, ...(result ? [result] : [])].every((each) => wordFor(each) !== undefined);
}

function argumentCode(context: CallContext, parameter: Parameter): ArgumentCode {
  const own = kindOf(parameter).emit?.(context, parameter);
  if (own?.test) context.tested.add(parameter);
  if (own) return own;
  const after = context.receiveCarefully(parameter);
  if (!context.isDirect) return { before: context.sendCarefully(parameter), after, runsUserCode: true };
  return { ...context.carefulWord(parameter, wordFor(parameter) as Word), after, runsUserCode: true };
}

/** The statements between the arguments and C. A buffer that user code may have resized is looked at again. */
function emitDelivery(context: CallContext, written: readonly ArgumentCode[]): string {
  const { result, writeOrder } = context.signature;
  const lastUserCode = written.findLastIndex(({ runsUserCode }) => runsUserCode);
  const earlier = written.slice(0, Math.max(lastUserCode, 0));
  return lines([
    ...earlier.map(({ recheck }) => recheck),
    result && isCarefulResult(result) && !resultMakerOf(context.signature) && `${INVOCATION};`,
    "if (call !== undefined) {",
    ...earlier.map((code, nth) => !code.test && context.resendIfChanged(writeOrder[nth] as Parameter, code)),
    "call.scope.deliver();",
    "}",
  ]);
}

/** The statement that fills in a count which was left out. If that fails, the careful call says why. */
function emitFilling({ source }: CallContext, { argument, isWritten, fill }: TiedCount, names: string): string {
  const isLeftOut = `a${argument} === undefined${isWritten ? ` || a${argument} === null` : ""}`;
  const filling = `a${argument} = ${source.constant(fill, "fill")}([${names}]);`;
  return `if (${isLeftOut}) try { ${filling} } catch { return fallback.apply(undefined, arguments); }`;
}

/** Tests that no object is passed for two outputs. */
function areApart(signature: Prepared): string[] {
  const names = outputsOf(signature).map(({ argument }) => `a${argument}`);
  return names.flatMap((name, nth) => names.slice(0, nth).map((other) => `(${name} !== ${other} || ${name} === null)`));
}

/** `model` has the options of all the functions that will be made, and the address of the only one if `isDirect`. */
function compile(signature: Prepared, model: CFunction, form: Form, isDirect: boolean): Maker | undefined {
  const context = new CallContext(signature, form, isDirect);
  const { source, isOutermost } = context;
  const { params, writeOrder, result, arity } = signature;
  const written = writeOrder.map((parameter) => argumentCode(context, parameter));
  if (context.size > MOST_BYTES) return undefined;
  const args = params.map((parameter) => written[writeOrder.indexOf(parameter)] as ArgumentCode);
  const isCapturing = captures(model);
  const names = Array.from({ length: arity }, (_, nth) => `a${nth}`).join(", ");
  const checked = `{ name: callee.name, error: ${isCapturing ? "code" : "undefined"} }`;
  const check = model.check && `callee.check(value, ${checked}${checksArguments(model) ? `, [${names}]` : ""});`;
  const separate = separatorOf(signature);
  const status = signature.status && args[signature.status.index];
  const code = lines([
    inOrderOfErrors(
      context,
      written.map(({ before }) => before),
    ),
    emitDelivery(context, written),
    isDirect ? directly(context, model, args) : throughFrame(context, model),
    emitReturned(context),
    `if (${source.constant(thread, "thread")}.hasThrown) {`,
    result?.codec.release && `${INVOCATION}.scope.isDelivered = true;`,
    `throw ${source.constant(takeThrown, "takeThrown")}(); }`,
    "if (call !== undefined) call.scope.returned();",
    result && emitResult(context, result),
    // The code of a c.status assigns to `value`, so a block hides the result from it.
    status ? lines(["{ let value;", status.after, check, "}"]) : check,
    separate !== null && `${source.constant(separate, "separate")}(${names});`,
    ...written.map((each) => each !== status && each.after),
    emitUpdated(context, names),
  ]);
  const top = `${source.constant(scratch, "scratch")}.top`;
  const limit = context.size > signature.size ? DATA_LIMIT : SCRATCH_SIZE;
  const least = leastArguments(signature);
  const tests = [
    least < arity ? `arguments.length >= ${least} && arguments.length <= ${arity}` : `arguments.length === ${arity}`,
    ...areApart(signature),
    ...args.map(({ test }) => test),
    isOutermost ? `${top} === at` : `at < ${limit - context.size}`,
    model.library && "library.isOpen",
  ];
  // The function is compiled with the name that most functions bound by address have, since renaming costs more than
  // binding.
  const body = lines([
    `return (callee, library, calleeAddress, calleeBits, errorSourceBits, open, fallback) => ({ "function pointer": function (${names}) {`,
    ...tiedCountsOf(signature).map((count) => emitFilling(context, count, names)),
    `const at = ${isOutermost ? SCRATCH_START : top};`,
    `if (!(${tests.filter(Boolean).join("\n  && ")})) return fallback.apply(undefined, arguments);`,
    `let value${isCapturing ? ", code" : ""};`,
    ...args.map(({ locals }) => locals),
    withCleanup(context, code, isCapturing),
    "return value;",
    '} })["function pointer"];',
  ]);
  const make = source.compile<(...constants: unknown[]) => Callable>(model.name, body);
  return (callee, fallback) => {
    const { library, address } = callee;
    const open = (at: number): Invocation =>
      new Invocation(signature, new Scope("call", callee), scratchBytes, at, scratchAddress() + at);
    return make(
      callee,
      library,
      address,
      asDouble(address),
      isCapturing ? asDouble(errnoSource(callee)) : 0,
      open,
      fallback,
    );
  };
}

/** The two forms of one signature, each compiled when it is first needed. */
function formsOf(signature: Prepared, model: CFunction, isDirect: boolean): Maker | undefined {
  const outermost = compile(signature, model, "outermost", isDirect);
  let nested: Maker | undefined;
  if (!outermost) return undefined;
  return (callee, careful) => {
    let inner: Callable | undefined;
    return outermost(callee, (...args) => {
      if (scratch.top === SCRATCH_START) return careful(...args);
      nested ??= compile(signature, model, "nested", isDirect);
      inner ??= nested?.(callee, careful) ?? careful;
      return inner(...args);
    });
  };
}

const canHaveCode = ({ align, params, linker }: Prepared, callee: CFunction): boolean =>
  !callee.async &&
  align === 16 &&
  params.length <= MOST_PARAMETERS &&
  params.every(({ keptBy, type }) => keptBy === undefined && !receivesHandles(type, linker.target)) &&
  canGenerate();

/** Code for one C function alone, which is the fastest. Undefined where only the careful call will do. */
export function generateCall(signature: Prepared, callee: CFunction, careful: Callable): Callable | undefined {
  if (!canHaveCode(signature, callee)) return undefined;
  const canSkip = canSkipFrame(signature, callee);
  const general = (): Callable =>
    formsOf(signature, callee, canSkip && backend.passesScalarsCheaply)?.(callee, careful) ?? careful;
  return bareCall(signature, callee, canSkip, general) ?? general();
}

/** By signature, and then by the options that change the code. */
const shared = new WeakMap<Prepared, (Maker | undefined)[]>();

/** The same from code that all functions of the signature share, so that binding another costs next to nothing. */
export function sharedCall(signature: Prepared, callee: CFunction, careful: Callable): Callable | undefined {
  if (!canHaveCode(signature, callee)) return undefined;
  const { errno, win32Error, check, library } = callee;
  const options =
    (errno ? 1 : 0) | (win32Error ? 2 : 0) | (check ? 4 : 0) | (library ? 8 : 0) | (checksArguments(callee) ? 16 : 0);
  let makers = shared.get(signature);
  if (!makers) {
    makers = [];
    shared.set(signature, makers);
  }
  if (!(options in makers)) makers[options] = formsOf(signature, callee, false);
  return makers[options]?.(callee, careful);
}
