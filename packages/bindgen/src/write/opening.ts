// What a module has for its rules. They call the library's own functions, so each `open` makes its own table.
import type { ImportConfig } from "@offsetof/ffi-core/public/import-config";
import { c } from "@offsetof/layout-core";
import type { Bindings, ErrorCheck, ImportedFunction } from "../model/bindings.ts";
import type { Style } from "./expression.ts";
import { functionTable, type TableStyle, variableTable } from "./tables.ts";
import { dataLiteral, literal } from "./text.ts";

/** `«…»` marks what only TypeScript has, and `$name` one of the module's own names. */
function filled(template: string, { typescript, helper }: Style): string {
  return template.replace(/«(.*?)»/gs, typescript ? "$1" : "").replace(/\$(\w+)/g, (_, name: string) => helper(name));
}

function failsWhen({ when, allowed }: ErrorCheck): string {
  const tests = { negative: "code < 0", nonzero: "code !== 0", zero: "!status", null: "status === null" };
  return [tests[when], ...allowed.map((status) => `code !== ${status}`)].join(" && ");
}

/** The lines that set `text` to the library's words for a failure. */
function wordingLines({ message, handleAt }: ErrorCheck, own: string): string[] {
  if (typeof message !== "object") return [];
  const callee = `${own}()[${literal(message.callee)}]`;
  if (message.takes === "buffer")
    return ['const buffer = { value: "" };', `${callee}(code, buffer, 1024);`, "const text = buffer.value;"];
  const member = message.member === undefined ? "" : `?.[${literal(message.member)}]`;
  if (message.takes === "handle")
    return [`const text = args[${handleAt}] ? ${callee}(args[${handleAt}])${member} : "";`];
  return [`const text = ${callee}(${message.takes === "status" ? "code" : ""})${member};`];
}

function checkText(check: ErrorCheck, style: TableStyle): string {
  const hasCode = check.when === "negative" || check.when === "nonzero";
  const isErrno = check.message === "errno";
  const wording = wordingLines(check, style.helper("own"));
  const outcome = isErrno ? ` with errno \${call.error}` : hasCode ? ` with \${code}` : "";
  const words = wording.length > 0 ? `\${text ? ": " + text.trimEnd() : ""}` : "";
  const lines = [
    ...(hasCode ? ["const code = Number(status);"] : []),
    `if (!(${failsWhen(check)})) return;`,
    ...wording,
    `const error = new Error(\`\${call.name} failed${outcome}${words}\`);`,
    `throw Object.assign(error, { code${isErrno ? ": call.error" : hasCode ? "" : ": status"} });`,
  ];
  const args = check.handleAt === undefined ? "" : `, args«: { ${check.handleAt}: bigint | $offsetof.Handle | null }»`;
  const head = filled(`(status«: unknown», call«: $offsetof.CheckedCall»${args})«: void»`, style);
  return `  const ${style.checkName(check)} = ${head} => {\n${lines.map((line) => `    ${line}\n`).join("")}  };\n`;
}

const hasAllocator = (table: string, style: Style): boolean => table.includes(`, ${style.helper("freedBy")}("`);

/** A function that makes a table, given the way to the library's own functions. */
function makerText(
  name: string,
  entries: readonly ImportedFunction[],
  releasers: readonly string[],
  style: TableStyle,
): string {
  const table = functionTable(entries, style);
  const checks = [
    ...new Map(entries.flatMap(({ check }) => (check ? [[style.checkName(check), check]] : []))).values(),
  ];
  const frees = hasAllocator(table, style);
  const usesOwn = frees || checks.some(({ message }) => typeof message === "object");
  const names = style.typescript ? `: ${releasers.map(literal).join(" | ")}` : "";
  return [
    filled(`function $${name}(${usesOwn ? "$own" : "_own"}«: () => $Own») {\n`, style),
    frees ? filled("  const $freedBy = (name", style) + names : "",
    frees ? filled(") => ({ free: (address«: bigint») => $own()[name](address) });\n", style) : "",
    ...checks.map((check) => checkText(check, style)),
    `  return ${table.replaceAll(/\n(?=.)/g, "\n  ")};\n}\n`,
  ].join("");
}

const opener = `/** Loads the library, with the rules in force. */
export function $open(path«: Parameters<typeof $offsetof.dlopen>[0]»@library, options«: $offsetof.LibraryOptions» = {})«: $offsetof.Library<typeof functions, typeof $variables>» {
  const own = $openOwn(path, options);
  const library = $offsetof.dlopen(path, $makeFunctions(own.functions), { ...options, variables: $variables });
  return $closingBoth(library, own);
}
`;

const inlinesOpener = `/** Loads the shim that was built for the inline functions. \`path\` is the library, as for \`$open\`. */
export function $openInlines(shim«: Parameters<typeof $offsetof.dlopen>[0]», path«: typeof shim»@library)«: $offsetof.Library<typeof $inlines>» {
  const own = $openOwn(path, {});
  return $closingBoth($offsetof.dlopen(shim, $makeInlines(own.functions)), own);
}
`;

const support = `«type $Own = $offsetof.Library<typeof $ownFunctions>["symbols"]@ownVariablesType;

»function $openOwn(path«: Parameters<typeof $offsetof.dlopen>[0]», options«: $offsetof.LibraryOptions») {
  const { symbols, @ownVariablesNameclose } = $offsetof.dlopen(path, $ownFunctions, @ownOptions);
  return { functions: ()«: $Own» => @ownValue, close };
}

function $closingBoth«<Opened extends { close(): void }>»(library«: Opened», own«: { close(): void }»)«: Opened» {
  const closeLibrary = library.close.bind(library);
  const close = () => {
    closeLibrary();
    own.close();
  };
  return Object.assign(library, { close, [Symbol.dispose]: close });
}

function $unopened()«: never» {
  throw new Error("a rule needs the library's own functions: load it with this module's $open(), and not with dlopen");
}
`;

/** A relative path starts at the module, so that it holds from any working folder. */
function libraryText(library: NonNullable<ImportConfig["library"]>): string {
  if (Array.isArray(library)) return `[${library.map(libraryText).join(", ")}]`;
  if (typeof library !== "string" || !library.startsWith("./")) return dataLiteral(library);
  return `new URL(${literal(library.replace(/[%#?\s]/g, encodeURIComponent))}, import.meta.url)`;
}

/** `functions`, `inlines`, and the functions that load the library with them. */
export function openingText(
  { functions, inlines, ownFunctions: own }: Bindings,
  library: ImportConfig["library"],
  style: TableStyle,
): string[] {
  const ownFunctions = [...own.values()];
  const pointers = ownFunctions.filter(({ isVariable }) => isVariable);
  const worders = new Set(
    [...functions, ...(inlines ?? [])].map(({ check }) => typeof check?.message === "object" && check.message.callee),
  );
  const releasers = ownFunctions.filter(({ name, parameters }) => !worders.has(name) && parameters.length === 1);
  const names = releasers.map(({ name }) => name);
  const asVariables = pointers.map(({ parameters, result, ...rest }) => ({
    ...rest,
    type: c.fn({ args: parameters.map(({ type }) => type), returns: result.type }),
    readonly: true,
  }));
  const has = pointers.length > 0;
  const values: Record<string, string> = {
    library: library === undefined ? "" : ` = ${libraryText(library)}`,
    ownVariablesType: has
      ? ` & Record<${pointers.map(({ name }) => literal(name)).join(" | ")}, (address: bigint) => unknown>`
      : "",
    ownVariablesName: has ? "variables, " : "",
    ownOptions: has ? `{ ...options, variables: ${variableTable(asVariables, style)} }` : "options",
    ownValue: has ? filled("({ ...symbols, ...variables })« as unknown as $Own»", style) : "symbols",
  };
  const slot = RegExp(`@(${Object.keys(values).join("|")})`, "g");
  const text = (template: string): string =>
    filled(template, style).replace(slot, (_, name: string) => values[name] ?? "");
  const ownTable = functionTable(
    ownFunctions.filter(({ isVariable }) => !isVariable),
    style,
  );
  return [
    text(opener),
    inlines ? text(inlinesOpener) : "",
    text("/** For `verify`. Load the library with `$open`. */\nexport const functions = $makeFunctions($unopened);\n"),
    inlines
      ? text(
          "/** For `verify`. Load the shim with `$openInlines`. */\nexport const $inlines = $makeInlines($unopened);\n",
        )
      : "",
    makerText("makeFunctions", functions, names, style),
    inlines ? makerText("makeInlines", inlines, names, style) : "",
    `// What the rules call: to close, to free, and to word an error.\nconst ${style.helper("ownFunctions")} = ${ownTable};\n`,
    text(support),
  ];
}
