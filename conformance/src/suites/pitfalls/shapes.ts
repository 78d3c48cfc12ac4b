// Records and numbers that other bindings lay out or convert wrongly.
import assert from "node:assert/strict";
import { c, offsetOf, sizeOf } from "@offsetof/layout-core";
import { DWORD, HANDLE, LONG, ULONG_PTR, WORD } from "@offsetof/layout-core/win32";
import { bind, named } from "../binding.ts";
import { countedHeap } from "../samples/sample.ts";

export const shapeCases = named({
  "packed to 4 on Unix and to 8 on Windows"(context) {
    const members = { a: c.i32, b: c.u64, c: c.u8 };
    const Versioned = c.perTarget(({ os }) => c.struct("Versioned", members, { pack: os === "windows" ? 8 : 4 }));
    const facts = ["linux-x64", "win32-x64"].map((on) => [sizeOf(Versioned, on), offsetOf(Versioned, "b", on)]);
    assert.deepEqual(facts.flat(), [16, 4, 24, 8]);
    const { rec_versioned } = bind(context, { rec_versioned: { args: [Versioned], returns: Versioned } });
    assert.deepEqual(rec_versioned({ a: 0, b: 0n, c: 0 }), { a: -1, b: 2n ** 64n - 1n, c: 255 });
  },

  "a union that holds 7 is not followed as a pointer"(context) {
    const data = c.union("data", { text: c.string, code: c.int });
    const Notice = c.struct("Notice", { kind: c.int, handle: c.address, data });
    const notice = bind(context, { rec_notice: { args: [c.string], returns: Notice } }).rec_notice(null);
    assert.equal(notice.data.code, 7);
    assert.equal(JSON.stringify(notice), '{"kind":0,"handle":null,"data":{"code":7}}');
    assert.throws(() => notice.data.text, /data\.text: 0x7 cannot be the address of anything/);
  },

  "INPUT needs no filler"(context) {
    const tail = { dwFlags: DWORD, time: DWORD, dwExtraInfo: ULONG_PTR };
    const mi = c.struct("MOUSEINPUT", { dx: LONG, dy: LONG, mouseData: DWORD, ...tail });
    const ki = c.struct("KEYBDINPUT", { wVk: WORD, wScan: WORD, ...tail });
    const INPUT = c.struct("INPUT", { type: DWORD, u: c.member(c.union("u", { mi, ki }), { anonymous: true }) });
    assert.deepEqual([sizeOf(INPUT, "x86_64-windows-msvc"), sizeOf(INPUT, "i686-windows-msvc")], [40, 28]);
    const { rec_input } = bind(context, { rec_input: { args: [c.ptr(c.array(INPUT, 2)), c.int], returns: c.u64 } });
    const inputs = [{ mi: { dwExtraInfo: 2n ** 63n } }, { type: 1, ki: { wVk: 65 } }];
    assert.equal(rec_input(inputs, sizeOf(INPUT)), 2n ** 63n + 65n);
  },

  "a flexible array has as many elements as its count"(context) {
    const Packet = c.struct("Packet", { n: c.u16, data: c.array(c.char, "n") });
    const returns = c.owned(c.ptr(Packet), countedHeap(context));
    const { rec_reversed } = bind(context, { rec_reversed: { args: [c.ptr(Packet)], returns } });
    assert.equal(sizeOf(Packet), 2);
    assert.deepEqual(rec_reversed({ data: [1, 2, 3] }), { n: 3, data: [3, 2, 1] });
    assert.deepEqual(rec_reversed({ n: 0, data: [] }), { n: 0, data: [] });
    assert.throws(() => rec_reversed({ n: 4, data: [1] }), /rec_reversed args\[0\]: Packet\.data: the count is 4/);
  },

  "signed bit-fields of two widths"(context) {
    const Narrow = c.struct("Narrow", { a: c.bits(c.i64, 7), b: c.bits(c.schar, 2) });
    const { rec_negate } = bind(context, { rec_negate: { args: [c.inout(Narrow)], returns: c.int } });
    const narrow = { a: 63n, b: 1 };
    assert.equal(rec_negate(narrow), sizeOf(Narrow, context.target));
    assert.deepEqual(narrow, { a: -63n, b: -1 });
    assert.throws(() => rec_negate({ a: 64n, b: 0 }), /rec_negate args\[0\]: Narrow\.a: 64n is out of range/);
  },

  "cbSize is set in an out parameter"(context) {
    const Idle = c.struct("Idle", { cbSize: c.member(c.u32, { default: "size" }), ticks: c.u32 });
    const { out, inout } = bind(context, {
      out: { symbol: "rec_idle", args: [c.out(Idle)], returns: c.bool },
      inout: { symbol: "rec_idle", args: [c.inout(Idle)], returns: c.bool },
    });
    const [first, second, block] = [{}, {}, context.api.alloc(Idle)];
    assert.deepEqual([out(first), inout(second), out(block), inout({ cbSize: 4 })], [true, true, true, false]);
    assert.deepEqual([first, second, block.read()], Array(3).fill({ cbSize: 8, ticks: 1234 }));
    block.free();
  },

  "a HANDLE of -1, and 0xFFFFFFFF"(context) {
    const { rec_invalid_handle, rec_all_ones, rec_same64 } = bind(context, {
      rec_invalid_handle: { returns: HANDLE },
      rec_all_ones: { returns: c.u32 },
      rec_same64: { args: [HANDLE], returns: c.u64 },
    });
    assert.deepEqual([rec_invalid_handle(), rec_all_ones(), rec_same64(-1n)], [-1n, 0xffffffff, 2n ** 64n - 1n]);
  },

  "an empty struct as the result"(context) {
    const table = { rec_empty: { args: [c.int, c.out(c.int)], returns: c.struct("Empty", {}) } } as const;
    if (context.target.name.endsWith("msvc")) return assert.throws(() => bind(context, table), /rec_empty/);
    const seen = { value: 0 };
    assert.deepEqual([bind(context, table).rec_empty(7, seen), seen.value], [{}, 7]);
  },

  "an array of 1,000 structs inside a struct"(context) {
    const Outline = c.struct("Outline", {
      count: c.int,
      points: c.array(c.struct("Point", { x: c.int, y: c.int }), 1000),
    });
    const { rec_outline } = bind(context, { rec_outline: { args: [Outline], returns: Outline } });
    const shifted = (by: number): c.Infer<typeof Outline> => ({
      count: 1000,
      points: Array.from({ length: 1000 }, (_, at) => ({ x: at + by, y: by - at })),
    });
    assert.deepEqual(rec_outline(shifted(0)), shifted(1));
  },
});
