// Windows on a thread of their own, with their procedures in JavaScript.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { c } from "@offsetof/layout-core";
import type { Case, CaseContext } from "../../case.ts";
import { until } from "../binding.ts";

const [WM_CREATE, WM_DESTROY, WM_CLOSE, WM_USER, HWND_MESSAGE] = [1, 2, 0x10, 0x400, -3n];

function windowing({ api, win32: { BOOL, HWND, LPARAM, LPCWSTR, LRESULT, UINT, WPARAM } }: CaseContext) {
  const message = { args: [HWND, UINT, WPARAM, LPARAM], returns: LRESULT } as const;
  const WNDPROC = c.fn(message);
  const Class = c.struct("WNDCLASSW", { style: UINT, procedure: WNDPROC, rest: c.bytes(48), name: LPCWSTR });
  const { symbols } = api.dlopen("user32.dll", {
    RegisterClassW: { args: [c.ptr(Class)], returns: c.u16 },
    CreateWindowExW: {
      args: [UINT, LPCWSTR, LPCWSTR, UINT, c.int, c.int, c.int, c.int, HWND, c.address, c.address, c.address],
      returns: HWND,
      win32Error: true,
    },
    SendMessageW: message,
    DefWindowProcW: message,
    PostMessageW: { ...message, returns: BOOL },
    PostQuitMessage: { args: [c.int] },
    SetWindowTextW: { args: [HWND, LPCWSTR], returns: BOOL },
    GetWindowTextW: { args: [HWND, c.result(c.chars({ arg: 2 }, "utf16")), c.int] },
    FindWindowW: { args: [LPCWSTR, LPCWSTR], returns: HWND },
    MessageBoxW: { args: [HWND, LPCWSTR, LPCWSTR, UINT], returns: c.int },
  });
  const place = [0, 0, 0, 9, 9, HWND_MESSAGE, null, null, null] as const;
  return { ...symbols, WNDPROC, place };
}

const ownProcess = { exitStatus: 0 };

export const messageLoopCases: Case[] = [
  {
    name: "a window gets messages, and its procedure awaits calls",
    ownProcess,
    async run(context) {
      const user32 = windowing(context);
      const loop = context.win32.messageLoop();
      const posted: bigint[] = [];
      const procedure = loop.procedure(user32.WNDPROC, async (window, message, wParam) => {
        if (message === WM_CREATE) await loop.call(user32.SetWindowTextW, window, "named while it was made");
        if (message === WM_DESTROY) await loop.call(user32.PostQuitMessage, 7);
        if (message === WM_USER) return setTimeout(5, posted.push(wParam));
        return undefined;
      });
      const atom = user32.RegisterClassW({ procedure, name: "awaiting" });
      assert.equal(await loop.call(user32.CreateWindowExW, 0, "no such class", "", ...user32.place), null);
      // Windows cannot find the class, and Wine says that it does not exist.
      assert.match(`${context.api.lastError()}`, /^(1407|1411)$/);
      const window = await loop.call(user32.CreateWindowExW, 0, atom, "", ...user32.place);
      assert.equal(await loop.call(user32.GetWindowTextW, window, 99), "named while it was made");
      assert.equal(await loop.call(user32.SendMessageW, window, WM_USER, 5, 0), 1n);
      user32.PostMessageW(window, WM_USER, 6, 0);
      user32.PostMessageW(window, WM_CLOSE, 0, 0);
      assert.equal(await loop.done, 7);
      assert.deepEqual(posted, [5n, 6n]);
      await assert.rejects(loop.call(user32.PostQuitMessage, 0), /has ended/);
    },
  },
  {
    name: "a call that would deadlock throws with the cure",
    ownProcess,
    async run(context) {
      const user32 = windowing(context);
      using loop = context.win32.messageLoop();
      const procedure = loop.procedure(user32.WNDPROC, (...args) => {
        if (args[1] !== WM_USER) return undefined;
        assert.throws(() => user32.DefWindowProcW(...args), /would deadlock.*tailCall\(DefWindowProcW/);
        assert.throws(() => user32.PostQuitMessage(0), /loop\.call\(PostQuitMessage/);
        return 42;
      });
      user32.RegisterClassW({ procedure, name: "refusing" });
      const window = await loop.call(user32.CreateWindowExW, 0, "refusing", "", ...user32.place);
      assert.throws(() => user32.SetWindowTextW(window, "x"), /would deadlock.*loop\.call\(SetWindowTextW/);
      assert.throws(() => user32.SendMessageW(window, WM_USER, 0, 0), /would deadlock/);
      assert.equal(await loop.call(user32.SendMessageW, window, WM_USER, 0, 0), 42n);
    },
  },
  {
    name: "timers and calls go on during a modal dialog",
    ownProcess,
    async run(context) {
      const user32 = windowing(context);
      using loop = context.win32.messageLoop();
      const title = `dialog ${Math.random()}`;
      let answer: number | undefined;
      const dialog = loop.call(user32.MessageBoxW, null, "text", title, /* MB_OKCANCEL */ 1).then((button) => {
        answer = button;
      });
      await until(context, "the dialog shows", () => answer !== undefined || user32.FindWindowW(null, title) !== null);
      if (answer !== undefined) context.notRun("this session has no desktop for a dialog");
      await setTimeout(50);
      const window = user32.FindWindowW(null, title);
      assert.equal(await loop.call(user32.GetWindowTextW, window, 99), title);
      assert.equal(answer, undefined);
      user32.PostMessageW(window, WM_CLOSE, 0, 0);
      await dialog;
      assert.equal(answer, /* IDCANCEL */ 2);
    },
  },
];
