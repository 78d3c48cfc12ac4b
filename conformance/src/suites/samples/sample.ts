// What the sample calls share.
import { c, type Target, type Type } from "@offsetof/layout-core";
import { printC } from "@offsetof/toolchain/print-c";
import type { Case, CaseContext } from "../../case.ts";
import { differences } from "../../differences.ts";
import { pictureOf } from "../../report/picture.ts";

/** Reports where `actual` is not `expected`, in the members that `expected` has. */
export type Expect = (path: string, actual: unknown, expected: unknown) => void;

/** A case about a call of `prototype`, which takes a `type`. */
export function sample(
  name: string,
  prototype: string,
  type: Type,
  run: (context: CaseContext, expect: Expect) => void,
): Case {
  return {
    name,
    declaration: (target: Target) => `${printC(type, target).trim()}\n\n${prototype};`,
    picture: (target: Target) => pictureOf(type, target),
    run: (context) =>
      run(context, (path, actual, expected) => context.compared("the call", differences(path, expected, actual))),
  };
}

/** The library's counted heap, as an allocator. */
export function countedHeap({ api, library }: CaseContext): {
  alloc(size: number): bigint | null;
  free(address: bigint | null): void;
} {
  const { symbols } = api.dlopen(library, {
    native_alloc: { args: [c.size_t], returns: c.address },
    native_free: { args: [c.address] },
  });
  return { alloc: symbols.native_alloc, free: symbols.native_free };
}

/** The real kernel32 on Windows, and elsewhere the library with its stand-ins. */
export function kernel32({ target, library }: CaseContext): string {
  return target.os === "windows" ? "kernel32.dll" : library;
}
