// Functions of their own for one C function, which do what the careful call does. Each tests the arguments first, and
// hands those that it has no code for to the next before it has done anything.
import { canGenerate, lines } from "@offsetof/layout-core/codec/generate/source";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import { backend } from "../../backend.ts";
import { DATA_LIMIT, SCRATCH_SIZE, SCRATCH_START, scratch } from "../../memory/scratch.ts";
import { once } from "../../once.ts";
import { type Callee, captures } from "../careful.ts";
import type { Callable } from "../function.ts";
import type { Prepared } from "../prepared.ts";
import { takeThrown, thread } from "../thread-state.ts";
import { argumentCode, hasCode, isWord } from "./arguments.ts";
import { CallContext, type Form, readsPointers } from "./context.ts";
import { checkCode, directly, keepingLastError, releaseCode, resultCode, throughFrame } from "./crossing.ts";
import { guarded } from "./guard.ts";

/** More would make a function that engines do not optimise. */
const MOST_PARAMETERS = 24;
/** These are in registers under every convention, or on a stack that all backends lay out alike. */
const MOST_DIRECT = 8;

/** Of scratch, for a frame with all its copies and text. */
const MOST_BYTES = 2 ** 17;

function canBeDirect(signature: Prepared, callee: Callee): boolean {
  const { params, result, isFixed } = signature;
  if (!backend.passesScalarsCheaply || !isFixed || captures(callee) || params.length > MOST_DIRECT) return false;
  return (!result || result.usage.codec.shape?.kind === "number") && params.every((each) => isWord(each, signature));
}

/** `fallback` gets the calls that this form does not handle. */
function compile(signature: Prepared, callee: Callee, form: Form, fallback: Callable): Callable {
  const context = new CallContext(signature, form, form !== "general" && canBeDirect(signature, callee));
  const { source, isDirect, isOutermost } = context;
  const { params, result, arity } = signature;
  const names = params.map((_, index) => `a${index}`);
  const args = params.map((operand, index) => argumentCode(context, operand, names[index] as string));
  if (context.size > MOST_BYTES && form !== "general") return fallback;
  const needsScope = (result && readsPointers(result.usage.codec)) || args.some((code) => code.needsScope);
  const usesScratch = !isDirect || context.size > signature.size || args.some(({ before }) => before);
  const code = lines([
    ...args.map(({ before }) => before),
    needsScope && "scope.isDelivered = true;",
    isDirect ? directly(context, signature, callee, args) : throughFrame(context, signature, callee),
    `if (${source.constant(thread, "thread")}.hasThrown) throw ${source.constant(takeThrown, "takeThrown")}();`,
    keepingLastError(
      context,
      callee,
      lines([
        result && resultCode(context, result),
        callee.check && checkCode(context, callee),
        ...args.map(({ after }) => after),
      ]),
    ),
  ]);
  const releases = [...args.map(({ release }) => release), result && releaseCode(context, result)];
  const top = `${source.constant(scratch, "scratch")}.top`;
  const limit = context.size > signature.size ? DATA_LIMIT : SCRATCH_SIZE;
  const tests = [
    `arguments.length === ${arity}`,
    ...args.map(({ test }) => test),
    ...(needsScope || callee.check || arity < params.length ? args.map(({ slowTest }) => slowTest) : []),
    usesScratch && (isOutermost ? `${top} === at` : `at < ${limit - context.size}`),
    ...context.lastTests,
    callee.library && `${source.constant(callee.library, "library")}.isOpen`,
  ];
  const body = lines([
    `return function (${names.slice(0, arity).join(", ")}) {`,
    usesScratch && `const at = ${isOutermost ? SCRATCH_START : top};`,
    ...args.map(({ locals }) => locals),
    `if (!(${tests.filter(Boolean).join("\n  && ")})) return ${source.constant(fallback, "fallback")}.apply(undefined, arguments);`,
    "let value;",
    guarded(context, callee, {
      code,
      releases: releases.filter((each) => each !== undefined),
      usesScratch,
      needsScope,
    }),
    "return value;",
    "};",
  ]);
  return source.compile(callee.name, body);
}

function hasResultCode({ result, target }: Prepared): boolean {
  if (!result) return true;
  const { codec, type } = result.usage;
  return !codec.flexible && !codec.dependence && (!codec.release || isPointer(storageOf(type, target)));
}

/** Undefined for a signature that only the careful call can make. */
export function generateCall(signature: Prepared, callee: Callee, careful: Callable): Callable | undefined {
  const { params } = signature;
  const isPlain = !callee.async && signature.align === 16 && params.length <= MOST_PARAMETERS;
  if (!canGenerate() || !isPlain || !hasResultCode(signature) || !params.every((operand) => hasCode(operand, params)))
    return undefined;

  const general = once(() => compile(signature, callee, "general", careful));
  const nested = once(() => compile(signature, callee, "nested", (...args) => general()(...args)));
  return compile(signature, callee, "outermost", (...args) =>
    (scratch.top === SCRATCH_START ? general() : nested())(...args),
  );
}
