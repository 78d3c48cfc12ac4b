// What Windows' typedefs mean in a header: the types of `offsetof/win32`, the last error, and HRESULTs that throw.
import { c, sizeOf, type Type } from "@offsetof/layout-core";
import type { Description } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings, Slot } from "../model/bindings.ts";
import { mapTypes } from "../model/map-types.ts";
import { allFunctions, slotsOf } from "../model/places.ts";
import { namesIn, pointeeIn } from "../model/pointees.ts";
import { isWin32Type, spelledAs, type Win32Name, win32NameOf, win32Type } from "../model/win32.ts";

/** By a typedef's name. Constant text takes memory in place too, as `const char *` does in any header. */
const meanings: Readonly<Record<string, Win32Name | undefined>> = {
  ...Object.fromEntries(
    "BOOL VARIANT_BOOL DWORD UINT ULONG WPARAM LPARAM LRESULT LONG_PTR HRESULT HANDLE BSTR GUID VARIANT"
      .split(" ")
      .map((name) => [name, name]),
  ),
  ...{ WINBOOL: "BOOL", LPCWSTR: "LPWSTR", PCWSTR: "LPWSTR", LPCOLESTR: "LPWSTR", LPCSTR: "LPSTR", PCSTR: "LPSTR" },
};

function meaningOf(type: Description, { target }: Bindings): Type | undefined {
  if (type.kind !== "typedef" || isWin32Type(type) || type.align) return undefined;
  const stored = storageOf(type, target);
  // `DECLARE_HANDLE(HWND)` makes a pointer to a `struct HWND__`.
  const isHandle = stored.kind === "address" && namesIn(stored.to?.()).at(-1) === `${type.name}__`;
  const name = isHandle ? "HANDLE" : Object.hasOwn(meanings, type.name) ? meanings[type.name] : undefined;
  const meant = name && win32Type(name);
  const isPointer = (it: Type): boolean => pointeeIn(it, target) !== undefined;
  // A library may have a BOOL or a HANDLE of its own.
  const fits =
    meant && stored.kind !== "opaque" && stored.kind !== "void" && sizeOf(meant, target) === sizeOf(type, target);
  return fits && isPointer(meant) === isPointer(type) ? spelledAs(type.name, name, meant) : undefined;
}

/** The name in `offsetof/win32` of a type, or of what it is a typedef of. */
export function win32NameBehind(type: Type | undefined): string | undefined {
  const described = type as Description | undefined;
  return (
    described &&
    (win32NameOf(described) ?? (described.kind === "typedef" ? win32NameBehind(described.type) : undefined))
  );
}

/** A GUID that a function only reads is given as its text. */
function passGuid(slot: Slot, { target }: Bindings): void {
  if (!slot.isConst || win32NameBehind(pointeeIn(slot.type, target)) !== "GUID") return;
  slot.type = /iid/i.test(`${slot.name} ${slot.spelling}`.replace(/clsid.*/i, ""))
    ? win32Type("REFIID")
    : c.ptr(win32Type("GUID"));
}

export function useWindowsTypes(bindings: Bindings): void {
  const { target } = bindings;
  if (!bindings.hasWindowsTypedefs) return;
  // A bit-field must be a plain integer.
  for (const [record, slots] of bindings.members as Map<Description, readonly Slot[]>) {
    for (const [index, slot] of slots.entries()) {
      const isBits = "members" in record && record.members[index]?.bits !== undefined;
      if (isBits && namesIn(slot.type).some((it) => it.endsWith("BOOL"))) slot.type = storageOf(slot.type, target);
    }
  }
  const pointers = new Set(bindings.constants.filter(({ isPointer }) => isPointer));
  // Handles read as signed numbers, so `INVALID_HANDLE_VALUE` is -1.
  bindings.constants = bindings.constants.map((it) =>
    pointers.has(it) && typeof it.value === "bigint"
      ? { ...it, value: BigInt.asIntN(target.pointerSize * 8, it.value) }
      : it,
  );
  mapTypes(bindings, (type) => meaningOf(type as Description, bindings));
  for (const called of allFunctions(bindings)) {
    const usesWindows = slotsOf(called).some(
      ({ type }) => win32NameBehind(type) ?? win32NameBehind(pointeeIn(type, target)),
    );
    called.win32Error = usesWindows && called.macro === undefined && win32NameBehind(called.result.type) !== "HRESULT";
  }
  for (const { parameters } of [...allFunctions(bindings), ...bindings.signatures.values()])
    for (const slot of parameters) passGuid(slot, bindings);
}
