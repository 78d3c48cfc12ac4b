// What goes into the module, and in which order: what was chosen, and all that it needs now that its types are final.
import type { Description, Type } from "@offsetof/layout-core/types/model";
import type { Bindings, Constant, ImportedFunction, NamedAllocator, Unchosen } from "./model/bindings.ts";
import { inDependencyOrder } from "./model/order.ts";
import { allFunctions, slotsOf } from "./model/places.ts";

/** What the headers declare and the module lacks, though it could have it. */
export interface LeftOut {
  readonly excluded: number;
  readonly unchosen: Readonly<Record<Unchosen["kind"], number>>;
  /** The files that have unchosen functions, those with the most first. */
  readonly largestFiles: readonly string[];
}

export interface Selected extends Bindings {
  /** Each named type that was chosen or is needed, after those that it holds by value. */
  readonly types: readonly Type[];
  /** The types and constants that only the library's sub-headers bring. */
  readonly fromParts: ReadonlySet<Type | Constant>;
  readonly leftOut: LeftOut;
}

const typesOf = (typed: readonly { type: Type }[]): Type[] => typed.map(({ type }) => type);
const typesIn = (functions: Iterable<ImportedFunction>): Type[] => typesOf([...functions].flatMap(slotsOf));
const namesOf = (named: readonly ({ name: string } | undefined)[]): Set<string | undefined> =>
  new Set(named.map((it) => it?.name));

/** Each name once. A macro hides an enumerator, as it does in C, and often only repeats it. */
function withoutRepeats(constants: readonly Constant[]): Constant[] {
  const all = new Map(constants.filter(({ isMacro }) => isMacro).map((macro) => [macro.name, macro]));
  for (const constant of constants.filter(({ isMacro }) => !isMacro)) {
    const macro = all.get(constant.name);
    if (!macro || `${macro.value}` === `${constant.value}`) all.set(constant.name, constant);
  }
  return [...all.values()];
}

/** The entries of `ownFunctions` that a type or a check names. A member of a table is written where it is used. */
function usedOwnFunctions(bindings: Bindings, types: readonly Type[]): Map<string, ImportedFunction> {
  const used = new Set([
    ...(types as Description[]).map((it) => it.kind === "owned" && (it.allocator as NamedAllocator | undefined)?.name),
    ...[...allFunctions(bindings), ...types.map((it) => bindings.signatures.get(it) ?? { check: undefined })].map(
      ({ check }) => typeof check?.message === "object" && check.message.callee,
    ),
  ]);
  return new Map([...bindings.ownFunctions].filter(([name]) => used.has(name) && !name.includes(".")));
}

function leftOutOf(absent: readonly Unchosen[]): LeftOut {
  const others = absent.filter(({ isExcluded }) => !isExcluded);
  const count = (wanted: Unchosen["kind"]): number => namesOf(others.filter(({ kind }) => kind === wanted)).size;
  const byFile = new Map<string, number>();
  for (const { kind, file } of others) if (kind === "function") byFile.set(file, (byFile.get(file) ?? 0) + 1);
  return {
    excluded: namesOf(absent.filter(({ isExcluded }) => isExcluded)).size,
    unchosen: {
      function: count("function"),
      type: count("type"),
      variable: count("variable"),
      enumerator: count("enumerator"),
      macro: count("macro"),
    },
    largestFiles: [...byFile].sort(([, a], [, b]) => b - a).map(([file]) => file),
  };
}

export function select(bindings: Bindings): Selected {
  const { chosen, functions, variables, initializers, names, enumerators } = bindings;
  const main = <Item extends { isMain?: boolean }>(all: readonly Item[]): Item[] => all.filter(({ isMain }) => isMain);
  const mainRoots = [...typesOf(main(chosen)), ...typesIn(main(functions))];
  const roots = [...mainRoots, ...typesOf(chosen), ...typesIn(allFunctions(bindings))];
  const others = typesOf([...variables, ...initializers]);
  const ownFunctions = usedOwnFunctions(bindings, inDependencyOrder([...roots, ...others]));
  const types = inDependencyOrder([...roots, ...typesIn(ownFunctions.values()), ...others]);

  const enumeratorsIn = (all: readonly Type[]): Constant[] => all.flatMap((type) => enumerators.get(type) ?? []);
  const constants = withoutRepeats([...bindings.constants, ...enumeratorsIn(types)]);
  const mainTypes = inDependencyOrder(mainRoots);
  const mainNames = namesOf([...main(bindings.constants), ...enumeratorsIn(mainTypes)]);
  const taken = {
    function: namesOf(functions),
    type: namesOf(types.map((it) => names.get(it))),
    other: namesOf(constants),
  };
  const isAbsent = ({ kind, name }: Unchosen): boolean =>
    !taken[kind === "function" || kind === "type" ? kind : "other"].has(name);
  const positions = new Map(bindings.macroOrder.map((name, index) => [`macro ${name}`, index]));
  const positionOf = ({ kind, name }: { kind: string; name: string }): number => positions.get(`${kind} ${name}`) ?? -1;
  const signatures = [...allFunctions(bindings), ...types.flatMap((type) => bindings.signatures.get(type) ?? [])];
  const slots = new Set([...signatures.flatMap(slotsOf), ...types.flatMap((type) => bindings.members.get(type) ?? [])]);
  return {
    ...{ ...bindings, constants, ownFunctions },
    undecided: new Map([...bindings.undecided].filter(([slot]) => slots.has(slot))),
    types: types.filter((type) => names.has(type)),
    fromParts: new Set([...types.slice(mainTypes.length), ...constants.filter(({ name }) => !mainNames.has(name))]),
    skipped: bindings.skipped.toSorted((a, b) => positionOf(a) - positionOf(b)),
    leftOut: leftOutOf(bindings.unchosen.filter(isAbsent)),
  };
}
