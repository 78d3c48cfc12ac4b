// A function pointer, with the names of its parameters and the options of its calls.
import type { FunctionType, Type } from "@offsetof/layout-core/types/model";
import type { Calling } from "../model/bindings.ts";
import type { Style } from "./expression.ts";
import { labelsText } from "./names.ts";
import { commentLine, key } from "./text.ts";

const memberOf = (name: string): string => name.replace(/.*\./, "");

/** `reference` spells a part. */
export function functionPointerText(
  { args, returns, variadic, calling }: FunctionType & { readonly calling?: Calling },
  style: Style,
  reference: (type: Type, style: Style) => string,
): string {
  const { names = [], check, async, isInTable, siblings = [] } = calling ?? {};
  const table = siblings.length > 0 ? style.helper("table") : undefined;
  const inner: Style = {
    ...style,
    allocatorText: (name) => (name.includes(".") ? `{ free: ${table}.${memberOf(name)} }` : undefined),
  };
  // The names are left out where targets are compared.
  const isNamed = style.members.size > 0 && names.some(Boolean);
  const comment = (name = ""): string => (isNamed && name && !style.typescript ? `/* ${commentLine(name)} */ ` : "");
  const list = `[${args.map((it, index) => comment(names[index]) + reference(it, inner)).join(", ")}]`;
  const fields = [
    `args: ${isNamed && style.typescript ? `${style.helper("labelled")}<${labelsText(names)}>()(${list})` : list}`,
    ...(variadic ? ["variadic: []"] : []),
    `returns: ${reference(returns, inner)}`,
    ...(check?.message === "errno" ? ["errno: true"] : []),
    ...(check ? [`check: ${style.checkText(check, table)}`] : []),
    ...(async ? ["async: true"] : []),
  ];
  const member = (text: string): string =>
    isInTable && style.typescript ? `${style.helper("present")}(${text})` : text;
  if (!table) return member(`c.fn({ ${fields.join(", ")} })`);
  const entries = siblings.map(
    (it) =>
      `${key(memberOf(it.name))}: { args: [${it.args.map((arg) => reference(arg, style)).join(", ")}], returns: ${reference(it.returns, style)} }`,
  );
  return member(`c.fn({ ${entries.join(", ")} }, (${table}) => ({ ${fields.join(", ")} }))`);
}
