// Pointers that are never followed: addresses, handles and functions.
import { isStorable } from "@offsetof/layout-core/codec/generate/numbers";
import type { AddressType } from "@offsetof/layout-core/types/model";
import { recordCellOf } from "@offsetof/layout-core/view/record-view";
import { kindsOfForms, LoanKind } from "../../memory/loan.ts";
import { handleKindsOf, leastBehind } from "../../pointers/addresses.ts";
import { blockKindsOf, formsBehind } from "../../pointers/element-forms.ts";
import type { Linker } from "../../pointers/linker.ts";
import { Pointee } from "../../pointers/pointee.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import { prepared } from "../../signatures/prepared.ts";
import { type CallContext, type PointerCode, spotAt } from "../generate/context.ts";
import { emitLoan, isCopiedInFrame, type LoanTest } from "../generate/emit-loan.ts";
import { emitTextMember } from "../generate/emit-text.ts";
import type { Kind } from "./kind.ts";
import { sendByCodec } from "./value.ts";

function loanTestFor({ to }: Parameter<"reference">, linker: Linker): LoanTest | undefined {
  try {
    if (to.kind === "handle") return { kinds: LoanKind.handle, name: to.name };
    if (to.kind === "fn")
      return { kinds: LoanKind.callback, name: prepared(to, linker).outline, lender: linker.lenderOf(to) };
    if (!to.to) return { kinds: LoanKind.any };
    const forms = kindsOfForms(formsBehind(to.to(), linker.target));
    const handleKinds = handleKindsOf(to, linker.target);
    const kinds =
      blockKindsOf(to.to(), linker.target) | LoanKind.handle | (handleKinds ? 0 : LoanKind.callback) | forms;
    return { kinds, least: `${leastBehind(to, linker.target)}`, handleKinds };
  } catch {
    // What it points to is refused, and its codec says so if it is given one.
    return undefined;
  }
}

const address = { kind: "number", accessor: "BigUint64", littleEndian: true, value: "bigint" } as const;

const isConst = ({ to }: Parameter<"reference">): boolean => to.kind === "address" && to.isConst === true;

/** `if (...) { ... } else `, which copies a plain record for a const pointer as `c.ptr` does. A view passes in place. */
function copyCode(context: CallContext, parameter: Parameter<"reference">, pointer: PointerCode): string | undefined {
  const pointee = isConst(parameter) ? recordBehind(parameter.to as AddressType, context.signature.linker) : undefined;
  if (!pointee || !isCopiedInFrame(pointee)) return undefined;
  const name = context.nameOf(parameter);
  const offset = context.reserve(pointee.codec.size);
  const spot = spotAt(offset, parameter.step);
  const { test, statements } = context.emit.usualWrite(pointee.codec, name, spot, { member: emitTextMember(context) });
  const isNoView = `${context.source.constant(recordCellOf, "cellOf")}(${name}) === undefined`;
  return `if (${name} !== null && ${test} && ${isNoView}) {\n${statements}\n${pointer.toOffset(offset)}\n} else `;
}

function recordBehind({ to }: AddressType, linker: Linker): Pointee | undefined {
  try {
    const pointee = to && new Pointee(to(), linker);
    return pointee?.holder === "record" ? pointee : undefined;
  } catch {
    // An opaque type has no value to copy, and its codec says so if it is given one.
    return undefined;
  }
}

export const referenceKind: Kind<Parameter<"reference">> = {
  send: sendByCodec,

  emit(context, parameter) {
    const name = context.nameOf(parameter);
    const pointer = context.pointer(parameter, "u64");
    const lent = emitLoan(context, parameter, pointer, loanTestFor(parameter, context.signature.linker));
    if (parameter.to.kind === "handle") return { ...pointer.code, ...lent };
    const isAddress = `typeof ${name} === "bigint" && ${isStorable(address, name)}`;
    const copy = copyCode(context, parameter, pointer);
    const before = `if (${isAddress}) { ${pointer.toBigInt(name)} } else ${copy ?? ""}${lent.before}`;
    // What is copied for a const pointer may have getters.
    return { ...pointer.code, ...lent, before, ...(isConst(parameter) && { runsUserCode: true }) };
  },
};
