// Pointers that are never followed: addresses, handles and functions.
import { isStorable } from "@offsetof/layout-core/codec/generate/numbers";
import { kindsOfForms, LoanKind } from "../../memory/loan.ts";
import { handleKindsOf, leastBehind } from "../../pointers/addresses.ts";
import { formsBehind } from "../../pointers/element-forms.ts";
import type { Linker } from "../../pointers/linker.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import { prepared } from "../../signatures/prepared.ts";
import { emitLoan, type LoanTest } from "../generate/emit-loan.ts";
import type { Kind } from "./kind.ts";
import { sendByCodec } from "./value.ts";

function loanTestFor({ to }: Parameter<"reference">, linker: Linker): LoanTest | undefined {
  try {
    if (to.kind === "handle") return { kinds: LoanKind.handle, name: to.name };
    if (to.kind === "fn") return { kinds: LoanKind.callback, name: prepared(to, linker).outline };
    if (!to.to) return { kinds: LoanKind.any };
    const forms = kindsOfForms(formsBehind(to.to(), linker.target));
    const kinds = LoanKind.block | LoanKind.handle | LoanKind.callback | forms;
    return { kinds, least: `${leastBehind(to, linker.target)}`, handleKinds: handleKindsOf(to, linker.target) };
  } catch {
    // What it points to is refused, and its codec says so if it is given one.
    return undefined;
  }
}

const address = { kind: "number", accessor: "BigUint64", littleEndian: true, value: "bigint" } as const;

export const referenceKind: Kind<Parameter<"reference">> = {
  send: sendByCodec,

  emit(context, parameter) {
    const name = context.nameOf(parameter);
    const pointer = context.pointer(parameter, "u64");
    const lent = emitLoan(context, parameter, pointer, loanTestFor(parameter, context.signature.linker));
    if (parameter.to.kind === "handle") return { ...pointer.code, ...lent };
    const isAddress = `typeof ${name} === "bigint" && ${isStorable(address, name)}`;
    return { ...pointer.code, ...lent, before: `if (${isAddress}) { ${pointer.toBigInt(name)} } else ${lent.before}` };
  },
};
