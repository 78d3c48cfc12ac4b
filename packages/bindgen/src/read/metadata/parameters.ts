// How each parameter of a function or a method is passed, and who owns what comes back.
import { c, type Type } from "@offsetof/layout-core";
import type { Length } from "@offsetof/layout-core/types/model";
import type { Direction, Signature, Slot } from "../../model/bindings.ts";
import { handleType, spelledAs, win32Type } from "../../model/win32.ts";
import * as known from "../../model/win32-facts.ts";
import { type Aggregate, detailOf, type Field, has, nameOf, type Prototype, type TypeReference } from "./schema.ts";
import type { TypeReader } from "./types.ts";

type Facts = Omit<Slot, "name">;

/** A function or a method that is being read. */
interface Callee {
  readonly name: string;
  readonly isMethod: boolean;
  readonly fields: readonly Field[];
  /** The parameter whose `OVERLAPPED` lets the operation outlast the call, or -1. */
  readonly overlapped: number;
  readonly types: TypeReader;
}

const childOf = (type: TypeReference): TypeReference | undefined =>
  type.Kind === "PointerTo" || type.Kind === "LPArray" ? type.Child : undefined;

const spellingOf = (type: TypeReference): string => ("Child" in type ? `${spellingOf(type.Child)} *` : type.Name);

const pointeeName = ({ Type }: Field): string => nameOf(childOf(Type) ?? { Kind: "Native", Name: "" });

const encodings: Readonly<Record<string, "utf16" | "ansi" | undefined>> = { PWSTR: "utf16", PSTR: "ansi" };

/** The encoding of a parameter that is text or a buffer for it. Counted `char`s have lost their name, and are bytes. */
function encodingOf(field: Field, { name }: Callee): "utf16" | "ansi" | undefined {
  if (field.Type.Kind !== "LPArray") return encodings[nameOf(field.Type)];
  const unit = pointeeName(field);
  const isAnsi = unit === "Byte" && (/[a-z]A(\.|$)/.test(name) || /MultiByte/.test(name));
  return unit === "Char" ? "utf16" : isAnsi ? "ansi" : undefined;
}

/** How many elements or bytes there is room for. A count that is only an output tells nothing before the call. */
function lengthOf(field: Field, { fields }: Callee): Length {
  const { CountConst = -1, CountParamIndex = -1 } = field.Type.Kind === "LPArray" ? field.Type : {};
  const bytes = detailOf(field, "MemorySize")?.BytesParamIndex;
  const next = fields.indexOf(field) + 1;
  // Many text buffers are not tied to the count of characters that follows them.
  const isFollowed =
    encodings[nameOf(field.Type)] && has(field, "Out") && /^(nSize|cch\w*)$/.test(fields[next]?.Name ?? "");
  const arg = bytes ?? (isFollowed ? next : CountParamIndex);
  const count = fields[arg];
  if (!count || count === field) return CountConst > 0 ? CountConst : undefined;
  const isInteger = /^U?Int(16|32|64|Ptr)$|^Byte$/.test(pointeeName(count) || nameOf(count.Type));
  const isGiven =
    !childOf(count.Type) ||
    (count.Type.Kind === "PointerTo" && has(count, "In") && has(count, "Out") && !detailOf(count, "MemorySize"));
  return isInteger && isGiven ? { arg, ...(bytes !== undefined && { unit: "bytes" }) } : undefined;
}

/** Whether a record ends in an array that is longer than it is declared. */
function isOpenEnded(reference: TypeReference, types: TypeReader, nested: readonly Aggregate[] = []): boolean {
  if (reference.Kind === "Array") return (reference.Shape?.Size ?? 1) === 1;
  const declared = nested.find(({ Name }) => Name === nameOf(reference)) ?? types.declarationOf(reference);
  if (declared?.Kind !== "Struct" && declared?.Kind !== "Union") return false;
  const ends = declared.Kind === "Union" ? declared.Fields : declared.Fields.slice(-1);
  return ends.some(({ Type }) => isOpenEnded(Type, types, declared.NestedTypes));
}

/** A value that Windows gives: a result, or what it writes through a pointer. */
function given(reference: TypeReference, callee: Callee, field?: Field): Facts {
  const { types, name } = callee;
  const [declared, typeName] = [types.declarationOf(reference), nameOf(reference)];
  const releaser = (field && detailOf(field, "FreeWith")?.Func) ?? known.releaserOf(name);
  const isArray = nameOf(childOf(reference) ?? reference) === "SAFEARRAY" && reference.Kind === "PointerTo";
  if ((typeName === "BSTR" || isArray) && known.managesAutomationMemory(name)) return { type: c.address };
  if (isArray) return { type: win32Type("SAFEARRAY") };
  if (typeName === "HANDLE" && known.givesPseudoHandle(name)) return { type: handleType("HANDLE", [], false) };
  const type = types.typeOf(reference);
  // COM's rule is that the receiver releases an object or a BSTR that comes through a pointer.
  if ((field || known.returnsNewObject(name)) && (typeName === "BSTR" || types.isCom(declared)))
    return { type, owner: { releaser: undefined } };
  const encoding = encodings[typeName];
  if (releaser && (encoding || types.isHandle(declared))) return { type, owner: { releaser } };
  // Text that may be the caller's to free stays a pointer, so that it can be.
  if (encoding && !(field && has(field, "Const"))) return { type: c.pointer(encoding === "utf16" ? c.u16 : c.u8) };
  return { type };
}

const through = (direction: Direction, { type, ...facts }: Facts): Facts => ({
  ...facts,
  type: c.pointer(type),
  direction,
});

function textFacts(field: Field, encoding: "utf16" | "ansi", callee: Callee): Facts {
  const [length, place] = [lengthOf(field, callee), `${callee.name}(${field.Name})`];
  const unit = encoding === "utf16" ? c.u16 : c.u8;
  const isList = has(field, "NullNullTerminated") || known.getsStringList(place);
  if (!has(field, "Out") || has(field, "Const") || known.isGivenText(place)) {
    if (typeof length === "object") return { type: c.ptr(c.chars(length, { encoding, terminated: false })) };
    if (isList) return { type: c.ptr(c.strings(undefined, encoding)) };
    return { type: win32Type(`P${has(field, "Const") ? "C" : ""}${encoding === "utf16" ? "W" : ""}STR`) };
  }
  // Nothing says how much Windows writes, so only the caller can make room.
  if (length === undefined) return { type: c.pointer(unit) };
  return through(has(field, "In") ? "inout" : "out", { type: (isList ? c.strings : c.chars)(length, encoding) });
}

/** Memory of any type, with its size checked where a parameter has it. */
function buffer(length: Length): Type {
  if (typeof length !== "object" || !("arg" in length)) return c.address;
  return spelledAs("buffer", `sizedBuffer({ arg: ${length.arg} })`, c.address);
}

function pointerFacts(field: Field, child: TypeReference, callee: Callee): Facts {
  const { types, fields } = callee;
  const [length, name, declared] = [lengthOf(field, callee), nameOf(child), types.declarationOf(child)];
  const isWritten = has(field, "Out") && !has(field, "Const");
  const direction = has(field, "In") ? "inout" : "out";
  const isRecord = declared?.Kind === "Struct" || declared?.Kind === "Union";
  const raw = (): Facts => ({ type: types.pointerTo(child, [], !isWritten && !known.staysInPlace(name)) });
  const asksForInterface =
    fields.some((it) => isIid(it)) &&
    field === fields.findLast((it) => nameOf(childOf(childOf(it.Type) ?? it.Type) ?? it.Type) === "Void");
  if (isWritten && asksForInterface && child.Kind === "PointerTo" && field.Type.Kind === "PointerTo")
    return { type: win32Type("COM_OUTPTR") };
  if (isIid(field)) return { type: win32Type("REFIID") };
  if (name === "Void" || name === "Byte" || name === "SByte") return { type: buffer(length) };
  if (name === "SAFEARRAY")
    return { type: known.managesAutomationMemory(callee.name) ? c.address : win32Type("SAFEARRAY") };
  if (detailOf(field, "MemorySize")) {
    // A record that says its own size is one record. Any other buffer may hold many, or what they point to.
    const isOne = isRecord && known.holdsSize(name, declared.Fields[0]?.Name ?? "", 0) && !isOpenEnded(child, types);
    const isSizeFixed = typeof length === "object" && "arg" in length && !childOf((fields[length.arg] as Field).Type);
    if (!isOne || !isSizeFixed) return { type: buffer(length) };
  } else if (field.Type.Kind === "LPArray") {
    if (length === undefined || callee.overlapped >= 0 || isOpenEnded(child, types)) return raw();
    if (!isWritten) return { type: c.ptr(c.array(types.typeOf(child, [], true), length)) };
    const { type, owner } = given(child, callee, field);
    const isOwned = (typeof owner === "object" && !owner.releaser) || name === "VARIANT";
    return through(direction, { type: c.array(isOwned ? c.owned(type) : type, length) });
  }
  const isValue = name === "VARIANT" || /^U?LARGE_INTEGER$/.test(name);
  if (isRecord && !isValue) {
    const isCopied = declared.Fields.length > 0 && !known.staysInPlace(name) && !isOpenEnded(child, types);
    if (!isWritten || !isCopied || callee.overlapped >= 0 || known.releasesArgument(callee.name)) return raw();
  }
  // One `char` or `WCHAR` behind a pointer is nearly always the first of many.
  if (name === "Char" || name === "CHAR" || (!isWritten && child.Kind === "PointerTo")) return raw();
  if (!isWritten) return name === "Guid" || isValue ? { type: c.ptr(types.typeOf(child)) } : raw();
  const isResult = callee.isMethod && has(field, "RetVal") && field === fields.at(-1) && !has(field, "In");
  return through(isResult ? "result" : direction, given(child, callee, field));
}

const isIid = (field: Field): boolean =>
  pointeeName(field) === "Guid" && field.Type.Kind === "PointerTo" && !has(field, "Out") && /iid/i.test(field.Name);

function factsOf(field: Field, callee: Callee): Facts {
  const { types, name } = callee;
  const [child, declared, typeName] = [childOf(field.Type), types.declarationOf(field.Type), nameOf(field.Type)];
  const encoding = encodingOf(field, callee);
  const isSized = detailOf(field, "MemorySize") !== undefined;
  if (has(field, "Reserved") && (child || encoding)) return { type: c.address };
  // Sockets and the like declare their bytes as `char *`.
  if (encoding && !(isSized && encoding === "ansi" && !name.endsWith("A"))) return textFacts(field, encoding, callee);
  if (child) return pointerFacts(field, child, callee);
  if (isSized && typeName !== "BSTR") return { type: buffer(lengthOf(field, callee)) };
  if (typeName === "BSTR" && known.managesAutomationMemory(name)) return { type: c.address };
  if (types.isHandle(declared) && known.isReleaser(name)) {
    // A handle of another kind has another way to close, so `CloseHandle` takes its own kind alone.
    const type = typeName === "HANDLE" ? handleType(typeName, []) : types.typeOf(field.Type);
    return { type, owner: { releaser: name } };
  }
  return { type: types.typeOf(field.Type) };
}

/** What keeps an argument once the call has returned: the call's `OVERLAPPED`, or the library. */
function keeperOf(field: Field, facts: Facts, { name, types, overlapped, fields }: Callee): Pick<Slot, "keptBy"> {
  const isFunction = types.declarationOf(field.Type)?.Kind === "FunctionPointer";
  const isMemory = childOf(field.Type) !== undefined || detailOf(field, "MemorySize") !== undefined;
  if (field === fields[overlapped] || facts.direction) return {};
  if (overlapped >= 0 && (isMemory || isFunction)) return { keptBy: { arg: overlapped } };
  const isKept = isFunction ? !known.callsBackAtOnce(name.replace(/.*\./, "")) : isMemory && known.keepsRecord(name);
  return isKept || known.keepsHandle(`${name}(${field.Name})`) ? { keptBy: "library" } : {};
}

/** `name` is a function's, or `Interface.Method`. */
export function signatureOf({ Params, ReturnType }: Prototype, name: string, types: TypeReader): Signature {
  const overlapped = Params.findIndex((field) => pointeeName(field) === "OVERLAPPED");
  const callee = { name, isMethod: name.includes("."), fields: Params, overlapped, types };
  const parameters = Params.map((field): Slot => {
    const facts = factsOf(field, callee);
    return {
      name: field.Name,
      spelling: spellingOf(field.Type),
      isConst: has(field, "Const"),
      ...facts,
      ...keeperOf(field, facts, callee),
    };
  });
  const result = known.returnsNumber(name) ? { type: c.int } : given(ReturnType, callee);
  return { parameters, result: { name: "return", spelling: spellingOf(ReturnType), ...result } };
}
