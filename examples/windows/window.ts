// A window that gets a message which a timer posts.
import assert from "node:assert/strict";
import { messageLoop } from "offsetof/win32";
import * as win from "./bindings.ts";

using loop = messageLoop();
const received: bigint[] = [];
const lpfnWndProc = loop.procedure(win.WNDPROC, async (_window, message, wParam) => {
  if (message === win.WM_APP) received.push(wParam);
  if (message === win.WM_DESTROY) await loop.call(win.PostQuitMessage, 0);
});
assert(win.RegisterClassExW({ lpszClassName: "Example", lpfnWndProc }));
const style = win.WS_POPUP | win.WS_DISABLED;
const window = await loop.call(
  win.CreateWindowExW,
  0,
  "Example",
  "",
  style,
  0,
  0,
  0,
  0,
  win.HWND_MESSAGE,
  null,
  null,
  null,
);
setTimeout(() => {
  win.PostMessageW(window, win.WM_APP, 42, 0);
  win.PostMessageW(window, win.WM_CLOSE, 0, 0);
}, 10);
await loop.done;
assert.deepEqual(received, [42n]);
console.log(`the window got ${received}`);
