// What Windows' types take, as far as any C library can tell. The rest is the conformance suite `windows`.
import { alloc, c, dlopen, read } from "@offsetof/adapter-node";
import * as win32 from "@offsetof/adapter-node/win32";
import { expect, test } from "vitest";

const { BOOL, DWORD, HWND, LPARAM, LPCWSTR, LPWSTR, OVERLAPPED, WPARAM, declareHandle, sizedBuffer } = win32;
const bind = (symbol, args, returns = c.void) => dlopen({ name: "c" }, { f: { symbol, args, returns } }).symbols.f;
/** `memmove` of no bytes gives its first argument back. */
const bitsOf = (type, value) => bind("memmove", [type, c.address, c.size_t], c.u64)(value, null, 0);

test("a flag word or a message's parameter takes either sign, and nothing wider", () => {
  expect(bitsOf(DWORD, 0x80000000 | 0x10000000) & 0xffffffffn).toBe(0x90000000n);
  expect([bitsOf(WPARAM, -1), bitsOf(LPARAM, 2n ** 64n - 2n)]).toEqual([2n ** 64n - 1n, 2n ** 64n - 2n]);
  for (const value of [-(2 ** 31) - 1, 2 ** 32]) expect(() => bitsOf(DWORD, value)).toThrow("out of range");
  expect(() => bitsOf(WPARAM, 2n ** 64n)).toThrow("out of range");
  expect(() => bitsOf(DWORD, 1.5)).toThrow("expected an integer");
  using style = alloc(c.struct("Style", { flags: DWORD, on: BOOL }), { on: 1 });
  style.view.flags = -2;
  expect(style.read()).toEqual({ flags: 2 ** 32 - 2, on: true });
});

test("an LPARAM takes a Block until it is freed", () => {
  const block = alloc(c.int);
  expect(bitsOf(LPARAM, block)).toBe(block.address);
  block.free();
  expect(() => bitsOf(LPARAM, block)).toThrow(/free/);
});

test("text takes a resource's number, and reads it as Windows spells one", () => {
  expect([bitsOf(LPCWSTR, 32512), bitsOf(LPWSTR, 7n)]).toEqual([32512n, 7n]);
  using name = alloc(c.address, 32512n);
  expect(read(LPCWSTR, name.address)).toBe("#32512");
  expect(() => bitsOf(c.string16, 32512)).toThrow("expected string or null");
});

test("a handle's kind is checked, and a buffer is no handle", () => {
  const Brush = declareHandle("HBRUSH", { invalid: -1n });
  const make = bind("memmove", [c.i64, c.address, c.size_t], Brush);
  expect([make(0, null, 0), make(-1, null, 0)]).toEqual([null, null]);
  const brush = make(8, null, 0);
  expect([bitsOf(declareHandle("HGDIOBJ", { takes: ["HBRUSH"] }), brush), bitsOf(HWND, brush)]).toEqual([8n, 8n]);
  expect(bitsOf(Brush, -3n)).toBe(2n ** 64n - 3n);
  expect(() => bitsOf(declareHandle("HKEY"), brush)).toThrow("got a HBRUSH handle");
  for (const type of [HWND, Brush]) expect(() => bitsOf(type, Buffer.alloc(8))).toThrow("readBigInt64LE");
});

test("an OVERLAPPED behind c.inout must be a Block", () => {
  const type = c.inout(OVERLAPPED);
  expect(() => bitsOf(type, { Offset: 5 })).toThrow("must be a Block");
  using block = alloc(OVERLAPPED, { Offset: 5 });
  expect([bitsOf(type, block), bitsOf(type, null)]).toEqual([block.address, 0n]);
});

test.for(["ptr", "out"])("an OVERLAPPED that c.%s copies throws if its operation is left pending", (direction) => {
  const copy = bind("memcpy", [c[direction](OVERLAPPED), c.ptr(c.u32), c.size_t]);
  expect(() => copy({ Offset: 5 }, 0, 4)).not.toThrow();
  expect(() => copy({ Offset: 5 }, /* STATUS_PENDING */ 0x103, 4)).toThrow("must be a Block");
});

test("a sized buffer takes any memory that is long enough", () => {
  const memset = bind("memset", [sizedBuffer({ arg: 2 }), c.int, c.size_t]);
  const words = new Uint32Array(2);
  memset(words, 1, 5);
  expect([...words]).toEqual([0x01010101, 1]);
  using block = alloc(c.u16);
  memset(block.address, 1, 2);
  expect(block.read()).toBe(0x0101);
  for (const short of [words, block]) expect(() => memset(short, 0, 9)).toThrow("the buffer is too short");
});
