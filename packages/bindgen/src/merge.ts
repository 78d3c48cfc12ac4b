// One list of declarations from the bindings of several targets. Each has a variant for every target that has it.
import type { Description, Type } from "@offsetof/layout-core/types/model";
import type {
  ComputingMacro,
  Constant,
  ImportedFunction,
  ImportedVariable,
  Initializer,
  NamedType,
} from "./model/bindings.ts";
import { heldBy, isLeaf } from "./model/order.ts";
import { isInterface } from "./model/win32.ts";
import type { Selected } from "./select.ts";

export interface Variant<Item> {
  readonly item: Item;
  readonly of: Selected;
}

export interface Declaration<Item = unknown> {
  readonly name: string;
  readonly variants: Variant<Item>[];
}

export type Value = Constant | ComputingMacro | Initializer;

export interface Merged {
  readonly all: readonly Selected[];
  /** Each after those that it needs, except where two targets have opposite orders. */
  readonly types: readonly Declaration<Type>[];
  readonly values: readonly Declaration<Value>[];
  /** Macros come after the functions that they call. */
  readonly functions: readonly Declaration<ImportedFunction>[];
  readonly inlines: readonly Declaration<ImportedFunction>[] | undefined;
  readonly ownFunctions: readonly Declaration<ImportedFunction>[];
  readonly variables: readonly Declaration<ImportedVariable>[];
}

/** Items with the same key are one declaration. If one target has a key twice, its second meets the others' second. */
function gathered<Item>(
  all: readonly Selected[],
  itemsOf: (bindings: Selected) => Iterable<Item>,
  nameOf: (item: Item, of: Selected) => string,
  keyOf = nameOf,
): Declaration<Item>[] {
  const declarations = new Map<string, Declaration<Item>>();
  for (const of of all) {
    for (const item of itemsOf(of)) {
      let key = keyOf(item, of);
      while (declarations.get(key)?.variants.at(-1)?.of === of) key += " again";
      if (!declarations.has(key)) declarations.set(key, { name: nameOf(item, of), variants: [] });
      declarations.get(key)?.variants.push({ item, of });
    }
  }
  return [...declarations.values()];
}

/** The named types that a type's expression names outright, and not through a function. */
export function neededBy(type: Type, of: Selected, found = new Set<Type>()): Set<Type> {
  const description = type as Description;
  // An interface names the types of its methods only when one is called.
  const to = "to" in description && !isInterface(type) ? description.to?.() : undefined;
  for (const part of [...heldBy(description), ...(to && (isLeaf(to) || !of.names.has(to)) ? [to] : [])]) {
    if (of.names.has(part)) found.add(part);
    else neededBy(part, of, found);
  }
  return found;
}

function mergedTypes(all: readonly Selected[]): Declaration<Type>[] {
  const named = (type: Type, of: Selected): NamedType => of.names.get(type) as NamedType;
  // One target may have `struct T` where another has `typedef struct T T`. They are two only if one target has both.
  const doubled = new Set(
    all.flatMap((of) => {
      const typedefs = new Set(of.types.flatMap((type) => (named(type, of).tag ? [] : named(type, of).name)));
      return of.types.flatMap((type) =>
        named(type, of).tag && typedefs.has(named(type, of).name) ? named(type, of).name : [],
      );
    }),
  );
  const declarations = gathered(
    all,
    ({ types }) => types,
    (type, of) => named(type, of).name,
    (type, of) => `${named(type, of).name} ${doubled.has(named(type, of).name) && named(type, of).tag !== undefined}`,
  );
  const byType = new Map(declarations.flatMap((it) => it.variants.map(({ item }) => [item, it])));
  const [met, ordered] = [new Set<Declaration<Type>>(), [] as Declaration<Type>[]];
  const visit = (declaration: Declaration<Type> | undefined): void => {
    if (!declaration || met.has(declaration)) return;
    met.add(declaration);
    for (const { item, of } of declaration.variants) for (const part of neededBy(item, of)) visit(byType.get(part));
    ordered.push(declaration);
  };
  for (const declaration of declarations) visit(declaration);
  return ordered;
}

export function merge(all: readonly Selected[]): Merged {
  const byName = <Item extends { name: string }>(
    itemsOf: (bindings: Selected) => Iterable<Item>,
  ): Declaration<Item>[] => gathered(all, itemsOf, ({ name }) => name);
  const isMacro = ({ variants }: Declaration<ImportedFunction>): number =>
    Number(variants.some(({ item }) => item.macro));
  const macrosLast = (table: Declaration<ImportedFunction>[]) => table.sort((a, b) => isMacro(a) - isMacro(b));
  return {
    all,
    types: mergedTypes(all),
    values: byName<Value>(({ macros, initializers, constants }) => [...macros, ...initializers, ...constants]),
    functions: macrosLast(byName(({ functions }) => functions)),
    inlines: all.some(({ inlines }) => inlines) ? macrosLast(byName(({ inlines = [] }) => inlines)) : undefined,
    ownFunctions: byName(({ ownFunctions }) => ownFunctions.values()),
    variables: byName(({ variables }) => variables),
  };
}
