// Sorts a module's exports by how each is checked. What fits no check is kept too, so that it can be listed.
import { definitionOf } from "@offsetof/layout-core/macros/macro";
import { show } from "@offsetof/layout-core/show";
import { isType } from "@offsetof/layout-core/types/define";

/** An export, or an entry of one. */
export interface Exported {
  /** Its own name, by which the header is searched. */
  readonly key: string;
  readonly value: unknown;
  /** What the report calls it, such as `api.add`. */
  readonly title: string;
  /** It lies in an object that `verify` has no name for, and so may be for another header. */
  readonly isNested: boolean;
  /** For an entry, the table that holds it. For an initialiser, the table that gives its type. */
  readonly table?: Readonly<Record<string, unknown>>;
}

export type Exports = Record<
  "types" | "functions" | "inlines" | "variables" | "constants" | "macros" | "initializers" | "others",
  Exported[]
>;

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value) && !isType(value);

const isConstant = (value: unknown): boolean => value === null || ["number", "bigint", "string"].includes(typeof value);

/** The members of an object, without running a getter of one that is no module. A library's would call into C. */
function entriesOf(table: object): [string, unknown][] {
  const isModule = "__esModule" in table || Object.prototype.toString.call(table) === "[object Module]";
  if (isModule) return Object.entries(table);
  return Object.entries(Object.getOwnPropertyDescriptors(table)).flatMap(([key, { enumerable, value }]) =>
    enumerable ? [[key, value]] : [],
  );
}

/** Whether a value is meant for a signature, well formed or not. */
function isSignature(value: unknown): boolean {
  if (!isTable(value)) return false;
  const { args, returns, return: misspelt } = Object.fromEntries(entriesOf(value));
  return isType(returns) || isType(misspelt) || (Array.isArray(args) && (args.length === 0 || args.some(isType)));
}

/** Whether there is a type or a signature anywhere in an object. */
function holdsDefinitions(value: unknown, seen = new Set<unknown>()): boolean {
  if (isType(value) || isSignature(value)) return true;
  if (!isTable(value) || seen.has(value)) return false;
  seen.add(value);
  return entriesOf(value).some(([, inner]) => holdsDefinitions(inner, seen));
}

const tables = ["functions", "inlines", "variables"] as const;

/** `import` puts underscores behind the name of one of its tables where the header has that name. */
function exportedName(name: string, top: Record<string, unknown>): string {
  return name !== "functions" && name in top && isTable(top[`${name}_`]) ? exportedName(`${name}_`, top) : name;
}

/** Only `functions` is known by its name alone: a module may use the other names for things of its own. */
const isMeantAs = (name: string, value: unknown): boolean =>
  isTable(value) && (name === "functions" || Object.keys(value).length === 0 || holdsDefinitions(value));

export function exportsOf(module: object): Exports {
  const found: Exports = {
    ...{ types: [], functions: [], inlines: [], variables: [] },
    ...{ constants: [], macros: [], initializers: [], others: [] },
  };
  const top = module as Record<string, unknown>;
  const seen = new Set<unknown>(
    tables.map((name) => top[exportedName(name, top)]).filter((it) => holdsDefinitions(it)),
  );
  const typesOfValues = top[exportedName("initializers", top)];
  const initializers = isMeantAs("initializers", typesOfValues) ? (typesOfValues as typeof top) : {};

  function sort(table: object, prefix: string): void {
    const entries = prefix ? entriesOf(table) : Object.entries(table);
    const isOfFunctions = prefix !== "" && entries.some(([, value]) => isSignature(value));
    for (const [key, value] of entries) {
      const it = { key, value, title: prefix + key, isNested: prefix !== "" };
      const known = tables.find((name) => exportedName(name, top) === key && isMeantAs(name, value));
      // A default export repeats what the module also exports by name.
      if (prefix === "default." && top[key] === value) continue;
      if (known && (!prefix || !seen.has(value))) {
        for (const [name, entry] of Object.entries(value as object)) {
          const title = prefix || known === "inlines" ? `${prefix}${known}.${name}` : name;
          found[known].push({ key: name, value: entry, title, isNested: it.isNested, table: value as typeof top });
        }
      } else if (isType(value)) found.types.push(it);
      else if (isConstant(value)) found.constants.push(it);
      else if (definitionOf(value) !== undefined) found.macros.push(it);
      else if (isSignature(value) || (isOfFunctions && isTable(value) && !holdsDefinitions(value)))
        found.functions.push({ ...it, table: table as typeof top });
      else if (!prefix && Object.hasOwn(initializers, key)) found.initializers.push({ ...it, table: initializers });
      else if (value === initializers || seen.has(value)) continue;
      else if (holdsDefinitions(value)) {
        seen.add(value);
        sort(value as object, `${it.title}.`);
      } else found.others.push(it);
    }
  }

  const { functions = {} } = top;
  if (!isTable(functions) && !isType(functions)) {
    throw new TypeError(`functions: expected a table of signatures as for dlopen, got ${show(functions)}`);
  }
  sort(module, "");
  return found;
}

/** Why an export that fits no check was not compared. One that binds functions must not look as if they had passed. */
export function whyUnchecked({ value }: Exported, { functions }: Exports): string {
  const isFunction = (it: unknown): boolean => typeof it === "function";
  const holdsFunctions =
    isFunction(value) || (isTable(value) && ("symbols" in value || entriesOf(value).some(([, it]) => isFunction(it))));
  if (!holdsFunctions) return "it is no type, signature or constant";
  return functions.length > 0
    ? "JavaScript functions are not checked, only their signatures in a table"
    : "no function was checked: export the table that dlopen gets as `functions`";
}
