// Checked by tsc, never run: each @ts-expect-error is a mistake that must not compile.
import { c, dlopen, type Handle, implement, vtable } from "@offsetof/adapter-node";
import { comInterface, IUnknown, ULONG } from "@offsetof/adapter-node/win32";
import { expectTypeOf } from "vitest";

const IReader = comInterface("IReader", "", IUnknown, {
  Read: { args: [c.out(c.bytes({ arg: 1 })), ULONG, c.result(ULONG)] },
  Skip: { args: [ULONG] },
  Unlisted: null,
  Owner: () => ({ args: [c.result(c.owned(IFile))] }) as const,
});
const IFile = comInterface("IFile", "", IReader, {
  Size: { returns: c.u64 },
  Flush: { async: true },
  Reader: { args: [c.result(c.owned(IReader))] },
});
const IEmpty = comInterface("IEmpty", "", IUnknown, {});
const { symbols: f } = dlopen("library", {
  use: { args: [IReader] },
  empty: { args: [IEmpty] },
  any: { args: [IUnknown, c.address] },
});

const file = IFile.at(4096n);
expectTypeOf(file).toExtend<Handle>();
expectTypeOf(file.Read(new Uint8Array(1), 1)).toEqualTypeOf<number>();
expectTypeOf(file.Skip(1)).toEqualTypeOf<number>();
expectTypeOf(file.Flush()).toEqualTypeOf<Promise<number>>();
expectTypeOf(file.Reader()?.Owner()?.Size()).toEqualTypeOf<bigint | undefined>();
expectTypeOf(IUnknown.at(4096n).QueryInterface(IFile)).toEqualTypeOf<typeof file | null>();
f.use(file);
f.any(file, file);
// @ts-expect-error: another interface
f.use(IEmpty.at(4096n));
// @ts-expect-error: another interface, although it has all the methods
f.empty(file);
// @ts-expect-error: a method that is only counted
file.Unlisted();
// @ts-expect-error: a wrong argument
file.Skip("1");
// @ts-expect-error: close() releases
file.Release();

implement(IFile, { Read: (into, room) => Math.min(into.length, room), Skip() {}, Size: () => 1, Owner: () => file });
implement([IEmpty, IReader], { Skip: (count) => count });
// @ts-expect-error: a wrong result
implement(IFile, { Read: () => "1" });
// @ts-expect-error: a misspelt method
implement(IFile, { Skip() {}, Reed: () => 1 });

const Shape = vtable("Shape", { "~Shape": null, area: { returns: c.double } }, { abi: "c++" });
const Circle = vtable("Circle", { grow: { args: [c.double] } }, { base: Shape });
expectTypeOf(Circle.at(4096n).area()).toEqualTypeOf<number>();
expectTypeOf(Circle.at(4096n).grow(1)).toEqualTypeOf<undefined>();
implement(Circle, { area: () => 1, grow() {} });
// @ts-expect-error: only COM can say that a method is missing
implement(Circle, { grow() {} });
