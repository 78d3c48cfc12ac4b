// The reader of Win32's metadata: from a list of names to bindings.
import type { Target } from "@offsetof/layout-core";
import { alternativesOf } from "../../glob.ts";
import {
  type Bindings,
  type Constant,
  type ConstantValue,
  emptyBindings,
  type ImportedFunction,
  type Needs,
  Unsupported,
} from "../../model/bindings.ts";
import { orReason } from "../../model/unsupported.ts";
import * as known from "../../model/win32-facts.ts";
import { type Catalog, constantsOf, type Entry, entriesFor } from "./catalog.ts";
import { constants as corrected, libraries } from "./corrections.ts";
import { addReleasers, takingAddresses } from "./lookups.ts";
import { signatureOf } from "./parameters.ts";
import { type Export, type Literal, nameOf } from "./schema.ts";
import { TypeReader } from "./types.ts";

/** A larger enum, such as that of all error codes, comes only when it is named. */
const MOST_VALUES_BROUGHT = 200;

const releases: Readonly<Record<string, string>> = {
  "5.0": "2000",
  "5.1.2600": "XP",
  "6.0.6000": "Vista",
  "6.1": "7",
  "8.0": "8",
};

const libraryOf = ({ DllImport }: Export): string => libraries[DllImport.toLowerCase()] ?? DllImport.toLowerCase();

function commentOf(library: string, { Platform }: Export): string {
  const version = Platform?.replace(/^windows/, "");
  const release =
    version && (releases[version] ?? version.replace(/^Server/, "Server ").replace(/^10\.0\./, "10 build "));
  return `In ${library}${release ? `, since Windows ${release}` : ""}.`;
}

function functionOf(declared: Export, types: TypeReader): ImportedFunction {
  const { Name, SetLastError, ReturnType } = declared;
  if (Name === "GetLastError")
    throw new Unsupported("the runtime may change the code before it is asked: use lastError()");
  // The mark is missing from many functions that fail with false or with no handle.
  const mayFail = /^(BOOL|HANDLE|Find\w+Handle)$/.test(nameOf(ReturnType)) && !/^(Is|GetCurrent)[A-Z]/.test(Name);
  return {
    ...signatureOf(declared, Name, types),
    ...{
      name: Name,
      symbol: undefined,
      variadic: known.isVariadic(Name),
      comment: commentOf(libraryOf(declared), declared),
      isMain: true,
    },
    ...{ library: libraryOf(declared), win32Error: SetLastError || mayFail },
  };
}

function constantValue({ Name, Type, Value }: Literal, types: TypeReader): Constant["value"] {
  if (Object.hasOwn(corrected, Name)) return corrected[Name] as number | string;
  if (Value === null) return "";
  if (typeof Value === "object") return { fmtid: Value.Fmtid, pid: Value.Pid };
  const name = nameOf(Type);
  if (name === "String" || name === "Guid" || name === "Single" || name === "Double") return Value as string | number;
  if (name === "PWSTR" || name === "PSTR") return Number(Value) & 0xffff;
  const value = BigInt(Value as number | string);
  if (types.isHandle(types.declarationOf(Type))) return BigInt.asIntN(32, value);
  return value >= -(2n ** 31n) && value < 2n ** 32n ? Number(value) : value;
}

export function readMetadata(catalog: Catalog, names: ReadonlySet<string>, needs: Needs, target: Target): Bindings {
  const architecture = target.arch === "x86_64" ? "X64" : "Arm64";
  const bindings = emptyBindings(target);
  const types: TypeReader = new TypeReader(catalog, architecture, bindings, (method, name) =>
    signatureOf(method, name, types),
  );
  const constants = new Map<string, Literal>();
  const bring = (all: readonly Literal[]): void => {
    for (const it of all) if (!constants.has(it.Name)) constants.set(it.Name, it);
  };
  const read = (entry: Entry): void => {
    if (entry.kind === "function") bindings.functions.push(functionOf(entry.declared, types));
    else if (entry.kind === "constant") bring([entry.declared]);
    else {
      const { Kind, Name } = entry.declared;
      bring(constantsOf(entry.declared));
      if (Kind === "Enum" || Kind === "ComClassID") return;
      const type = types.declared(entry.declared);
      if (!bindings.names.has(type)) bindings.names.set(type, { name: Name, tag: undefined, comment: "" });
      bindings.chosen.push({ type, isMain: true });
    }
  };
  for (const name of names) {
    const entries = entriesFor(catalog, name, architecture);
    for (const entry of entries.filter(({ kind }, index) => entries.findIndex((it) => it.kind === kind) === index)) {
      const outcome = orReason(() => read(entry));
      if (outcome instanceof Unsupported)
        bindings.skipped.push({ kind: entry.kind === "function" ? "function" : "type", name, reason: outcome.message });
    }
  }
  const entryOf = (name: string): Entry | undefined => entriesFor(catalog, name, architecture)[0];
  const find = (name: string): ImportedFunction | Unsupported | undefined => {
    const entry = entryOf(name);
    return entry?.kind === "function" ? orReason(() => takingAddresses(functionOf(entry.declared, types))) : undefined;
  };
  const evaluate = (text: string): ConstantValue | undefined => {
    const entry = entryOf(text);
    const value = entry?.kind === "constant" ? constantValue(entry.declared, types) : Number(text);
    return typeof value === "object" || Number.isNaN(value) ? undefined : value;
  };
  const functions = new Map((needs.functions ?? []).flatMap(alternativesOf).map((name) => [name, find(name)]));
  const values = new Map((needs.expressions ?? []).map((text) => [text, evaluate(text)]));
  types.finish();
  addReleasers(bindings, find);
  for (const { Values, ...declared } of types.enums)
    if (Values.length <= MOST_VALUES_BROUGHT) bring(constantsOf({ ...declared, Values }));
  for (const literal of constants.values())
    bindings.constants.push({ name: literal.Name, value: constantValue(literal, types), comment: "", isMain: true });
  return { ...bindings, lookups: { types: [], functions, values } };
}
