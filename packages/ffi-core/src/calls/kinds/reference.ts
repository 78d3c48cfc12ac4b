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
import type { CallContext, PointerCode } from "../generate/context.ts";
import { emitCopy } from "../generate/emit-copy.ts";
import type { LoanTest } from "../generate/emit-loan.ts";
import { emitWays, type Way } from "../generate/emit-ways.ts";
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
    // The pointee's type is invalid here. The codec reports that if a value is ever passed.
    return undefined;
  }
}

const address = { kind: "number", accessor: "BigUint64", littleEndian: true, value: "bigint" } as const;

const isConst = ({ to }: Parameter<"reference">): boolean => to.kind === "address" && to.isConst === true;

/** Copies a plain record for a const pointer, as `c.ptr` does. A view passes in place. */
function copyWay(context: CallContext, parameter: Parameter<"reference">, pointer: PointerCode): Way | undefined {
  const pointee = isConst(parameter) ? recordBehind(parameter.to as AddressType, context.signature.linker) : undefined;
  const copy = pointee && emitCopy(context, parameter, pointee, pointer);
  const isNoView = `${context.source.constant(recordCellOf, "cellOf")}(${context.nameOf(parameter)}) === undefined`;
  return copy && { ...copy, test: `${copy.test} && ${isNoView}` };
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
  word: () => "u64",
  scalar: ({ to }) => (to.kind === "address" ? { ...address, value: "address" } : undefined),
  inCallback: () => ({}),

  emit(context, parameter) {
    const name = context.nameOf(parameter);
    const pointer = context.pointer(parameter, "u64");
    const raw = { test: `typeof ${name} === "bigint" && ${isStorable(address, name)}`, pass: pointer.toBigInt(name) };
    const ways = parameter.to.kind === "handle" ? [] : [raw, copyWay(context, parameter, pointer)];
    const code = emitWays(context, parameter, pointer, ways, loanTestFor(parameter, context.signature.linker));
    // What is copied for a const pointer may have getters.
    return isConst(parameter) ? { ...code, runsUserCode: true } : code;
  },
};
