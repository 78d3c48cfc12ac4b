// All that a folder of metadata declares, by name.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { nearName } from "@offsetof/toolchain/verify/near-name";
import { alternativesOf, globTest } from "../../glob.ts";
import * as corrections from "./corrections.ts";
import type { Api, Architecture, Export, Literal, TypeDeclaration, TypeReference } from "./schema.ts";

export type Entry =
  | { readonly kind: "function"; readonly declared: Export }
  | { readonly kind: "type"; readonly declared: TypeDeclaration; readonly api: string }
  | { readonly kind: "constant"; readonly declared: Literal };

/** A name has several entries if it differs by processor, or if two headers have it. */
export type Catalog = ReadonlyMap<string, readonly Entry[]>;

function apiIn(file: string): Api {
  try {
    const text = new TextDecoder().decode(readFileSync(file));
    const api = JSON.parse(text.replace(/("Value":\s*)(-?\d{16,})(?=\s*[,}])/g, '$1"$2"'));
    if ([api?.Constants, api?.Types, api?.Functions].every(Array.isArray)) return api;
    throw new Error("it lacks one of Constants, Types and Functions");
  } catch (error) {
    throw new Error(`${file} is no file of win32json: ${(error as Error).message}`);
  }
}

const native = (Name: string): TypeReference => ({ Kind: "Native", Name });

/** The constants that a type brings: an enum's values, or the GUID of a class or an interface. */
export function constantsOf(type: TypeDeclaration): Literal[] {
  if (type.Kind === "Enum") return type.Values.map((it) => ({ ...it, Type: native(type.IntegerBase ?? "Int32") }));
  const prefix = type.Kind === "ComClassID" ? "CLSID_" : "IID_";
  return "Guid" in type && type.Guid ? [{ Name: prefix + type.Name, Type: native("Guid"), Value: type.Guid }] : [];
}

function holdersIn(catalog: Catalog, place: string): corrections.Holder[] {
  const [name = "", method] = place.split(".");
  return (catalog.get(name) ?? []).flatMap(({ declared }): readonly object[] =>
    "Methods" in declared ? declared.Methods.filter(({ Name }) => Name === method) : [declared],
  ) as corrections.Holder[];
}

/** `folder` is a checkout of win32json, or its `api` folder. */
export function catalogIn(folder: string): Catalog {
  if (!existsSync(folder)) throw new Error(`--metadata: there is no folder ${folder}`);
  const home = existsSync(join(folder, "api")) ? join(folder, "api") : folder;
  const files = readdirSync(home).filter((name) => name.endsWith(".json"));
  if (files.length === 0) throw new Error(`--metadata: ${folder} has no api/*.json, as a checkout of win32json has`);
  const catalog = new Map<string, Entry[]>();
  const add = (entry: Entry): unknown =>
    catalog.get(entry.declared.Name)?.push(entry) ?? catalog.set(entry.declared.Name, [entry]);
  for (const file of files.sort()) {
    const { Constants, Types, Functions } = apiIn(join(home, file));
    for (const declared of Functions) add({ kind: "function", declared });
    for (const declared of Types) add({ kind: "type", declared, api: file.slice(0, -".json".length) });
    for (const declared of [...Constants, ...Types.flatMap(constantsOf)]) add({ kind: "constant", declared });
  }
  for (const [Value, Name] of ["FALSE", "TRUE"].entries())
    add({ kind: "constant", declared: { Name, Type: native("Int32"), Value } });
  corrections.correctFields((name) => holdersIn(catalog, name));
  return catalog;
}

export function entriesFor(catalog: Catalog, name: string, architecture: Architecture): Entry[] {
  return (catalog.get(name) ?? []).filter(({ declared }) => {
    const { Architectures = [] } = declared as Partial<Export>;
    return Architectures.length === 0 || Architectures.includes(architecture);
  });
}

function suggestionsFor(wanted: string, catalog: Catalog): string[] {
  const spellings = new Set(["", "w", "a", "exw"].map((suffix) => wanted.toLowerCase() + suffix));
  const suffixed = [...catalog.keys()]
    .filter((name) => name.length >= wanted.length && spellings.has(name.toLowerCase()))
    .sort((a, b) => a.length - b.length || b.localeCompare(a));
  if (suffixed.length > 0) return suffixed;
  // One slip leaves one end of a name as it was.
  const [start, end] = [wanted.slice(0, 3).toLowerCase(), wanted.slice(-3).toLowerCase()];
  const alike = [...catalog.keys()].filter((name) => {
    const lower = Math.abs(name.length - wanted.length) <= 3 ? name.toLowerCase() : "";
    return lower.startsWith(start) || lower.endsWith(end);
  });
  const names = new Set(alike);
  const near = nearName(wanted, names) ?? nearName(`${wanted}W`, names);
  return near ? [near] : alike.filter((name) => name.includes(wanted)).slice(0, 3);
}

/** The names that the patterns choose. It throws if one chooses nothing. */
export function namesChosen(catalog: Catalog, patterns: readonly string[], excluded: readonly string[]): Set<string> {
  const chosen = new Set<string>();
  const unknown: string[] = [];
  for (const pattern of patterns.flatMap(alternativesOf).filter(Boolean)) {
    const isPattern = /[*?[]/.test(pattern);
    const names = isPattern ? [...catalog.keys()].filter(globTest(pattern)) : catalog.has(pattern) ? [pattern] : [];
    for (const name of names) chosen.add(name);
    if (names.length > 0) continue;
    const near = isPattern || unknown.length >= 20 ? [] : suggestionsFor(pattern, catalog);
    unknown.push(`Win32's metadata has no ${pattern}${near.length > 0 ? `: did you mean ${near.join(" or ")}?` : ""}`);
  }
  if (unknown.length > 0) throw new Error(unknown.join("\n"));
  if (chosen.size === 0) throw new Error("--win32: give some names, such as CreateFileW,WM_*");
  for (const isExcluded of excluded.flatMap(alternativesOf).map(globTest))
    for (const name of chosen) if (isExcluded(name)) chosen.delete(name);
  return chosen;
}
