// A struct whose one member is `lpVtbl` is a COM object, so a pointer to it becomes an interface with methods.
import { c, type Type } from "@offsetof/layout-core";
import type { Description } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings, Signature, Slot } from "../model/bindings.ts";
import { mapTypes } from "../model/map-types.ts";
import { allFunctions } from "../model/places.ts";
import { pointeeIn } from "../model/pointees.ts";
import { interfaceType, isInterface, methodNamesAfter, spelledAs, win32NameOf, win32Type } from "../model/win32.ts";
import { win32NameBehind } from "./windows-types.ts";

interface Found {
  readonly record: Type;
  readonly name: string;
  readonly iid: string;
  /** C lists those of the bases too. */
  readonly methods: readonly Slot[];
  /** Each method with its types, but for `This`. Many interfaces share the names alone, as enumerators do. */
  readonly prototypes: readonly string[];
}

function interfacesIn({ members, names, signatures, lookups, target }: Bindings): Found[] {
  const prototypeOf = ({ name, type }: Slot): string => {
    const { parameters = [], result } = signatures.get(storageOf(type, target)) ?? {};
    return `${result?.spelling} ${name}(${parameters.slice(1).map(({ spelling }) => spelling)})`;
  };
  return [...members].flatMap(([record, [only, ...others]]) => {
    const table = only?.name === "lpVtbl" && others.length === 0 ? pointeeIn(only.type, target) : undefined;
    const [methods = [], name = ""] = [table && members.get(storageOf(table, target)), names.get(record)?.name];
    const iid = lookups.values.get(`IID_${name}`) ?? lookups.values.get(`DIID_${name}`);
    const isCom =
      methods
        .slice(0, 3)
        .map((it) => it.name)
        .join() === "QueryInterface,AddRef,Release";
    return isCom && typeof iid === "string" ? { record, name, iid, methods, prototypes: methods.map(prototypeOf) } : [];
  });
}

/** C does not name an interface's base, so it is the one with the most methods that this one's start with. */
function baseAmong(earlier: readonly Found[], { prototypes }: Found): Found | undefined {
  const bases = earlier.filter(
    (it) => it.methods.length > 3 && it.prototypes.every((text, at) => text === prototypes[at]),
  );
  return bases.reduce<Found | undefined>(
    (best, it) => (it.methods.length > (best?.methods.length ?? 0) ? it : best),
    undefined,
  );
}

/** By COM's rule, an object or a BSTR that comes through a pointer is the receiver's. */
function receiveObjects({ parameters }: Signature, { target }: Bindings): void {
  const asks = parameters.some(({ type }) => win32NameOf(type) === "REFIID");
  for (const slot of parameters) {
    const to = slot.isConst ? undefined : pointeeIn(slot.type, target);
    const stored = to && storageOf(to, target);
    if (!to || !stored) continue;
    if (isInterface(stored) || /^(?:BSTR|IUnknown)$/.test(win32NameBehind(to) ?? ""))
      Object.assign(slot, {
        type: c.pointer(isInterface(stored) ? stored : win32Type(win32NameBehind(to) as "BSTR")),
        direction: "out",
        owner: { releaser: undefined },
      });
    else if (asks && slot === parameters.at(-1) && pointeeIn(to, target)?.kind === "void")
      slot.type = win32Type("COM_OUTPTR");
  }
}

export function findComInterfaces(bindings: Bindings): void {
  const { target, signatures, members, names } = bindings;
  const all = (bindings.hasWindowsTypedefs ? interfacesIn(bindings) : []).sort(
    (a, b) => a.methods.length - b.methods.length,
  );
  if (all.length === 0) return;
  const types = new Map<Type, Type>();
  const methodNames = new Map<Found | undefined, string[]>();
  for (const [index, found] of all.entries()) {
    const { record, name, iid, methods } = found;
    const base = baseAmong(all.slice(0, index), found);
    const own = methods.slice(base?.methods.length ?? 3);
    const keys = methodNamesAfter(
      methodNames.get(base),
      own.map((it) => it.name),
    );
    methodNames.set(found, keys);
    const slots = own.map((slot, at): Slot => {
      const inC = signatures.get(storageOf(slot.type, target));
      const key = keys[keys.length - own.length + at] as string;
      if (!inC) return { name: key, type: c.address };
      const signature = { parameters: inC.parameters.slice(1).map((it) => ({ ...it })), result: { ...inC.result } };
      const type = c.fn({ args: signature.parameters.map((it) => it.type), returns: signature.result.type });
      signatures.set(type, signature);
      return { name: key, type };
    });
    const table = c.struct(name, Object.fromEntries(slots.map((it) => [it.name, it.type])));
    members.set(table, slots);
    const baseType = base ? types.get(base.record) : win32Type("IUnknown");
    const type =
      name === "IUnknown" ? spelledAs(name, name, c.handle(name)) : interfaceType(name, iid, baseType, () => table);
    types.set(record, type);
    names.set(type, { name, tag: undefined, comment: names.get(record)?.comment ?? "" });
    names.delete(record);
  }
  bindings.chosen = bindings.chosen.map((it) => ({ ...it, type: types.get(it.type) ?? it.type }));
  mapTypes(bindings, (given) => {
    const type = given as Description;
    return type.kind === "address" && type.to ? types.get(storageOf(type.to(), target)) : undefined;
  });
  const tables = [...bindings.names.keys()].flatMap((type) =>
    isInterface(type) ? (bindings.members.get(type.to()) ?? []) : [],
  );
  for (const signature of [
    ...allFunctions(bindings),
    ...tables.flatMap(({ type }) => bindings.signatures.get(type) ?? []),
  ])
    receiveObjects(signature, bindings);
}
