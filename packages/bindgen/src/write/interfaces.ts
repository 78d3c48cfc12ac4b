// A COM or C++ interface as the expression that makes it.
import type { Description, RecordType, Type } from "@offsetof/layout-core/types/model";
import { type InterfaceType, win32NameOf } from "../model/win32.ts";
import { literal } from "./text.ts";

interface Spelling {
  readonly typescript: boolean;
  helper(name: string): string;
  part(type: Type): string;
  hoist?: ((name: string, table: string) => string) | undefined;
}

/** Each method is in a function, so that it can name any type of the module. One that was not imported only keeps its slot. */
export function interfaceText(
  { name, iid, base, to }: InterfaceType,
  { typescript, helper, part, hoist }: Spelling,
  indent: string,
): string {
  const methods = (to() as RecordType).members.map(({ name: key, type }) => {
    const method = type as Description;
    if (method.kind !== "fn") return `${indent}  ${key}: null,\n`;
    const hasStatus = win32NameOf(method.returns) === "HRESULT";
    const fields = [
      `args: [${method.args.map(part).join(", ")}]`,
      ...(hasStatus && iid ? [] : [`returns: ${part(method.returns)}`]),
      ...(hasStatus && !iid ? [`check: ${helper("win32")}.checkHResult`] : []),
    ];
    return `${indent}  ${key}: () => ({ ${fields.join(", ")} })${typescript ? " as const" : ""},\n`;
  });
  const inline = methods.length > 0 ? `{\n${methods.join("")}${indent}}` : "{}";
  const table = hoist && methods.length > 0 ? hoist(name, inline) : inline;
  if (iid && base) return `${helper("win32")}.comInterface(${literal(name)}, ${literal(iid)}, ${part(base)}, ${table})`;
  return `${helper("offsetof")}.vtable(${literal(name)}, ${table}, { ${base ? `base: ${part(base)}` : 'abi: "c++"'} })`;
}
