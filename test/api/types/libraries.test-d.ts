// Checked by tsc, never run: each @ts-expect-error is a mistake that must not compile.
import { c, dlopen, type Library, type LibraryOptions } from "@offsetof/adapter-node";
import { expectTypeOf } from "vitest";

const Point = c.struct("Point", { x: c.int, y: c.double });
const functions = {
  option: { args: [c.int], variadic: [], returns: c.int },
  later: { args: [c.int], variadic: [], returns: c.int, async: true },
  fixed: { args: [c.int] },
  find: { args: [c.string], returns: c.fn({ args: [] }) },
} as const;
const { symbols, variables } = dlopen({ name: "z", version: 1 }, functions, {
  variables: {
    size: c.size_t,
    name: c.string,
    origin: Point,
    hook: c.fn({ args: [c.int], returns: c.int }),
    version: { type: c.chars(), readonly: true },
    perhaps: { type: c.int, optional: true },
  },
});

// Variables
expectTypeOf(variables.size).toEqualTypeOf<bigint>();
expectTypeOf(variables.name).toEqualTypeOf<string | null>();
expectTypeOf(variables.version).toEqualTypeOf<string>();
expectTypeOf(variables.perhaps).toEqualTypeOf<number | undefined>();
expectTypeOf(variables.hook?.(1)).toEqualTypeOf<number | undefined>();
variables.origin.x = 1;
variables.origin = { x: 1, y: 2 };
variables.hook = (x) => x + 1;
// @ts-expect-error
variables.version = "2";
// @ts-expect-error
variables.origin.x = "1";
// @ts-expect-error
variables.absent;

// Variadic types chosen at the call
expectTypeOf(symbols.option.with(c.string, c.double)(1, "x", 2)).toEqualTypeOf<number>();
expectTypeOf(symbols.option.with(c.result(c.long))(1)).toEqualTypeOf<bigint>();
expectTypeOf(symbols.later.with(c.int)(1, 2)).toEqualTypeOf<Promise<number>>();
// @ts-expect-error
symbols.option.with(c.string)(1, 2);
// @ts-expect-error
symbols.option.with(c.string)(1);
// @ts-expect-error
symbols.fixed.with(c.int);

// Loader functions
dlopen(symbols.find, functions).symbols.fixed(1);
// @ts-expect-error
dlopen(() => 4096, functions);

// A library's type can still be written, extended and stood in for without variables.
const options: LibraryOptions = { deep: true };
interface Mine extends Library<typeof functions> {}
export const mine: Mine = dlopen("libmine.so", functions, options);
export const standIn: Library = { symbols: {}, addressOf: () => null, close() {}, [Symbol.dispose]() {} };
