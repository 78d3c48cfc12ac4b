// VARIANT, SAFEARRAY and createObject, judged by oleaut32 and the scripting objects.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { c } from "@offsetof/layout-core";
import type { Case, CaseContext } from "../../case.ts";
import { named } from "../binding.ts";

function oleaut32({ api, win32: { VARIANT, SAFEARRAY, HRESULT, checkHResult } }: CaseContext) {
  const status = { returns: HRESULT, check: checkHResult } as const;
  return api.dlopen("oleaut32.dll", {
    copy: { symbol: "VariantCopy", args: [c.result(VARIANT), c.ptr(VARIANT)], ...status },
    change: { symbol: "VariantChangeType", args: [c.result(VARIANT), c.ptr(VARIANT), c.u16, c.u16], ...status },
    replace: { symbol: "VariantCopy", args: [c.inout(VARIANT), c.ptr(VARIANT)], ...status },
    copyArray: { symbol: "SafeArrayCopy", args: [SAFEARRAY, c.result(SAFEARRAY)], ...status },
    SafeArrayCreate: { args: [c.u16, c.uint, c.address], returns: c.address },
    SafeArrayPutElement: { args: [c.address, c.address, c.ptr(c.int)], ...status },
    SafeArrayDestroy: { args: [c.address] },
  }).symbols;
}

/** Counts the blocks of COM's allocator, from which every BSTR and SAFEARRAY comes, until the count is taken. */
function watchAllocations({
  api,
  win32: { comInterface, IUnknown, HRESULT, checkHResult },
}: CaseContext): () => number {
  const [size, block] = [
    { args: [c.size_t], returns: c.size_t },
    { args: [c.address, c.int], returns: c.address },
  ] as const;
  const IMallocSpy = comInterface("IMallocSpy", "0000001d-0000-0000-c000-000000000046", IUnknown, {
    PreAlloc: size,
    PostAlloc: { args: [c.address], returns: c.address },
    PreFree: block,
    PostFree: { args: [c.int], returns: c.void },
    PreRealloc: null,
    PostRealloc: null,
    PreGetSize: block,
    PostGetSize: { args: [c.size_t, c.int], returns: c.size_t },
  });
  const live = new Set<bigint | null>();
  const spy = api.implement(IMallocSpy, {
    PreAlloc: (bytes) => bytes,
    PostAlloc: (address) => live.add(address) && address,
    PreFree: (address) => [live.delete(address), address][1] as bigint,
    PostFree() {},
    PreGetSize: (address) => address,
    PostGetSize: (bytes) => bytes,
  });
  const table = { CoRegisterMallocSpy: { args: [IMallocSpy], returns: HRESULT, check: checkHResult } } as const;
  api.dlopen("ole32.dll", table).symbols.CoRegisterMallocSpy(spy);
  return () => live.size;
}

const leaks: Case = {
  name: "100,000 calls leave no string, array or reference behind",
  ownProcess: { exitStatus: 0 },
  timeoutMs: 60_000,
  run(context) {
    const { createObject, IUnknown } = context.win32;
    using dictionary = createObject("Scripting.Dictionary");
    using item = createObject("Scripting.Dictionary");
    using unknown = item.QueryInterface(IUnknown);
    const slots = { AddRef: { slot: 1, returns: c.u32 }, Release: { returns: c.u32 } } as const;
    const counted = context.api.vtable("Counted", slots, { abi: "c" }).at(unknown?.address ?? null);
    const references = (): number => counted.AddRef() && counted.Release();
    const { replace } = oleaut32(context);
    const round = (index: number): void => {
      dictionary.Add("key", [`text ${index}`, item]);
      dictionary.Item("key")[1][Symbol.dispose]();
      for (const key of dictionary) replace({ value: key }, "other");
      assert.throws(() => dictionary.Add("half", ["made", item, Symbol()]), /Add args\[1\]\[2\]: expected a number/);
      dictionary.Remove("key");
    };
    round(0);
    const [before, liveBlocks] = [references(), watchAllocations(context)];
    for (let index = 0; index < 20_000; index++) round(index);
    assert.equal(references(), before);
    // The system keeps a few freed strings for reuse.
    const live = liveBlocks();
    assert(live < 50, `${live} blocks are left`);
    dictionary.Add("kept", Array(100).fill("a string that is still in use"));
    assert(liveBlocks() >= live + 90, "the count does not see strings");
    context.note(`${live} blocks of COM's allocator were left`);
  },
};

export const automationCases: Case[] = [
  leaks,
  ...named({
    "each kind of value comes back from a VARIANT"(context) {
      const { copy, change } = oleaut32(context);
      const dates = [new Date(2024, 1, 29, 13, 14, 15, 500), new Date(1850, 5, 1, 6)];
      const plain = [undefined, true, false, 7, -0, 2 ** 31, 1.5, -(2n ** 63n), 2n ** 64n - 1n, "", "a\0é😀"];
      for (const value of [...plain, ...dates, [], [1, "b", [null, dates]], Uint8Array.of(1, 2)])
        assert.deepEqual(copy(value), value);
      assert.deepEqual(copy(Float64Array.of(1, 2, 3).subarray(1)), [2, 3]);
      const [VT_I2, VT_R8, VT_CY, VT_DECIMAL] = [2, 5, 6, 14];
      assert.equal(change(true, 0, VT_I2), -1);
      assert.equal(change(new Date(1900, 0, 1, 6), 0, VT_R8), 2.25);
      assert.equal(change(new Date(1899, 11, 28, 6), 0, VT_R8), -2.25);
      assert.deepEqual([change(-12.5, 0, VT_CY), change(100, 0, VT_CY), change(0, 0, VT_DECIMAL)], [-12.5, 100, 0]);
      assert.equal(change(2n ** 60n + 1n, 0, VT_DECIMAL), "1152921504606846977");
      const endless: never[][] = [];
      endless.push(endless as never);
      assert.throws(() => copy(endless), /nest deeper/);
      assert.throws(() => copy(2n ** 64n), /does not fit/);
      assert.throws(() => copy(new Date(Number.NaN)), /years 100 to 9999/);
    },

    "a SAFEARRAY of two dimensions is nested arrays"(context) {
      const { SafeArrayCreate, SafeArrayPutElement, SafeArrayDestroy, copyArray } = oleaut32(context);
      const grid = SafeArrayCreate(/* VT_I4 */ 3, 2, Int32Array.of(2, 1, 3, 1));
      for (const row of [1, 2])
        for (const column of [1, 2, 3]) SafeArrayPutElement(grid, Int32Array.of(row, column), row * 10 + column);
      assert.equal(JSON.stringify(copyArray(grid)), "[[11,12,13],[21,22,23]]");
      SafeArrayDestroy(grid);
      assert.deepEqual(copyArray(["a", 1]), ["a", 1]);
    },

    "createObject has methods, properties and items"({ win32: { createObject }, folder }) {
      using files = createObject("Scripting.FileSystemObject");
      const place = folder();
      const path = files.BuildPath(place, "café.txt");
      using stream = files.CreateTextFile(path, undefined, true);
      stream.Write("é");
      stream.close();
      assert.equal(readFileSync(path, "utf16le"), "\ufeffé");
      assert.deepEqual(
        [...files.GetFolder(place).Files].map(({ Name, Size }) => [Name, Size]),
        [["café.txt", 4]],
      );
      using dictionary = createObject("Scripting.Dictionary");
      dictionary.CompareMode = 1;
      dictionary.put_Item("Key", files);
      assert.equal(dictionary.Item("KEY").GetFileName(path), "café.txt");
      assert.deepEqual([dictionary.Count, dictionary.Keys(), "Count" in dictionary], [1, ["Key"], true]);
      assert.throws(() => files.GetFile(`${path}.none`), { code: 0x800a0035 | 0, message: /^GetFile failed with/ });
      assert.throws(() => files.Missing, /has no member "Missing"/);
      assert.throws(() => createObject("No.Such"), /createObject\("No.Such"\) failed with HRESULT 0x800401F3/);
      files.close();
      assert.throws(() => files.BuildPath("a", "b"), /use after close/);
    },

    "a failed Invoke has the object's text, and a box passes by reference"({ api, win32 }) {
      const { BSTR, comInterface, createObject, IUnknown, LONG, VARIANT, Win32Error } = win32;
      const owned = c.owned(BSTR);
      const Info = c.struct("EXCEPINFO", { wCode: c.u16, source: owned, text: owned, rest: c.bytes(32), scode: LONG });
      const Params = c.struct("DISPPARAMS", { rgvarg: c.address, named: c.address, cArgs: c.uint, cNamed: c.uint });
      const IDispatch = comInterface("IDispatch", "00020400-0000-0000-c000-000000000046", IUnknown, {
        GetIDsOfNames: { slot: 5, args: [c.address, c.ptr(c.string16), c.uint, c.uint, c.result(LONG)] },
        Invoke: { args: [LONG, c.address, c.uint, c.u16, c.ptr(Params), c.out(VARIANT), c.out(Info), c.address] },
      });
      using server = api.implement(IDispatch, {
        GetIDsOfNames: (_iid, name) => (name === "Double" ? 1 : 2),
        Invoke(id, _iid, _locale, how, params, _result, info) {
          if (how === 2) throw new Win32Error("it is a method", 0x80020003 | 0);
          if (id === 1) {
            const target = api.read(c.address, (params?.rgvarg ?? 0n) + 8n);
            return api.write(c.owned(VARIANT), target, 2 * Number(api.read(VARIANT, target)));
          }
          Object.assign(info, { source: "Toaster", text: "out of bread", scode: 0x80040201 | 0 });
          return 0x80020009 | 0;
        },
      });
      const failure = { code: 0x80040201 | 0, message: /HRESULT 0x80040201: out of bread \(Toaster\)$/ };
      for (const info of [null, {}]) assert.throws(() => server.Invoke(2, null, 0, 1, {}, null, info, null), failure);
      using object = createObject(server);
      assert.throws(() => object.Toast(), failure);
      const box = { value: 21 };
      object.Double(box);
      assert.equal(box.value, 42);
    },
  }),
];
