// `verify` compares an exported interface with the table of functions that a C header has for it.
import { findCompiler } from "@offsetof/toolchain";
import { checkModule } from "@offsetof/toolchain/verify/check";
import { expect, it } from "vitest";
import { c, vtable } from "../../../../dist/node.mjs";
import { comInterface, HRESULT, IUnknown, ULONG } from "../../../../dist/node-win32.mjs";
import { needs } from "../../../../test/support/needs.ts";
import { emptyFolder } from "../../../../test/support/processes.ts";

const { path, write } = emptyFolder();

const methodsIn = (module, options) =>
  checkModule(module, options)
    .results.filter(({ suite }) => suite === "methods")
    .map(({ name, status, mismatches: [first] = [], notes = [] }) =>
      [name, first ? `${first.check} ${first.expected} / ${first.actual}` : status, ...notes].join(": "),
    );

it("compares slots and signatures with a struct of function pointers", () => {
  write(
    "env.h",
    `typedef const struct Table *Env;
    struct Table { void *reserved; int (*version)(Env *); void (*close)(Env *); double (*scale)(Env *, float); void (*last)(Env *); };`,
  );
  const env = (methods) => vtable("Env", methods, { abi: "c" });
  const scale = { args: [c.float], returns: c.double };
  const module = {
    right: env({ version: { slot: 1, returns: c.int }, shut: {}, scale }),
    wrong: env({ version: { returns: c.int }, scale: { ...scale, slot: 3, args: [c.int] }, beyond: { slot: 5 } }),
    Shape: vtable("Shape", { area: { returns: c.double } }, { abi: "c++" }),
  };
  expect(methodsIn(module, { header: `${path}/env.h` })).toEqual([
    "right.version: passed",
    "right.shut: passed: C calls this slot close",
    "right.scale: passed",
    "wrong.version: slot 1 / 0",
    "wrong.scale: kind a float / an integer",
    "wrong.beyond: slot no function there / 5",
    "Shape.area: not-run",
  ]);
});

it("compares COM interfaces with MinGW's headers", (context) => {
  const target = "x86_64-windows-gnu";
  needs(context, () => {
    if (findCompiler({ target, prefer: "gcc" }).family !== "gcc") throw new Error("MinGW is not installed");
  });
  const IStream = comInterface("IStream", "0000000c-0000-0000-c000-000000000046", IUnknown, {
    Read: { args: [c.out(c.bytes({ arg: 1 })), ULONG, c.result(ULONG)] },
    Write: { args: [c.ptr(c.bytes({ arg: 1 })), ULONG, c.result(c.size_t)] },
    Commit: { args: [ULONG], returns: HRESULT },
    Clone: () => ({ slot: 13, args: [c.result(c.owned(IStream))] }),
  });
  // Direct2D nests its tables, and Direct3D spells out the pointer through which a record is returned.
  const Size = c.struct("D2D_SIZE_F", { width: c.float, height: c.float });
  const ID2D1Bitmap = comInterface("ID2D1Bitmap", "a2296057-ea42-4099-983b-539fb6505426", IUnknown, {
    GetSize: { slot: 4, returns: Size },
  });
  const Start = c.struct("D3D12_CPU_DESCRIPTOR_HANDLE", { ptr: c.size_t });
  const Heap = comInterface("ID3D12DescriptorHeap", "8efb471d-616c-4f49-90f7-127bb763fa51", IUnknown, {
    GetCPUDescriptorHandleForHeapStart: { slot: 9, returns: Start },
  });
  const unknown = (name) => ["QueryInterface", "AddRef", "Release"].map((method) => `${name}.${method}: passed`);
  const options = { header: ["objidl.h", "d2d1.h", "d3d12.h"], defines: ["WIN32_LEAN_AND_MEAN"], target };
  expect(methodsIn({ IStream, ID2D1Bitmap, Heap }, options)).toEqual([
    ...unknown("IStream"),
    "IStream.Read: passed",
    "IStream.Write: size 4 bytes / 8 bytes",
    "IStream.Commit: slot 8 / 5",
    "IStream.Clone: passed",
    ...unknown("ID2D1Bitmap"),
    "ID2D1Bitmap.GetSize: passed",
    ...unknown("Heap"),
    "Heap.GetCPUDescriptorHandleForHeapStart: passed",
  ]);
});
