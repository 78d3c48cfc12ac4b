// The text of a module. Users keep these, so it uses nothing but the public API.
import type { ImportConfig } from "@offsetof/ffi-core/public/import-config";
import type { Target, Type } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { clangDifference } from "@offsetof/toolchain/clang-differences";
import type { ErrorCheck, Skipped } from "../model/bindings.ts";
import { isLeaf } from "../model/order.ts";
import type { Selected } from "../select.ts";
import { definition, reference, type Style } from "./expression.ts";
import { macroText } from "./macros.ts";
import type { Names, Naming, Owner } from "./names.ts";
import { openingText } from "./opening.ts";
import { functionTable, type TableStyle, variableTable } from "./tables.ts";
import { commentLine, dataLiteral, docComment, key, literal } from "./text.ts";

export interface ModuleOptions {
  readonly target: Target;
  readonly typescript: boolean;
  readonly rules: Pick<ImportConfig, "library"> | undefined;
}

function exportText({ exported, local }: Names, comment: string, value: string, valueType = false): string {
  const keyword = exported === local ? "export " : "";
  return [
    `${docComment(comment)}${keyword}const ${local} = ${value};\n`,
    valueType ? `${keyword}type ${local} = c.Infer<typeof ${local}>;\n` : "",
    keyword ? "" : `export { ${local} as ${exported} };\n`,
  ].join("");
}

function typeText(type: Type, bindings: Selected, names: Names, style: Style, target: Target): string {
  const isRecord = "members" in storageOf(type, target);
  const rule = isRecord && clangDifference(type, target);
  const warning = rule ? `// clang is no judge of this shape (${rule}): check it with "offsetof verify".\n` : "";
  const comment = bindings.names.get(type)?.comment ?? "";
  return warning + exportText(names, comment, definition(type, style), style.typescript && isRecord);
}

function plainTables({ functions, inlines, types }: Selected, style: TableStyle): string[] {
  const table = functionTable(functions, style);
  const head = "/** For `dlopen`. A symbol is looked up when it is first used. */\nexport const functions =";
  const reason = "// Inside a function, tsc need not look back over every type above for each name.";
  const isLarge = style.typescript && types.length >= 1000;
  const inlinesHead = "/** For `dlopen`, with the library that is built from the shim. */\nexport const";
  return [
    isLarge
      ? `${head} signatures();\n\n${reason}\nfunction signatures() { return ${table}; }\n`
      : `${head} ${table};\n`,
    inlines ? `${inlinesHead} ${style.helper("inlines")} = ${functionTable(inlines, style)};\n` : "",
  ];
}

function pointeesText(names: readonly string[], { typescript, lateName }: Style): string {
  const reason = "// Typed pointers name their targets through these, since types may point to each other.\n";
  const lines = names.map(
    (name) => `function ${lateName(name)}()${typescript ? `: typeof ${name}` : ""} { return ${name}; }\n`,
  );
  return names.length > 0 ? reason + lines.join("") : "";
}

/** A skipped declaration in a line. */
export const skippedLine = ({ kind, name, reason }: Skipped): string => `${kind} ${name}: ${reason}`;

export function moduleText(bindings: Selected, naming: Naming, { target, typescript, rules }: ModuleOptions): string {
  const { constants, types, variables, macros, initializers, skipped, members } = bindings;
  const namesOf = (owner: Owner): Names => naming.names.get(owner) as Names;
  const used = new Set<string>();
  const helper = (name: string): string => naming.helper(used.add(name) && name);
  const localName = (type: Type): string | undefined => naming.names.get(type)?.local;
  const pointees = new Set<string>();
  const lateName = (name: string): string => helper(`to$${pointees.add(name) && name}`);
  const early: Style = { typescript, members, helper, lateName, localName, isReady: isLeaf };
  const checks = new Map<string, string>();
  const checkName = (check: ErrorCheck): string => {
    const key = JSON.stringify(check);
    return checks.get(key) ?? (checks.set(key, helper(`check${checks.size + 1}`)).get(key) as string);
  };
  const late: TableStyle = { ...early, isReady: () => true, checkName };

  const typeTable = initializers.map((it) => `  ${key(namesOf(it).exported)}: ${reference(it.type, late, "  ")},\n`);
  const body = [
    ...types.map((type) => typeText(type, bindings, namesOf(type), early, target)),
    ...(rules ? openingText(bindings, rules.library, late) : plainTables(bindings, late)),
    `/** For the \`variables\` option of \`dlopen\`. */\nexport const ${helper("variables")} = ${variableTable(variables, late)};\n`,
    initializers.length > 0
      ? `/** For \`verify\`: what each initialiser is for. */\nexport const ${helper("initializers")} = {\n${typeTable.join("")}};\n`
      : "",
    // These come last, since tsc looks back over all earlier declarations for each name that is used.
    macros.map((it) => exportText(namesOf(it), it.comment, macroText(it, typescript))).join(""),
    initializers.map((it) => exportText(namesOf(it), it.comment, dataLiteral(it.value))).join(""),
    constants.map((it) => exportText(namesOf(it), it.comment, literal(it.value))).join(""),
  ];
  const hasTypes = [types, bindings.functions, bindings.inlines ?? [], variables, macros].some((all) => all.length > 0);
  return [
    `// Written by "offsetof import" for ${target.name}. Check it on other targets with "offsetof verify".\n`,
    (used.has("offsetof") ? `import * as ${helper("offsetof")} from "offsetof";\n` : "") +
      (hasTypes ? 'import { c } from "offsetof";\n' : ""),
    used.has("text") ? `/** \`const char *\` */\nconst ${helper("text")} = c.text("utf8", { bytes: true });\n` : "",
    pointeesText([...pointees], early),
    ...body,
    skipped.length > 0 ? `// Skipped:\n${skipped.map((it) => `// - ${commentLine(skippedLine(it))}\n`).join("")}` : "",
  ]
    .filter(Boolean)
    .join("\n");
}
