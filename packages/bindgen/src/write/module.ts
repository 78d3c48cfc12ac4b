// The text of a module. Users keep these, so it uses nothing but the public API. Each declaration stands alone and is
// marked as pure, so that a bundler keeps only those that a program uses.

import { c, type Type } from "@offsetof/layout-core";
import { calleesOf, parseMacro } from "@offsetof/layout-core/macros/parse";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { clangDifference } from "@offsetof/toolchain/clang-differences";
import { type Declaration, type Merged, neededBy, type Value, type Variant } from "../merge.ts";
import type { ImportedFunction, ImportedVariable, Skipped } from "../model/bindings.ts";
import { isLeaf } from "../model/order.ts";
import { allFunctions, slotsOf } from "../model/places.ts";
import type { Selected } from "../select.ts";
import { namedText, signatureText, tableText, variableText } from "./entries.ts";
import { definition, reference, type Style } from "./expression.ts";
import { type LibrarySettings, libraryText, openersText } from "./library.ts";
import { macroText } from "./macros.ts";
import { differingUnderMsvc } from "./msvc.ts";
import type { Names, Naming } from "./names.ts";
import { commentLine, dataLiteral, docComment, key, literal } from "./text.ts";
import { type Render, Variants } from "./variants.ts";

export interface ModuleOptions extends LibrarySettings {
  readonly typescript: boolean;
}

const pure = "/* @__PURE__ */";

/** A skipped declaration in a line. */
export const skippedLine = ({ kind, name, reason }: Skipped): string => `${kind} ${name}: ${reason}`;

const commentOf = ({ variants }: Declaration<{ comment: string }>): string =>
  variants.find(({ item }) => item.comment)?.item.comment ?? "";

export class ModuleWriter {
  readonly variants: Variants;
  readonly #merged: Merged;
  readonly #naming: Naming;
  readonly #options: ModuleOptions;
  readonly #style: Style;
  readonly #declarations: ReadonlyMap<Type, Declaration<Type>>;
  /** The types that stand above the place that is being written. */
  readonly #written = new Set<Declaration | undefined>();
  /** The module's own names that it uses. */
  readonly #used = new Set<string>();
  readonly #pointees = new Set<string>();
  /** The name of each way to fail, by its text. */
  readonly #failures = new Map<string, string>();
  readonly #mingwOnly: ReadonlySet<Type>;

  constructor(merged: Merged, naming: Naming, options: ModuleOptions) {
    this.variants = new Variants(merged);
    this.#merged = merged;
    this.#naming = naming;
    this.#options = options;
    this.#declarations = new Map(merged.types.flatMap((it) => it.variants.map(({ item }) => [item, it])));
    const [mingw, msvc] = ["gnu", "msvc"].map((it) =>
      merged.all.find(({ target }) => target.name === `x86_64-windows-${it}`),
    );
    const typed = mingw && !msvc ? [...allFunctions(mingw).flatMap(slotsOf), ...mingw.variables] : [];
    this.#mingwOnly = differingUnderMsvc(typed.map(({ type }) => type));
    const helper = (name: string): string =>
      name === "freedBy" ? `${helper("library")}.freedBy` : naming.helper(this.#used.add(name) && name);
    this.#style = {
      ...{ typescript: options.typescript, members: new Map(), helper, isReady: () => true },
      localName: (type) => naming.names.get(this.#declarations.get(type) as Declaration)?.local,
      lateName: (name) => helper(`to$${this.#pointees.add(name) && name}`),
      checkText: (check, table) => {
        const text = dataLiteral(
          JSON.parse(
            JSON.stringify(check, (name, it) => (name === "handleNames" || it?.length === 0 ? undefined : it)),
          ),
        );
        if (!this.#failures.has(text)) this.#failures.set(text, helper(`failure${this.#failures.size + 1}`));
        return `${helper("library")}.check(${table ? `{ ...${this.#failures.get(text)}, table: ${table} }` : this.#failures.get(text)})`;
      },
    };
  }

  /** For each use of a constant, tsc looks back over all declarations up to its own. That takes minutes in a large module. */
  #quickened(declarations: string): string {
    const isLarge = this.#options.typescript && this.#merged.types.length + this.#merged.functions.length >= 2000;
    return isLarge ? declarations.replace(/^(export )?const /gm, "$1var ") : declarations;
  }

  #styleFor(of: Selected, bare: boolean): Style {
    return bare ? this.#style : { ...this.#style, members: of.members };
  }

  #namesOf(declaration: Declaration): Names {
    return this.#naming.names.get(declaration) as Names;
  }

  #constant(declaration: Declaration, comment: string, value: string, hasType = false, binding = "const"): string {
    const { exported, local } = this.#namesOf(declaration);
    const keyword = exported === local ? "export " : "";
    return [
      `${docComment(comment)}${keyword}${binding} ${local} = ${value};\n`,
      hasType ? `${keyword}type ${local} = c.Infer<typeof ${local}>;\n` : "",
      keyword || exported === undefined ? "" : `export { ${local} as ${exported} };\n`,
    ].join("");
  }

  /** An expression that a bundler may drop whole. */
  #made(expression: string): string {
    return `${pure} ${this.#style.helper("made")}(() => ${expression.startsWith("{") ? `(${expression})` : expression})`;
  }

  /** Interfaces refer to each other, so a declaration file can spell one only if its methods' type has a name. */
  #hoisted(name: string, table: string, statements: string[]): string {
    const stem = `${name.replace(/\W/g, "_")}$${statements.length || ""}`;
    const [maker, type] = [this.#style.helper(`${stem}methods`), this.#style.helper(`${stem}Methods`)];
    const made = `ReturnType<typeof ${maker}>`;
    statements.push(
      `function ${maker}() { return ${table}; }\ntype ${type} = { readonly [Name in keyof ${made}]: ${made}[Name] };\n`,
    );
    return `${maker}() as ${type}`;
  }

  #type(declaration: Declaration<Type>): string {
    const hoisted: string[] = [];
    const render: Render<Type> = ({ item, of }, indent, bare) => {
      // Where two targets need each other's order, the type that comes later is written out in place.
      const later = new Set<Type>([item]);
      for (const type of later)
        for (const part of neededBy(type, of)) if (!this.#written.has(this.#declarations.get(part))) later.add(part);
      later.delete(item);
      const localName = (type: Type): string | undefined => (later.has(type) ? undefined : this.#style.localName(type));
      const hoist = (name: string, table: string): string => this.#hoisted(name, table, hoisted);
      const style = { ...this.#styleFor(of, bare), isReady: isLeaf, localName };
      return definition(item, bare || !this.#options.typescript ? style : { ...style, hoist }, indent);
    };
    const text = this.variants.text(declaration, render, (table) => `c.perTarget(${table})`);
    this.#written.add(declaration);
    const records = declaration.variants.filter(({ item, of }) => "members" in storageOf(item, of.target));
    const rule = records.map(({ item, of }) => clangDifference(item, of.target)).find(Boolean);
    const warning = rule ? `// clang is no judge of this shape (${rule}): check it with "offsetof verify".\n` : "";
    const comment = declaration.variants.map(({ item, of }) => of.names.get(item)?.comment).find(Boolean) ?? "";
    return (
      warning +
      this.#constant(declaration, comment, this.#made(text), this.#options.typescript && records.length > 0) +
      hoisted.join("")
    );
  }

  #value(declaration: Declaration<Value>): string {
    const { typescript, helper } = this.#style;
    const render: Render<Value> = ({ item }) => {
      if ("definition" in item) return this.#made(macroText(item, typescript));
      const text = dataLiteral(item.value);
      return "type" in item && text.includes("Uint8Array") ? this.#made(text) : text;
    };
    const name = literal(this.#namesOf(declaration).exported ?? "");
    const text = this.variants.text(
      declaration,
      render,
      (table) => `${pure} ${helper("library")}.value(${name}, ${table})`,
    );
    return this.#constant(declaration, commentOf(declaration), text);
  }

  /** The function that gives an entry's signature or variable. */
  #declarer(declaration: Declaration<ImportedFunction | ImportedVariable>, indent = ""): string {
    const asConst = this.#options.typescript ? " as const" : "";
    const render: Render<ImportedFunction | ImportedVariable> = ({ item, of }, inner, bare) => {
      const slots = "result" in item ? slotsOf(item) : [item];
      const isMingwOnly =
        of.target.name === "x86_64-windows-gnu" && slots.some(({ type }) => this.#mingwOnly.has(type));
      const more = isMingwOnly ? [`targets: [${literal(of.target.name)}]`] : [];
      const style = this.#styleFor(of, bare);
      return "result" in item ? signatureText(item, more, style, inner, bare) : variableText(item, more, style, inner);
    };
    const text = this.variants.text(
      declaration,
      render,
      (table) => `${this.#style.helper("library")}.on(${table}${asConst})`,
      indent,
    );
    return text.startsWith("{") ? `() => (${text}${asConst})` : `() => ${text}`;
  }

  #functions(table: readonly Declaration<ImportedFunction>[]): string[] {
    const locals = new Map(table.map((it) => [it.name, this.#namesOf(it).local]));
    return table.map((declaration) => {
      const items = declaration.variants.map(({ item }) => item);
      const callees = new Set(items.flatMap(({ macro }) => (macro === undefined ? [] : calleesOf(parseMacro(macro)))));
      const { exported, local } = this.#namesOf(declaration);
      const bound = local === "it" ? "bound" : "it";
      const calls = Array.from(callees, (name) => locals.get(name));
      const args = [
        namedText(items[0] as ImportedFunction, this.#style),
        this.#declarer(declaration),
        ...(exported !== undefined
          ? [`(${bound}) => { ${local} = ${bound}; }`]
          : calls.length > 0
            ? ["undefined"]
            : []),
        ...(calls.length > 0 ? [`[${calls.join(", ")}]`] : []),
      ];
      const comment = this.#isInTableAlone(declaration) ? "" : commentOf(declaration);
      const value = `${pure} ${this.#style.helper("bind")}(${args.join(", ")})`;
      return this.#constant(declaration, comment, value, false, exported === undefined ? "const" : "let");
    });
  }

  /** Whether an editor meets it only as a member of its table's type. */
  #isInTableAlone(declaration: Declaration): boolean {
    return this.#options.typescript && this.#namesOf(declaration).exported === undefined;
  }

  #variable(declaration: Declaration<ImportedVariable>): string {
    const text = `${pure} ${this.#style.helper("library")}.variable(${literal(declaration.name)}, ${this.#declarer(declaration)})`;
    return this.#constant(declaration, this.#isInTableAlone(declaration) ? "" : commentOf(declaration), text);
  }

  #table(name: string, comment: string, table: readonly Declaration<{ comment: string }>[]): string {
    const rows = table.map((it) => ({
      ...{ name: it.name, local: this.#namesOf(it).local, comment: this.#isInTableAlone(it) ? commentOf(it) : "" },
    }));
    return docComment(comment) + tableText(name, rows, this.#style);
  }

  #ownLine({ name, variants }: Declaration<ImportedFunction>): string {
    const asEntry = ({ item, of }: Variant<ImportedFunction>): Variant<ImportedFunction | ImportedVariable> => {
      const type = c.fn({ args: item.parameters.map((it) => it.type), returns: item.result.type });
      return { of, item: item.isVariable ? { name, symbol: item.symbol, type, readonly: true, comment: "" } : item };
    };
    return `    ${key(name)}: ${this.#declarer({ name, variants: variants.map(asEntry) }, "    ")},\n`;
  }

  #initializers(): string {
    const rows = this.#merged.values.flatMap((declaration) => {
      const variants = declaration.variants.flatMap(({ item, of }) => ("type" in item ? { item: item.type, of } : []));
      if (variants.length === 0) return [];
      const render: Render<Type> = ({ item }, indent) => reference(item, this.#style, indent);
      const text = new Variants(this.#merged).text(
        { ...declaration, variants },
        render,
        (it) => `c.perTarget(${it})`,
        "  ",
      );
      return `  ${key(this.#namesOf(declaration).exported ?? "")}: ${text},\n`;
    });
    if (rows.length === 0) return "";
    const head = `export const ${this.#style.helper("initializers")}${this.#options.typescript ? ": Record<string, c.Type>" : ""}`;
    return `/** For \`verify\`: what each initialiser is for. */\n${head} = ${this.#made(`{\n${rows.join("")}}`)};\n`;
  }

  /** What the declarations use, which is known only once they are written. */
  #preamble(): string[] {
    const { typescript, helper, lateName } = this.#style;
    const typed = (text: string): string => (typescript ? text : "");
    const ifUsed = (name: string, text: (local: string) => string): string =>
      this.#used.has(name) ? text(helper(name)) : "";
    const pointees = Array.from(
      this.#pointees,
      (it) => `function ${lateName(it)}()${typed(`: typeof ${it}`)} { return ${it}; }\n`,
    );
    return [
      ifUsed(
        "made",
        (it) =>
          `// A bundler drops an unused call of this whole.\nfunction ${it}${typed("<T>")}(make${typed(": () => T")})${typed(": T")} { return make(); }\n`,
      ),
      ifUsed("bind", (it) => {
        const head = typescript
          ? `<S, Names extends unknown[] = []>(name: ${helper("Named")}<Names>, declare: () => S, replace?: (bound: never) => void, callees?: object[])`
          : "(name, declare, replace, callees)";
        const reason =
          "// An export is replaced by the bound function on its first call, so that later calls cost nothing more.\n";
        return `${reason}function ${it}${head} {\n  return ${helper("library")}.function(name, declare, replace, callees);\n}\n`;
      }),
      ifUsed(
        "Named",
        (it) =>
          `/** A function's name, and those of its parameters. */\ntype ${it}<Names> = string & { readonly "~names"?: Names };\n`,
      ),
      ifUsed(
        "labelled",
        (it) =>
          `/** Gives a function pointer's parameters their names. */\nfunction ${it}<Names>() {\n  return <const Args>(args: Args) => args as { readonly [I in keyof Names]: Args[I & keyof Args] };\n}\n`,
      ),
      ifUsed(
        "present",
        (it) =>
          `/** A member of a table, which is called with no test. One that is NULL still reads as null. */\nfunction ${it}<T extends c.Type>(type: T) {\n  return type as c.Type as c.Type<NonNullable<c.Infer<T>>, c.Input<T>>;\n}\n`,
      ),
      ifUsed("text", (it) => `/** \`const char *\` */\nconst ${it} = ${pure} c.text("utf8", { bytes: true });\n`),
      Array.from(this.#failures, ([text, name]) => `const ${name} = ${text}${typed(" as const")};\n`).join(""),
      pointees.length > 0
        ? `// Typed pointers name their targets through these, since types may point to each other.\n${pointees.join("")}`
        : "",
    ];
  }

  text(skipped: readonly Skipped[]): string {
    const { all, types, values, functions, inlines, ownFunctions, variables } = this.#merged;
    const { helper } = this.#style;
    const targets = all.map(({ target }) => target.name);
    const body = [
      ...types.map((it) => this.#quickened(this.#type(it))),
      ...this.#functions(functions),
      ...this.#functions(inlines ?? []),
      variables.map((it) => this.#variable(it)).join(""),
      this.#table(
        "functions",
        "For `verify` and `dlopen`. Rules that call the library need the module's own loader.",
        functions,
      ),
      inlines ? this.#table(helper("inlines"), "The same, for the library that is built from the shim.", inlines) : "",
      this.#table(helper("variables"), "For the `variables` option of `dlopen`.", variables),
      ...openersText(inlines !== undefined, this.#style),
      this.#initializers(),
      values.map((it) => this.#value(it)).join(""),
    ];
    const library = libraryText(
      targets,
      this.#options,
      ownFunctions.map((it) => this.#ownLine(it)),
      this.#style,
    );
    const usesC =
      [types, functions, inlines ?? [], variables].some((it) => it.length > 0) ||
      all.some((it) => it.macros.length > 0);
    const win32 = this.#used.has("win32") ? `import * as ${helper("win32")} from "offsetof/win32";\n` : "";
    return [
      `// Written by "offsetof import" for ${targets.join(", ")}.\n`,
      `import * as ${helper("offsetof")} from "offsetof";\n${usesC ? 'import { c } from "offsetof";\n' : ""}${win32}`,
      ...[library, ...this.#preamble()].map((it) => this.#quickened(it)),
      ...body,
      skipped.length > 0
        ? `// Skipped:\n${skipped.map((it) => `// - ${commentLine(skippedLine(it))}\n`).join("")}`
        : "",
    ]
      .filter(Boolean)
      .join("\n");
  }
}
