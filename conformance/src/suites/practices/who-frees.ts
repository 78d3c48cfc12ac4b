// Text that C gives: left alone, or freed with the right function.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { BOOL, BSTR, LPOLESTR, UINT } from "@offsetof/layout-core/win32";
import type { CaseContext } from "../../case.ts";
import { bind, bindSystem, named } from "../binding.ts";
import { countedHeap } from "../samples/sample.ts";

const [ROUNDS, SIZE] = [300, 2 ** 18];

/** The system's heaps keep no count, but they give an address out again only if it was freed. */
function assertFreed(context: CaseContext, returns: c.Type<string | null>, emptyText: () => bigint | null): void {
  const { own_same } = bind(context, { own_same: { args: [c.address], returns } });
  const seen = new Set<bigint | null>();
  for (let round = 0; round < ROUNDS; round++) {
    const address = emptyText();
    seen.add(address);
    assert.equal(own_same(address), "");
  }
  assert(seen.size < ROUNDS, `${ROUNDS} allocations had as many addresses, so none was freed`);
}

/** Makes the memory at an address an empty string, in any encoding. */
function emptied({ api }: CaseContext, address: bigint | null): bigint | null {
  api.write(c.u32, address, 0);
  return address;
}

export const whoFreesCases = named({
  "who frees: nobody, unless it is marked"(context) {
    const { str_after, native_strdup } = bind(context, {
      str_after: { args: [c.address, c.int], returns: c.string },
      native_strdup: { args: [c.string], returns: c.address },
    });
    const text = native_strdup("stays");
    assert.deepEqual([str_after(text, 0), str_after(text, 1)], ["stays", "tays"]);
    countedHeap(context).free(text);
  },

  "who frees: free"(context) {
    const { malloc, free } = context.api.dlopen(context.target.os === "windows" ? "ucrtbase.dll" : null, {
      malloc: { args: [c.size_t], returns: c.address },
      free: { args: [c.owned(c.string)] },
    }).symbols;
    assertFreed(context, c.owned(c.string), () => emptied(context, malloc(SIZE)));
    free("C frees this, and a second free would abort");
  },

  "who frees: CoTaskMemFree"(context) {
    const { CoTaskMemAlloc } = bindSystem(context, "ole32.dll", {
      CoTaskMemAlloc: { args: [c.size_t], returns: c.address },
    });
    const Owned = c.owned(LPOLESTR, context.win32.coTaskMem);
    assertFreed(context, Owned, () => emptied(context, CoTaskMemAlloc(SIZE)));
    assert.equal(bind(context, { own_same: { args: [Owned], returns: Owned } }).own_same("é😀"), "é😀");
  },

  "who frees: SysFreeString, for a BSTR"(context) {
    const Owned = c.owned(BSTR);
    const oleaut = bindSystem(context, "oleaut32.dll", {
      allocate: { symbol: "SysAllocStringLen", args: [c.address, UINT], returns: c.address },
      SysAllocStringLen: { args: [BSTR, UINT], returns: Owned },
      SysReAllocStringLen: { args: [c.inout(Owned), BSTR, UINT], returns: BOOL },
      SysStringLen: { args: [BSTR], returns: UINT },
      SysFreeString: { args: [c.owned(BSTR, context.win32.sysString)] },
    });
    assert.deepEqual(
      ["a\0b😀", "", null].map((text) => oleaut.SysStringLen(text)),
      [5, 0, 0],
    );
    assert.equal(oleaut.SysAllocStringLen("a\0bc", 3), "a\0b");
    const text = { value: "old" };
    assert.deepEqual([oleaut.SysReAllocStringLen(text, "a longer one", 12), text.value], [true, "a longer one"]);
    oleaut.SysFreeString("C frees this");
    assertFreed(context, Owned, () => {
      const address = oleaut.allocate(null, SIZE / 2) as bigint;
      emptied(context, address - 4n);
      return address;
    });
  },

  "who frees: the library's own function"(context) {
    const Owned = c.owned(c.string, countedHeap(context));
    const { native_strdup, own_take, own_replace, own_same } = bind(context, {
      native_strdup: { args: [c.string], returns: Owned },
      own_take: { args: [Owned, c.int], returns: c.int },
      own_replace: { args: [c.inout(Owned)] },
      own_same: { args: [Owned], returns: Owned },
    });
    assert.equal(native_strdup("copy"), "copy");
    assert.equal(own_take("é", 0), 2);
    const text = { value: "hey" };
    own_replace(text);
    assert.equal(text.value, "hey!");
    assert.deepEqual([own_same("there and back"), own_same(null)], ["there and back", null]);
  },
});
