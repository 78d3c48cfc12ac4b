// The functions and variables of a module, and their tables.

import type { ImportedFunction, ImportedVariable } from "../model/bindings.ts";
import { win32NameOf } from "../model/win32.ts";
import { prototypeFields, reference, type Style } from "./expression.ts";
import { labelsText } from "./names.ts";
import { commentLine, docComment, key, literal, wrapped } from "./text.ts";

function objectText(fields: readonly string[], indent: string): string {
  const line = `{ ${fields.join(", ")} }`;
  return line.length <= 60 ? line : `{\n${fields.map((it) => `${indent}  ${it},\n`).join("")}${indent}}`;
}

/** `more` are further fields. A `bare` signature has no names of parameters. */
export function signatureText(
  entry: ImportedFunction,
  more: readonly string[],
  style: Style,
  indent: string,
  bare: boolean,
): string {
  const { symbol, parameters, variadic, result, macro, check, library } = entry;
  const inner = `${indent}  `;
  const args = parameters.map(
    ({ name, type }) => `${name && !bare ? `/* ${commentLine(name)} */ ` : ""}${reference(type, style, inner)}`,
  );
  const list = args.join().length > 100 ? [`\n${args.map((it) => `${inner}  ${it},\n`).join("")}${inner}`] : args;
  const fields = [
    ...(library === undefined ? [] : [`library: ${literal(library)}`]),
    ...(symbol === undefined ? [] : [`symbol: ${literal(symbol)}`]),
    ...prototypeFields(list, variadic, result.type, style, inner),
    ...(check?.message === "errno" ? ["errno: true"] : entry.win32Error ? ["win32Error: true"] : []),
    ...(check ? [`check: ${style.checkText(check)}`] : []),
    ...(!check && macro === undefined && win32NameOf(result.type) === "HRESULT"
      ? [`check: ${style.helper("win32")}.checkHResult`]
      : []),
    ...(entry.async ? ["async: true"] : []),
    ...(macro === undefined ? [] : [`macro: ${literal(macro)}`]),
  ];
  return objectText([...fields, ...more], indent);
}

export function variableText(
  { symbol, type, readonly }: ImportedVariable,
  more: readonly string[],
  style: Style,
  indent: string,
): string {
  const fields = [
    `type: ${reference(type, style, `${indent}  `)}`,
    ...(symbol === undefined ? [] : [`symbol: ${literal(symbol)}`]),
    `readonly: ${readonly}`,
  ];
  return objectText([...fields, ...more], indent);
}

/** A function's name, with a type that carries the names of its parameters. */
export function namedText({ name, parameters }: ImportedFunction, { typescript, helper }: Style): string {
  if (!typescript || parameters.every((it) => it.name === "")) return literal(name);
  return `${literal(name)} as ${helper("Named")}<${labelsText(parameters.map((it) => it.name))}>`;
}

export interface Row {
  readonly name: string;
  readonly local: string;
  /** The comment, unless the entry is an export that has it. */
  readonly comment: string;
}

/**
 * A table. Its type is spelt out, since tsc refuses to infer a large one for a `.d.ts`. That stands in a function,
 * where tsc does not look back over the module for each name.
 */
export function tableText(name: string, rows: readonly Row[], { typescript, helper }: Style): string {
  const members = rows.map(
    ({ name, local, comment }) => `${docComment(comment, "  ")}  ${key(name)}: typeof ${local};\n`,
  );
  const made = `${helper("library")}.table(${wrapped(rows.map(({ local }) => local))})`;
  if (!typescript) return `export const ${name} = /* @__PURE__ */ ${made};\n`;
  const [maker, type] = [helper(`${name}Table`), `{${rows.length > 0 ? "\n" : ""}${members.join("")}}`];
  return [
    `export const ${name}: ReturnType<typeof ${maker}> = /* @__PURE__ */ ${maker}();\n`,
    `function ${maker}(): ${helper("offsetof")}.ImportedTable<${type}> {\n  return ${made.replaceAll("\n", "\n  ")};\n}\n`,
  ].join("");
}
