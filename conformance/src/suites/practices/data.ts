// Booleans, GUIDs, blittable data and fixed buffers.
import assert from "node:assert/strict";
import { c, isBlittable, sizeOf } from "@offsetof/layout-core";
import * as win from "@offsetof/layout-core/win32";
import { bind, bindSystem, named } from "../binding.ts";

const { GUID, HRESULT } = win;
const Point = c.struct("Point", { x: c.int, y: c.int });

export const dataCases = named({
  "booleans: bool, BOOL, BOOLEAN and VARIANT_BOOL"(context) {
    const kinds = [
      [c.bool, "01"],
      [win.BOOLEAN, "01"],
      [win.VARIANT_BOOL, "ffff"],
      [win.BOOL, "01000000"],
    ] as const;
    for (const [type, truth] of kinds) {
      const size = truth.length / 2;
      const { rec_bytes, rec_set_bytes } = bind(context, {
        rec_bytes: { args: [c.ptr(type as c.Type<boolean>), c.int], returns: c.string },
        rec_set_bytes: { args: [c.address, c.int, c.int] },
      });
      assert.deepEqual([sizeOf(type), rec_bytes(true, size), rec_bytes(false, size)], [size, truth, "00".repeat(size)]);
      if (type === win.BOOL) assert.equal(rec_bytes(1 as never, size), truth);
      else assert.throws(() => rec_bytes(1 as never, size), /rec_bytes args\[0\]: expected boolean, got 1/);
      const block = context.api.alloc(type);
      assert.equal(block.read(), false);
      rec_set_bytes(block.address + BigInt(size - 1), 0x40, 1);
      assert.equal(block.read(), true);
      block.free();
    }
  },

  "booleans: by value, only their own bytes count"(context) {
    const read = (returns: c.Type<boolean>): boolean[] =>
      [0, 2, 0x100, 0x10000].map((bits) => bind(context, { rec_same32: { args: [c.u32], returns } }).rec_same32(bits));
    assert.deepEqual(read(c.bool), [false, true, false, false]);
    assert.deepEqual(read(win.BOOLEAN), [false, true, false, false]);
    assert.deepEqual(read(win.VARIANT_BOOL), [false, true, true, false]);
    assert.deepEqual(read(win.BOOL), [false, true, true, true]);
    const { rec_not, rec_same16 } = bind(context, {
      rec_not: { args: [c.bool], returns: c.bool },
      rec_same16: { args: [win.VARIANT_BOOL], returns: c.i16 },
    });
    assert.deepEqual([rec_not(true), rec_not(false), rec_same16(true)], [false, true, -1]);
  },

  "GUID: by value"(context) {
    const { com_next_guid } = bind(context, { com_next_guid: { args: [GUID], returns: GUID } });
    assert.equal(com_next_guid("{F01122FF-44FF-66FF-8899-AABBCCDDEEFF}"), "f0112300-4500-6700-8899-aabbccddee00");
    assert.throws(() => com_next_guid("f01122ff"), /com_next_guid args\[0\]: GUID: expected a GUID such as/);
  },

  "GUID: by reference, with an HRESULT"(context) {
    const { checkHResult: check, coTaskMem } = context.win32;
    const { StringFromCLSID, IIDFromString } = bindSystem(context, "ole32.dll", {
      StringFromCLSID: { args: [c.ptr(GUID), c.result(c.owned(win.LPOLESTR, coTaskMem))], returns: HRESULT, check },
      IIDFromString: { args: [win.LPOLESTR, c.result(GUID)], returns: HRESULT, check },
    });
    const [bare, braced] = ["00112233-4455-6677-8899-aabbccddeeff", "{00112233-4455-6677-8899-AABBCCDDEEFF}"];
    assert.equal(StringFromCLSID(bare), braced);
    assert.equal(IIDFromString(braced), bare);
    const message = /^IIDFromString failed with HRESULT 0x80070057/;
    assert.throws(() => IIDFromString("nonsense"), { name: "Win32Error", code: 0x80070057 | 0, message });
  },

  "blittable data: passes in place"(context) {
    const blittable = [c.int, c.double, c.address, Point, c.array(Point, 2), win.HANDLE, win.SYSTEMTIME];
    const others = [c.bool, win.BOOL, c.string, c.chars(4), c.ptr(Point), c.struct("S", { on: c.bool })];
    assert.deepEqual([blittable.filter((it) => !isBlittable(it)), others.filter((it) => isBlittable(it))], [[], []]);
    const { ints, points } = bind(context, {
      ints: { symbol: "own_same", args: [c.ptr(c.array(c.int))], returns: c.address },
      points: { symbol: "own_same", args: [c.ptr(c.array(Point))], returns: c.address },
    });
    const values = Int32Array.of(1, 2, 3);
    context.api.write(c.int, ints(values.subarray(1)), 20);
    assert.deepEqual([...values], [1, 20, 3]);
    const block = context.api.alloc(c.array(Point, 2));
    assert.equal(points(block), block.address);
    block.free();
  },

  "blittable data: scratch buffers are pooled"(context) {
    const { own_same } = bind(context, { own_same: { args: [c.string], returns: c.address } });
    for (const text of ["short", "x".repeat(3_000_000)]) {
      const first = own_same(text);
      const other = context.api.alloc(c.bytes(text.length + 17));
      assert.equal(own_same(text), first);
      other.free();
    }
  },

  "fixed buffers: BYTE[48], INT_PTR[2] and UNICODE_STRING in a struct"(context) {
    const members = { first: win.DWORD, fixed: c.bytes(48), pair: c.array(win.INT_PTR, 2), name: win.UNICODE_STRING };
    const Fixed = c.struct("Fixed", members);
    const { com_fixed } = bind(context, { com_fixed: { args: [c.inout(Fixed)], returns: c.string } });
    const ending = (last: number): Uint8Array => new Uint8Array(48).fill(last, 47);
    const fixed = { first: 0, fixed: ending(9), pair: [-5n, 6n], name: "idle" };
    assert.equal(com_fixed(fixed), "9 -5 6 8/8 idle");
    assert.deepEqual(fixed, { first: sizeOf(Fixed), fixed: ending(0xff), pair: [-1n, 2n ** 63n - 1n], name: "init" });
    assert.equal(com_fixed({ name: null }), "0 0 0 0/0 ");
    assert.throws(() => com_fixed({ name: "x".repeat(32768) }), /com_fixed args\[0\]: Fixed\.name: 32768 UTF-16 units/);
  },

  "fixed buffers: SYSTEM_PROCESS_INFORMATION"(context) {
    const { api, win32 } = context;
    const Entry = win.SYSTEM_PROCESS_INFORMATION;
    const { NtQuerySystemInformation } = bindSystem(context, "ntdll.dll", {
      NtQuerySystemInformation: {
        args: [c.int, c.out(c.bytes({ arg: 2 })), win.ULONG, c.out(win.ULONG)],
        returns: win.NTSTATUS,
        check: win32.checkNtStatus,
      },
    });
    const [processInformation, lengthMismatch] = [5, 0xc0000004 | 0];
    assert.throws(() => NtQuerySystemInformation(processInformation, new Uint8Array(8), 8, {}), {
      code: lengthMismatch,
    });
    const list = api.alloc(c.bytes(2 ** 23));
    NtQuerySystemInformation(processInformation, list, list.size, {});
    let address = list.address;
    let entry = api.read(Entry, address);
    while (entry.UniqueProcessId !== BigInt(process.pid) && entry.NextEntryOffset > 0) {
      address += BigInt(entry.NextEntryOffset);
      entry = api.read(Entry, address);
    }
    list.free();
    const name = context.target.os === "windows" ? process.execPath.split("\\").at(-1) : "self";
    assert.deepEqual([entry.UniqueProcessId, entry.ImageName], [BigInt(process.pid), name]);
  },
});
