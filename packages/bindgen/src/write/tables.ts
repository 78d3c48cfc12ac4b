// The tables for `dlopen`: functions, inline functions and variables.
import type { ErrorCheck, ImportedFunction, ImportedVariable } from "../model/bindings.ts";
import { prototypeFields, reference, type Style } from "./expression.ts";
import { commentLine, docComment, key, literal } from "./text.ts";

export interface TableStyle extends Style {
  checkName(check: ErrorCheck): string;
}

function functionText(entry: ImportedFunction, style: TableStyle): string {
  const { name, symbol, parameters, variadic, result, comment, macro, check } = entry;
  const args = parameters.map(
    (it) => `${it.name && `/* ${commentLine(it.name)} */ `}${reference(it.type, style, "    ")}`,
  );
  const fields = [
    ...(symbol === undefined ? [] : [`symbol: ${literal(symbol)}`]),
    ...prototypeFields(
      args.join().length > 100 ? [`\n      ${args.join(",\n      ")},\n    `] : args,
      variadic,
      result.type,
      style,
      "    ",
    ),
    ...(check?.message === "errno" ? ["errno: true"] : []),
    ...(check ? [`check: ${style.checkName(check)}`] : []),
    ...(entry.async ? ["async: true"] : []),
    macro === undefined ? "lazy: true" : `macro: ${literal(macro)}`,
  ];
  const line = `  ${key(name)}: { ${fields.join(", ")} },\n`;
  return (
    docComment(comment, "  ") +
    (line.length <= 120 ? line : `  ${key(name)}: {\n    ${fields.join(",\n    ")},\n  },\n`)
  );
}

function variableText({ name, symbol, type, readonly, comment }: ImportedVariable, style: Style): string {
  const text = reference(type, style, "  ");
  const options = [
    ...(symbol === undefined ? [] : [`symbol: ${literal(symbol)}`]),
    ...(readonly ? ["readonly: true"] : []),
  ];
  return `${docComment(comment, "  ")}  ${key(name)}: ${options.length > 0 ? `{ type: ${text}, ${options.join(", ")} }` : text},\n`;
}

const tableOf = (entries: readonly string[], { typescript }: Style): string =>
  `{${entries.length > 0 ? "\n" : ""}${entries.join("")}}${typescript ? " as const" : ""}`;

export const functionTable = (entries: readonly ImportedFunction[], style: TableStyle): string =>
  tableOf(
    entries.map((it) => functionText(it, style)),
    style,
  );

export const variableTable = (entries: readonly ImportedVariable[], style: Style): string =>
  tableOf(
    entries.map((it) => variableText(it, style)),
    style,
  );
