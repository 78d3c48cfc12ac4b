// The library's functions that rules call: to close or free something, and to word an error.
import { c, type Type } from "@offsetof/layout-core";
import type { RecordType } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { nearName } from "@offsetof/toolchain/verify/near-name";
import { type Bindings, type ImportedFunction, type MessageSource, Unsupported } from "../model/bindings.ts";
import { placesIn, recordsIn } from "../model/places.ts";
import { handleNames, isByte, isInteger, isTextType, pointeeIn } from "../model/pointees.ts";
import { Misfit } from "./pattern.ts";

/** The function pointers in records, each by `record.member`. */
function membersOfTables(bindings: Bindings): Map<string, ImportedFunction> {
  const entries = placesIn(recordsIn(bindings)).flatMap(({ holder, slot }) => {
    const signature = bindings.signatures.get(storageOf(slot.type, bindings.target));
    if (!signature) return [];
    const { parameters, result } = signature;
    const entry = { name: `${holder.names[0]}.${slot.name}`, symbol: undefined, variadic: false, comment: "" };
    return holder.names.map((record) => [`${record}.${slot.name}`, { ...entry, parameters, result }] as const);
  });
  return new Map(entries);
}

/** A function, a member of a table, or a variable that points to one, as libxml2's `xmlFree` does. A rule's `needs` must have named it. */
function find(bindings: Bindings, name: string): ImportedFunction {
  const functions = name.includes(".") ? membersOfTables(bindings) : bindings.lookups.functions;
  const found = functions.get(name) ?? bindings.functions.find((it) => it.name === name && !it.macro);
  if (found instanceof Unsupported) throw new Misfit(found.message);
  if (found) return found;
  const near = nearName(name, functions);
  throw new Misfit(`the headers declare no function ${name}${near ? `, but ${near}` : ""}`);
}

function use(bindings: Bindings, found: ImportedFunction, args: readonly Type[], returns = found.result.type): void {
  const parameters = found.parameters.map(({ name }, index) => ({ name, type: args[index] as Type }));
  const result = { name: "return", type: returns };
  bindings.ownFunctions.set(found.name, { ...found, comment: "", parameters, result });
}

/**
 * Checks that a function can release a pointer to one of the named types, or to any if there are none. It may take
 * the pointer's address, as `av_frame_free` does. Gives its name in `ownFunctions`.
 */
export function releaserOf(bindings: Bindings, name: string, typeNames: readonly string[]): string {
  const { target } = bindings;
  const found = find(bindings, name);
  const [only, ...more] = found.parameters;
  const to = only && pointeeIn(only.type, target);
  if (!only || !to || more.length > 0 || found.variadic) throw new Misfit(`${name} does not take just one pointer`);
  const takes = (depth: 0 | 1): boolean => handleNames(only, depth, target).some((it) => typeNames.includes(it));
  const isAny = storageOf(to, target).kind === "void";
  const isIndirect = !takes(0) && takes(1);
  if (typeNames.length > 0 && !takes(0) && !isIndirect && !isAny)
    throw new Misfit(`${name} takes ${only.spelling}, and not ${typeNames[0]}`);
  use(bindings, found, [isIndirect ? c.ptr(c.address) : c.address]);
  return found.name;
}

/** The function and the member in `strerror`, `sqlite3_errmsg` or `last_error->message`. */
export function messageParts(text: string): [name: string, member: string | undefined] {
  const [, name = text, member] = /^([^\s(-]+)(?:\([^)]*\))?(?:->(\S+))?$/.exec(text) ?? [];
  return [name, member];
}

export function messageSource(bindings: Bindings, text: string): MessageSource {
  const { target } = bindings;
  const [name, member] = messageParts(text);
  const found = find(bindings, name);
  const [status, buffer, size, ...more] = found.parameters.map(({ type }) => type);
  const isText = (type: Type | undefined): boolean => isByte((type && pointeeIn(type, target)) ?? c.void, target);
  const fills = status && size && isText(buffer) && isInteger(size, target) && more.length === 0;
  const [first] = found.parameters;
  const names = first && !buffer && !isText(status) ? handleNames(first, 0, target).filter((it) => it !== "void") : [];
  if ((status && !isInteger(status, target) && names.length === 0) || (buffer && !fills))
    throw new Misfit(`${name} should take nothing, a handle, a status, or a status with a buffer and its size`);
  const args = names.length > 0 ? [c.address] : status ? [status] : [];
  const source: MessageSource = {
    callee: found.name,
    takes: fills ? "buffer" : names.length > 0 ? "handle" : status ? "status" : "nothing",
    handleNames: names,
    member,
  };
  if (fills) {
    // GNU's strerror_r may return the text, and leave the buffer alone.
    if (isText(found.result.type)) throw new Misfit(`${name} may not fill its buffer, since it returns text`);
    use(bindings, found, [status, c.out(c.chars({ arg: 2 })), size]);
  } else if (member === undefined) {
    if (!isText(found.result.type)) throw new Misfit(`${name} returns ${found.result.spelling}, which is no text`);
    use(bindings, found, args, c.string);
  } else {
    const record = storageOf(pointeeIn(found.result.type, target) ?? c.void, target);
    const type = "members" in record ? record.members.find((it) => it.name === member)?.type : undefined;
    const stored = storageOf(type ?? c.void, target);
    const isInline = type && stored.kind === "array" && isTextType(stored.element, bindings);
    if (!isInline && !isText(type)) throw new Misfit(`${name} does not return a struct with the text ${member}`);
    use(bindings, found, args, c.ptr(withTextIn(record as RecordType, member, isInline ? type : c.string)));
  }
  return source;
}

/** A record in which one member is read as text. */
function withTextIn({ kind, name, members, pack, packed }: RecordType, member: string, text: Type): Type {
  const entries = members.map(({ name: key, type, ...options }) => [
    key,
    c.member(key === member ? text : type, options),
  ]);
  const make = kind === "union" ? c.union : c.struct;
  return make(name, Object.fromEntries(entries), { ...(pack && { pack }), ...(packed && { packed }) });
}
