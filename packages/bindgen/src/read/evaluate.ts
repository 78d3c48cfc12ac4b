// The values of constants, as clang computes them.
import type { Cursor } from "../clang/api.ts";
import { cursorKinds, typeKinds } from "../clang/kinds.ts";
import type { Clang } from "../clang/library.ts";
import type { ConstantValue } from "../model.ts";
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

/** Evaluates expressions after the header, all in one parse. One that is no constant gives undefined. */
export function evaluate(session: Session, expressions: readonly string[]): (ConstantValue | undefined)[] {
  if (expressions.length === 0) return [];
  const { clang } = session;
  // With no parentheses around it, a list such as `1, 2` is an error and not 2.
  const lines = expressions.flatMap((expression, index) => [
    `__typeof__(${expression}) offsetof_${3 * index} = ${expression};`,
    `__UINTPTR_TYPE__ offsetof_${3 * index + 1} = (__UINTPTR_TYPE__)(${expression});`,
    `int offsetof_${3 * index + 2};`,
  ]);
  const values = session.extend(lines, ({ cursors }, failed) => {
    const variables = new Map(
      cursors.filter(({ kind }) => kind === cursorKinds.variable).map((it) => [clang.nameOf(it), it]),
    );
    const at = (line: number): Cursor | undefined => (failed.has(line) ? undefined : variables.get(`offsetof_${line}`));
    // A plain line that is lost shows that the expression before it has thrown the parser off.
    const lost = expressions.findIndex((_, index) => !at(3 * index + 2));
    return expressions.slice(0, lost < 0 ? undefined : lost).map((_, index) => {
      const variable = at(3 * index);
      return variable && constantIn(clang, variable, at(3 * index + 1));
    });
  });
  if (values.length === expressions.length) return values;
  return [...values, undefined, ...evaluate(session, expressions.slice(values.length + 1))];
}
