// The text of a module. Users keep these, so it uses nothing but the public `c`.
import type { Target, Type } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { clangDifference } from "@offsetof/toolchain/clang-differences";
import type { Bindings, Constant, ImportedFunction, Skipped } from "../model.ts";
import { isLeaf } from "../read/order.ts";
import { definition, prototypeFields, reference, type Style } from "./expression.ts";
import type { Names } from "./names.ts";
import { commentLine, docComment, key, literal } from "./text.ts";

function exportText({ exported, local }: Names, comment: string, value: string, valueType = false): string {
  const keyword = exported === local ? "export " : "";
  return [
    `${docComment(comment)}${keyword}const ${local} = ${value};\n`,
    valueType ? `${keyword}type ${local} = c.Infer<typeof ${local}>;\n` : "",
    keyword ? "" : `export { ${local} as ${exported} };\n`,
  ].join("");
}

function functionText(
  { name, symbol, parameters, variadic, returns, comment }: ImportedFunction,
  style: Style,
): string {
  const args = parameters.map(
    (it) => `${it.name && `/* ${commentLine(it.name)} */ `}${reference(it.type, style, "    ")}`,
  );
  const fields = [
    ...(symbol === undefined ? [] : [`symbol: ${literal(symbol)}`]),
    ...prototypeFields(
      args.join().length > 100 ? [`\n      ${args.join(",\n      ")},\n    `] : args,
      variadic,
      returns,
      style,
      "    ",
    ),
    "lazy: true",
  ];
  const line = `  ${key(name)}: { ${fields.join(", ")} },\n`;
  return (
    docComment(comment, "  ") +
    (line.length <= 120 ? line : `  ${key(name)}: {\n    ${fields.join(",\n    ")},\n  },\n`)
  );
}

function tableText(entries: string, typescript: boolean, typeCount: number): string {
  const table = `{${entries && "\n"}${entries}}${typescript ? " as const" : ""}`;
  const head = "/** For `dlopen`. A symbol is looked up when it is first used. */\nexport const functions =";
  if (!typescript || typeCount < 1000) return `${head} ${table};\n`;
  const reason = "// Inside a function, tsc need not look back over every type above for each name.";
  return `${head} signatures();\n\n${reason}\nfunction signatures() { return ${table}; }\n`;
}

/** A skipped declaration in a line. */
export const skippedLine = ({ kind, name, reason }: Skipped): string => `${kind} ${name}: ${reason}`;

export function moduleText(
  bindings: Bindings,
  names: ReadonlyMap<Constant | Type, Names>,
  target: Target,
  typescript: boolean,
): string {
  const { constants, types, functions, skipped, memberComments } = bindings;
  const style: Style = { typescript, memberComments, localName: (type) => names.get(type)?.local, isReady: isLeaf };
  const typeTexts = types.map((type) => {
    const isRecord = "members" in storageOf(type, target);
    const rule = isRecord && clangDifference(type, target);
    const warning = rule ? `// clang is no judge of this shape (${rule}): check it with "offsetof verify".\n` : "";
    const comment = bindings.names.get(type)?.comment ?? "";
    return warning + exportText(names.get(type) as Names, comment, definition(type, style), typescript && isRecord);
  });
  const entries = functions.map((it) => functionText(it, { ...style, isReady: () => true })).join("");
  return [
    `// Written by "offsetof import" for ${target.name}. Check it on other targets with "offsetof verify".\n`,
    types.length + functions.length > 0 ? 'import { c } from "offsetof";\n' : "",
    ...typeTexts,
    tableText(entries, typescript, types.length),
    // They come last, since tsc looks back over all earlier declarations for each name that is used.
    constants.map((it) => exportText(names.get(it) as Names, it.comment, literal(it.value))).join(""),
    skipped.length > 0 ? `// Skipped:\n${skipped.map((it) => `// - ${commentLine(skippedLine(it))}\n`).join("")}` : "",
  ]
    .filter(Boolean)
    .join("\n");
}
