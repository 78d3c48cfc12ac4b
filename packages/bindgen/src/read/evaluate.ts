// The values of constants, as clang computes them.
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { type Arithmetic, arithmeticOf } from "@offsetof/layout-core/macros/arithmetic";
import type { Cursor } from "../clang/api.ts";
import { cursorKinds, typeKinds } from "../clang/kinds.ts";
import type { Clang } from "../clang/library.ts";
import type { ConstantValue } from "../model/bindings.ts";
import { scalarOfKind } from "./scalars.ts";
import type { Session } from "./session.ts";
import { literalValue } from "./string-literal.ts";

const [CXEval_Int, CXEval_Float] = [1, 2];

/** JavaScript's bit operators stop at 32 bits, so a wider integer stays a bigint. */
export const narrowed = (value: bigint): number | bigint =>
  value >= -(2 ** 31) && value < 2 ** 32 ? Number(value) : value;

function numberIn({ api }: Clang, variable: Cursor): number | bigint | undefined {
  const result = api.clang_Cursor_Evaluate(variable);
  if (!result) return undefined;
  try {
    const kind = api.clang_EvalResult_getKind(result);
    if (kind === CXEval_Float) return api.clang_EvalResult_getAsDouble(result);
    if (kind !== CXEval_Int || api.clang_Type_getSizeOf(api.clang_getCursorType(variable)) > 8) return undefined;
    const unsigned = api.clang_EvalResult_isUnsignedInt(result);
    return unsigned ? api.clang_EvalResult_getAsUnsigned(result) : api.clang_EvalResult_getAsLongLong(result);
  } finally {
    api.clang_EvalResult_dispose(result);
  }
}

/** The literal that is all of an initialiser, within any parentheses and casts. */
function literalIn(clang: Clang, cursor: Cursor): string | undefined {
  const last = clang.childrenOf(cursor).at(-1);
  if (last?.kind === cursorKinds.stringLiteral) return literalValue(clang.nameOf(last));
  return last && transparentExpressions.includes(last.kind) ? literalIn(clang, last) : undefined;
}
/** `CXCursor_UnexposedExpr`, `CXCursor_ParenExpr` and `CXCursor_CStyleCastExpr` */
const transparentExpressions = [100, 111, 117];

/** The number or the text that a variable starts with. An integer comes as a bigint. */
export function initialValue(clang: Clang, variable: Cursor): number | bigint | string | undefined {
  const { kind } = clang.api.clang_getCanonicalType(clang.api.clang_getCursorType(variable));
  return kind === typeKinds.fixedArray || kind === typeKinds.pointer
    ? literalIn(clang, variable)
    : numberIn(clang, variable);
}

function constantIn(clang: Clang, variable: Cursor, asAddress: Cursor | undefined): ConstantValue | undefined {
  const value = initialValue(clang, variable);
  if (value !== undefined) return typeof value === "bigint" ? narrowed(value) : value;
  // Such as `((HANDLE)-1)`, which is given as `c.address` would read it.
  const { kind } = clang.api.clang_getCanonicalType(clang.api.clang_getCursorType(variable));
  const address = kind === typeKinds.pointer && asAddress ? numberIn(clang, asAddress) : undefined;
  return address === 0n ? null : address;
}

export interface Answer {
  /** Undefined if it is no constant. */
  readonly value: ConstantValue | undefined;
  /** Undefined for a type that macros cannot compute with. */
  readonly type: Arithmetic | "void *" | undefined;
}

function typeIn({ clang: { api }, target }: Session, variable: Cursor): Answer["type"] {
  const type = api.clang_getCanonicalType(api.clang_getCursorType(variable));
  if (type.kind === typeKinds.pointer) return "void *";
  const base =
    type.kind === typeKinds.enum ? api.clang_getEnumDeclIntegerType(api.clang_getTypeDeclaration(type)) : type;
  const scalar = scalarOfKind(api.clang_getCanonicalType(base).kind);
  const stored = scalar && scalarOf(scalar, target);
  return stored && arithmeticOf(stored);
}

/** Evaluates expressions after the header and the `prelude`, all in one parse. One with an error gives undefined. */
export function evaluate(
  session: Session,
  expressions: readonly string[],
  prelude: readonly string[] = [],
): (Answer | undefined)[] {
  if (expressions.length === 0) return [];
  const { clang } = session;
  // With no parentheses around it, a list such as `1, 2` is an error and not 2.
  const lines = expressions.flatMap((expression, index) => [
    `__typeof__(${expression}) offsetof_${3 * index} = ${expression};`,
    `__UINTPTR_TYPE__ offsetof_${3 * index + 1} = (__UINTPTR_TYPE__)(${expression});`,
    `int offsetof_${3 * index + 2};`,
  ]);
  const answers = session.extend([...prelude, ...lines], ({ cursors }, failed) => {
    const variables = new Map(
      cursors.filter(({ kind }) => kind === cursorKinds.variable).map((it) => [clang.nameOf(it), it]),
    );
    const at = (line: number): Cursor | undefined =>
      failed.has(prelude.length + line) ? undefined : variables.get(`offsetof_${line}`);
    // A plain line that is lost shows that the expression before it has thrown the parser off.
    const lost = expressions.findIndex((_, index) => !at(3 * index + 2));
    return expressions.slice(0, lost < 0 ? undefined : lost).map((_, index) => {
      const variable = at(3 * index);
      return variable && { value: constantIn(clang, variable, at(3 * index + 1)), type: typeIn(session, variable) };
    });
  });
  if (answers.length === expressions.length) return answers;
  return [...answers, undefined, ...evaluate(session, expressions.slice(answers.length + 1), prelude)];
}
