// The values that C programs for Windows pass without a thought.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { Case } from "../../case.ts";
import { named } from "../binding.ts";

export const conventionCases: Case[] = named({
  "signed flags, a resource's number, -1 and a Block pass"({ api, win32 }) {
    const { BOOL, DWORD, HANDLE, HWND, LPARAM, LPCWSTR, LRESULT, UINT, WPARAM } = win32;
    const user32 = api.dlopen("user32.dll", {
      CreateWindowExW: {
        args: [DWORD, LPCWSTR, LPCWSTR, DWORD, c.int, c.int, c.int, c.int, HWND, HANDLE, HANDLE, LPARAM],
        returns: HWND,
      },
      GetWindowLongW: { args: [HWND, c.int], returns: DWORD },
      SendMessageW: { args: [HWND, UINT, WPARAM, LPARAM], returns: LRESULT },
      LoadCursorW: { args: [HANDLE, LPCWSTR], returns: HANDLE },
      DestroyWindow: { args: [HWND], returns: BOOL },
    }).symbols;
    const [WS_POPUP, WS_DISABLED, WM_GETTEXT, EM_SETSEL, EM_GETSEL] = [0x80000000, 0x08000000, 0xd, 0xb1, 0xb0];
    const window = user32.CreateWindowExW(0, "EDIT", "café", WS_POPUP | WS_DISABLED, 0, 0, 99, 99, -3n, null, null, 0);
    assert.equal(user32.GetWindowLongW(window, -16) >>> 27, 0b10001);
    using text = api.alloc(c.chars(16, "utf16"));
    assert.equal(user32.SendMessageW(window, WM_GETTEXT, 16, text), 4n);
    assert.equal(text.read(), "café");
    user32.SendMessageW(window, EM_SETSEL, 0, -1);
    assert.equal(user32.SendMessageW(window, EM_GETSEL, 0, 0), 4n << 16n);
    user32.SendMessageW(window, EM_SETSEL, -1, 0);
    assert.equal(user32.SendMessageW(window, EM_GETSEL, 0, 0), (4n << 16n) | 4n);
    const arrow = user32.LoadCursorW(null, 32512);
    assert(arrow);
    assert.equal(user32.LoadCursorW(null, 32512n), arrow);
    assert.throws(() => user32.LoadCursorW(null, 65536), /expected string or null/);
    const held = Buffer.from(BigInt64Array.of(window ?? 0n).buffer);
    assert.throws(() => user32.DestroyWindow(held as never), /getNativeWindowHandle.*readBigInt64LE/);
    assert.equal(user32.DestroyWindow(held.readBigInt64LE()), true);
  },

  "a function is found by its ordinal"({ api }) {
    const swap = { args: [c.u16], returns: c.u16 } as const;
    const { symbols } = api.dlopen("ws2_32.dll", {
      htons: { ...swap, symbol: "#9" },
      later: { ...swap, symbol: "#9", lazy: true },
      absent: { ...swap, symbol: "#65000", optional: true },
    });
    assert.deepEqual([symbols.htons(0x1234), symbols.later(0x1234), symbols.absent], [0x3412, 0x3412, undefined]);
  },

  "a declared handle takes a number, and closes once whoever closes it"({ api, win32 }) {
    const Event = win32.declareHandle("HANDLE", { invalid: -1n });
    const closed: boolean[] = [];
    const Owned = c.owned(Event, { free: (address) => closed.push(kernel32.CloseHandle(address)) });
    const args = [c.address, c.int, c.int, c.address] as const;
    const kernel32: { CloseHandle(handle: c.Input<typeof Event>): boolean } = api.dlopen("kernel32.dll", {
      CloseHandle: { args: [c.owned(Event, { free() {} })], returns: win32.BOOL },
    }).symbols;
    const { owned, borrowed, SetEvent } = api.dlopen("kernel32.dll", {
      owned: { symbol: "CreateEventW", args, returns: Owned },
      borrowed: { symbol: "CreateEventW", args, returns: Event },
      SetEvent: { args: [Event], returns: win32.BOOL },
    }).symbols;
    for (const create of [owned, borrowed]) {
      using event = create(null, 0, 0, null);
      assert(event && SetEvent(event) && SetEvent(event.address) && kernel32.CloseHandle(event));
      assert.throws(() => SetEvent(event), /use after close/);
    }
    assert.deepEqual(closed, []);
    owned(null, 0, 0, null)?.close();
    assert.deepEqual(closed, [true]);
  },
});
