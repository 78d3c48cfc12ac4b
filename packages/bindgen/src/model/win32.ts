// Types that a module takes from `offsetof/win32`. The passes see a stand-in with the same bytes.
import { c, type Type } from "@offsetof/layout-core";
import { define } from "@offsetof/layout-core/types/define";
import type { HandleType, TypedefType } from "@offsetof/layout-core/types/model";
import * as win32 from "@offsetof/layout-core/win32";
import type { Slot } from "./bindings.ts";
import { failsWithMinusOne } from "./win32-facts.ts";

export interface Win32Type extends TypedefType {
  /** What follows `win32.` in the module: a name or a call. */
  readonly win32: string;
}

/** A COM interface, or a C++ one if it has no IID. It points to a record whose members are its own methods. */
export interface InterfaceType extends HandleType {
  readonly iid: string | undefined;
  readonly base: Type | undefined;
  readonly to: () => Type;
}

export const spelledAs = (name: string, expression: string, standIn: Type): Type =>
  define({ kind: "typedef", name, type: standIn, align: undefined, ...{ win32: expression } }, [standIn]);

export const isWin32Type = (type: Type): type is Win32Type => "win32" in type;
export const isInterface = (type: Type): type is InterfaceType => "iid" in type;

/** The name under which `offsetof/win32` has a type, if it is one of those. */
export const win32NameOf = (type: Type): string | undefined => (isWin32Type(type) ? type.win32 : undefined);

export function interfaceType(
  name: string,
  iid: string | undefined,
  base: Type | undefined,
  methods: () => Type,
): Type {
  const fields = { kind: "handle", name, close: undefined, invalid: undefined, to: methods, iid, base } as const;
  return define(fields, base ? [base] : []);
}

/** layout-core has most. The others need native memory. */
const standIns = {
  ...win32,
  VARIANT: c.struct("VARIANT", { words: c.array(c.u64, 3) }),
  SAFEARRAY: c.address,
  REFIID: c.address,
  COM_OUTPTR: c.address,
  IUnknown: c.handle("IUnknown"),
};

export type Win32Name = Exclude<keyof typeof standIns, "tchar" | "INVALID_HANDLE_VALUE">;

const made = new Map<Win32Name, Type>();

/** An export of `offsetof/win32`. */
export function win32Type(name: Win32Name): Type {
  if (!made.has(name)) made.set(name, spelledAs(name, name, standIns[name]));
  return made.get(name) as Type;
}

/** The handle, interface or string of Windows' that a slot holds, or that C writes through it. */
export function win32ValueIn({ type, direction }: Slot): Type | undefined {
  const value = direction ? (type as { to?: () => Type }).to?.() : type;
  return value && (isInterface(value) || /^(declareHandle|IUnknown|B?STR$|L?PC?W?STR$)/.test(win32NameOf(value) ?? ""))
    ? value
    : undefined;
}

/** What every object has for itself, so that no method can be named so. */
const ownNames = ["address", "close", "closed", "kind", "then", "isAt", "surrender", "toString", "valueOf"];

/** The names that are taken once an interface has these methods too. An overload gets a number, as in `SetOffsetX_2`. */
export function methodNamesAfter(inherited: readonly string[] | undefined, methods: readonly string[]): string[] {
  const names = new Set(inherited ?? [...ownNames, "QueryInterface", "AddRef", "Release"]);
  for (const method of methods) {
    let name = method;
    for (let nth = 2; names.has(name); nth++) name = `${method}_${nth}`;
    names.add(name);
  }
  return [...names];
}

/** A kind of handle. `takes` lists the other kinds that pass for it. */
export function handleType(name: string, takes: readonly string[], isMinusOneInvalid = failsWithMinusOne(name)): Type {
  const list = takes.map((kind) => JSON.stringify(kind)).join(", ");
  const options = [isMinusOneInvalid && "invalid: -1n", list && `takes: [${list}]`].filter(Boolean).join(", ");
  return spelledAs(name, `declareHandle(${JSON.stringify(name)}${options && `, { ${options} }`})`, c.handle(name));
}
