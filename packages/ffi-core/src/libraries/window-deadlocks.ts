// A window's procedure runs on the thread that made the window. If that is the thread of our async calls, and the
// procedure is in JavaScript, a synchronous call that sends the window a message waits for itself.
import { Fault, located } from "@offsetof/layout-core/fault";
import type { Callable, CFunction } from "../calls/c-function.ts";
import { standingFor } from "../calls/function.ts";
import { threadsafeCallbacks } from "../calls/library-state.ts";
import { isWindows, systemFunction } from "../system/symbols.ts";
import { runners } from "../threads/pool.ts";

/** How many of `messageLoop`'s loops are running. */
export const messageLoops = { open: 0 };

/** The functions of user32 that wait for a window's procedure. It is text, so that other programs compile no pattern. */
const SENDERS = `^(Send(Dlg\\w+)?Message|Def\\w+Proc|CallWindowProc|CreateWindowEx|MessageBox(Ex)?|SetWindow(Pos|Placement|Rgn)|\
(Get|Set)(Window|DlgItem)(Text|TextLength|Int)|(Show|Move|Update|Redraw|Enable|Destroy|Animate|Close|Print)Window|\
Set(Focus|Parent|Menu|(Active|Foreground)Window)|BringWindowToTop|BeginPaint|EndDialog|CheckDlgButton|IsDlgButtonChecked|\
IsDialogMessage|TranslateAccelerator|TrackPopupMenu(Ex)?|PostQuitMessage)[AW]?$`;

const threadOfWindow = systemFunction("GetWindowThreadProcessId");

function expectNoDeadlock(symbol: string, args: readonly unknown[]): void {
  const cure = `use await loop.call(${symbol}, ...), with the loop of messageLoop()`;
  if (symbol === "PostQuitMessage") {
    if (messageLoops.open > 0) throw new Fault(`the JavaScript thread would get the message: ${cure}`, Error);
    return;
  }
  const given = args[symbol.startsWith("CreateWindowEx") ? /* hWndParent */ 8 : 0];
  const window = Number((given as { address?: bigint } | null)?.address ?? given);
  const owner = window > 0 && window < 2 ** 32 ? threadOfWindow(window, 0) : 0;
  if (![...runners.keys()].some(({ thread }) => thread === owner)) return;
  const other = /Proc[AW]?$/.test(symbol) ? `in a window procedure, return tailCall(${symbol}, ...)` : cure;
  throw new Fault(
    `this would deadlock, since the window's thread waits for JavaScript to run its procedure: ${other}`,
    Error,
  );
}

/** A function that refuses such a call, if it is one of those that send messages. */
export function refusingDeadlocks(call: Callable, callee: CFunction & { readonly symbol?: string }): Callable {
  const { name, symbol = name, library } = callee;
  if (!isWindows || callee.async || !/user32/i.test(library?.path ?? "") || !RegExp(SENDERS).test(symbol)) return call;
  return standingFor(call, (...args) => {
    try {
      if (threadsafeCallbacks.made > threadsafeCallbacks.closed) expectNoDeadlock(symbol, args);
    } catch (error) {
      throw located(error, name);
    }
    return call(...args);
  });
}
