// Scalars, and the typedefs that mean the same on every target.
import { c, type Target, type Type } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { isType } from "@offsetof/layout-core/types/define";
import { resolve } from "@offsetof/layout-core/types/resolve";
import * as win32 from "@offsetof/layout-core/win32";
import { scalarKinds } from "../clang/kinds.ts";

/** The scalar of a `CXTypeKind`, if it is one. */
export function scalarOfKind(kind: number): Type | undefined {
  const name = scalarKinds[kind as keyof typeof scalarKinds];
  return name && c[name];
}

const standard = new Map<string, Type>([
  ...(["size_t", "ssize_t", "intptr_t", "uintptr_t", "wchar_t"] as const).map((name) => [name, c[name]] as const),
  ...([8, 16, 32, 64] as const).flatMap((bits) => [
    [`int${bits}_t`, c[`i${bits}`]] as const,
    [`uint${bits}_t`, c[`u${bits}`]] as const,
  ]),
  ["ptrdiff_t", c.ssize_t],
  ["__int128_t", c.i128],
  ["__uint128_t", c.u128],
]);

const windows = new Map(Object.entries(win32));

/** Gives `portable` if it is stored as `actual` is. A header may have its own idea of a well-known name. */
function ifSame(portable: Type | undefined, actual: Type | undefined, target: Target): Type | undefined {
  const [ours, theirs] = [portable, actual].map((type) => type && scalarOf(type, target));
  const same =
    ours && theirs && ours.class === theirs.class && ours.size === theirs.size && ours.signed === theirs.signed;
  return same ? portable : undefined;
}

/** The word of `c` for one of the C standard's typedefs, which is `actual` on this target. */
export function standardScalar(name: string, actual: Type | undefined, target: Target): Type | undefined {
  return ifSame(standard.get(name), actual, target);
}

/** What one of Windows' typedefs is on every target. A `DWORD` then reads as a number, which a `long` does not. */
export function windowsScalar(name: string, actual: Type | undefined, target: Target): Type | undefined {
  const known: unknown = target.os === "windows" ? windows.get(name) : undefined;
  const type = isType(known) ? resolve(known, target) : undefined;
  return type?.kind === "typedef" ? ifSame(type.type, actual, target) : undefined;
}

/** What plain `char` is, if a compiler's flags give it another sign than the target does. */
export function plainCharUnder(flags: readonly string[], target: Target): Type | undefined {
  const flag = flags.findLast((it) => /^-f(?:no-)?(?:un)?signed-char$/.test(it));
  const isSigned = flag === "-fsigned-char" || flag === "-fno-unsigned-char";
  return !flag || isSigned === scalarOf(c.char, target)?.signed ? undefined : isSigned ? c.schar : c.uchar;
}
