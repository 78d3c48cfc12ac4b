// The code for an argument that is null, a typed array, a Block, a Handle or a Callback, and so passes in place.
import { canInline } from "@offsetof/layout-core/codec/generate/emitter";
import { quote } from "@offsetof/layout-core/codec/generate/source";
import { linkIn, storageOf } from "@offsetof/layout-core/types/resolve";
import { kindsOfForms, knownOrUnplacedLoan, type Loan, LoanKind, loan, plainLoan } from "../../memory/loan.ts";
import { blockKindsOf } from "../../pointers/element-forms.ts";
import { kinds as baseKinds } from "../../pointers/handles.ts";
import type { Pointee } from "../../pointers/pointee.ts";
import { isOutput, type Parameter } from "../../signatures/parameters.ts";
import type { Prepared } from "../../signatures/prepared.ts";
import type { ArgumentCode, CallContext, PointerCode } from "./context.ts";
import { crossingArray } from "./emit-crossing.ts";

/** What a Loan must be for a parameter. Whatever fails this goes to the careful code, which knows why. */
export interface LoanTest {
  readonly kinds: number;
  /** An expression for the fewest bytes, or NaN. */
  readonly least?: string;
  readonly align?: number;
  readonly name?: string;
  /** Makes the loan of a plain function, which needs no test. */
  readonly lender?: (run: never, callee: string, step: string) => Loan | undefined;
  /** What a Handle must be one of. */
  readonly handleKinds?: readonly string[] | undefined;
}

/** Larger values are left to the careful code, which has overflow buffers for what does not fit in scratch. */
const LARGEST_POINTEE = 4096;

/** Whether a value can be copied to a fixed place in the frame. */
export function isCopiedInFrame({ codec, align }: Pointee): boolean {
  return (
    codec.shape !== undefined && codec.size > 0 && codec.size <= LARGEST_POINTEE && align <= 16 && canInline(codec)
  );
}

/** An expression for the number that counts a parameter's array, if it is a plain argument. */
export function countOf(context: CallContext, { linkedArg }: Parameter): string | undefined {
  const count = linkedArg === undefined ? undefined : context.signature.params[linkedArg];
  if (!count || !("shape" in count) || count.shape.value === "boolean" || !context.tested.has(count)) return undefined;
  return count.shape.value === "number" ? context.nameOf(count) : `Number(${context.nameOf(count)})`;
}

export function pointeeLoanTest(
  context: CallContext,
  parameter: Parameter<"pointer" | "output">,
): LoanTest | undefined {
  const { type, linker, codec, run, align, isCounted } = parameter.pointee;
  const kinds = blockKindsOf(type, linker.target) | kindsOfForms(codec.forms);
  if (!run || !isCounted) {
    // C would look for a terminator, or trust a count, that lies in the memory itself.
    const isRead = !isOutput(parameter) || parameter.direction === "inout";
    return codec.flexible && !codec.flexible.open && isRead ? undefined : { kinds, align, least: `${codec.size}` };
  }
  const count = countOf(context, parameter);
  const isInBytes = linkIn(run.length)?.unit !== undefined;
  const isWhole = isInBytes && run.stride !== 1 ? ` && ${count} % ${run.stride} === 0` : "";
  const least = `(${count} >= 0${isWhole} ? ${count} * ${isInBytes ? 1 : run.stride} : NaN)`;
  return count === undefined ? undefined : { kinds, align, least };
}

/** Whether a call follows pointers that C gives it. Its scope must then know the size of all that was lent. */
export function followsPointers({ params, result, linker }: Prepared): boolean {
  const written = params.flatMap((parameter) => (isOutput(parameter) ? parameter.pointee : []));
  return [...written, ...(result ? [result] : [])].some(
    ({ codec, type }) => codec.follows && storageOf(type, linker.target).kind !== "string",
  );
}

/** `before` is one statement, which passes the argument by its Loan, or else has the careful code pass it. */
export function emitLoan(
  context: CallContext,
  parameter: Parameter,
  pointer: PointerCode,
  test: LoanTest | undefined,
): ArgumentCode & { readonly before: string } {
  const { source, signature } = context;
  const name = context.nameOf(parameter);
  const runsUserCode = "pointee" in parameter;
  if (!test || followsPointers(signature)) return { before: pointer.carefully, runsUserCode };
  const { kinds, least = "0", align = 1 } = test;
  const [held, size] = [source.local("loan"), source.local("size")];
  context.loans.push({ held, lender: name, size });
  const isPutOff = parameter === crossingArray(signature);
  if (isPutOff) context.unplaced = { parameter, held, align };
  // Node 20 gives a detached array's old length at a site that has seen a resizable buffer. Its first element is right.
  const sizeNow = `(${name}[0] === undefined ? 0 : ${name}.length * ${held}.unit)`;
  const tests = [
    `(${held} = ${name}?.[${source.constant(loan, "loan")}] ?? ${source.constant(isPutOff ? knownOrUnplacedLoan : plainLoan, "plainLoan")}(${name})) !== undefined`,
    `(${held}.kind & ${kinds}) !== 0`,
    `(${size} = ${held}.unit === 0 ? ${held}.size : ${sizeNow}) > 0`,
    // Passing a handle to its own close function gives it away, which only the careful code can do.
    (kinds & LoanKind.handle) !== 0 && signature.params.length === 1 && `${held}.closer !== calleeAddress`,
    least !== "0" && `${size} >= ${least}`,
    align > 1 && `(${held}.low & ${align - 1}) === 0`,
    test.handleKinds &&
      `(${[`${held}.kind !== ${LoanKind.handle}`, ...test.handleKinds.map((kind) => `${held}.name === ${quote(kind)}`)].join(" || ")})`,
    test.name !== undefined &&
      `(${held}.name === ${quote(test.name)} || ${name} === null || ${name}[${source.constant(baseKinds, "kinds")}]?.includes(${quote(test.name)}))`,
  ];
  const pass = `${held}.enter(); ${pointer.toLoan(held)}`;
  const lent =
    test.lender &&
    `(${held} = ${source.constant(test.lender, "lender")}(${name}, callee.name, ${quote(parameter.step)})) !== undefined`;
  const isLent = lent ? `typeof ${name} === "function" ? ${lent} : ` : "";
  return {
    before: `if (${isLent}${tests.filter(Boolean).join("\n  && ")}) { ${pass} } else { ${held} = undefined; ${pointer.carefully} }`,
    recheck: `if (${held} !== undefined && ${held}.unit !== 0 && ${sizeNow} !== ${size}) { ${held} = undefined; ${pointer.carefully} }`,
    runsUserCode,
  };
}
