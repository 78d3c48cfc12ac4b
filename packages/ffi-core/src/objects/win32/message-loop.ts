// A thread that owns windows and pumps their messages, so that the JavaScript thread never waits for one.
//
// The thread takes calls whenever it is inside `serve`. A posted message leads there from the pump and from any modal
// loop, and a window procedure that is waiting for a promise stays there until the promise settles.
import { c } from "@offsetof/layout-core";
import { show } from "@offsetof/layout-core/show";
import type { Fn } from "@offsetof/layout-core/types/functions";
import type { Callee } from "@offsetof/layout-core/types/infer";
import type { Prototype } from "@offsetof/layout-core/types/model";
import { BOOL, LPARAM, LPCWSTR, LRESULT, UINT, WPARAM } from "@offsetof/layout-core/win32";
import type { Callback } from "../../callbacks/callback.ts";
import { captures } from "../../calls/c-function.ts";
import { callAsync } from "../../calls/careful.ts";
import { nativeOrigin } from "../../calls/function.ts";
import { thread } from "../../calls/thread-state.ts";
import { messageLoops } from "../../libraries/window-deadlocks.ts";
import { callStubs } from "../../machine/call-stubs.ts";
import { callWith, inRegister } from "../../machine/calling.ts";
import { program } from "../../machine/program.ts";
import { once } from "../../once.ts";
import { callback, tailCall } from "../../public/callback.ts";
import { checkHandle } from "../../public/checks.ts";
import { dlopen, functionAt } from "../../public/dlopen.ts";
import { isWindows } from "../../system/symbols.ts";

type Answer<P extends Prototype> = ReturnType<Callee<P>> | undefined;

/** A thread for windows. It keeps the process alive until it gets `WM_QUIT` or is closed. */
export interface MessageLoop extends Disposable {
  /**
   * Calls a bound function on the loop's thread. Calls start in order, also during a modal dialog, and `lastError()` has
   * the call's code when its promise resolves.
   */
  call<Args extends unknown[], Result>(to: (...args: Args) => Result, ...args: Args): Promise<Result>;
  /**
   * A window procedure that lasts as long as the loop. It runs on the JavaScript thread, and may await `call`. If it
   * returns `undefined`, `DefWindowProc` gets the message. If it throws, that is an uncaught exception.
   */
  procedure<P extends Prototype>(
    type: Fn<P>,
    // biome-ignore lint/suspicious/noConfusingVoidType: a procedure with no return statement leaves all to Windows
    run: (...args: Parameters<Callee<P>>) => Answer<P> | void | Promise<Answer<P> | void>,
  ): Callback<Callee<P>>;
  /** The exit code that `PostQuitMessage` gave, once the loop has ended. */
  readonly done: Promise<number>;
  /** Ends the loop after the calls that are waiting. Its windows go with its thread. */
  close(): void;
}

const Procedure = { args: [c.address, UINT, WPARAM, LPARAM], returns: LRESULT } as const;
const Next = c.fn({ args: [c.out(LRESULT)], returns: c.uintptr_t });
const [WM_APP, GWLP_WNDPROC, HWND_MESSAGE] = [0x8000, -4, -3];

/** `LRESULT serve(next)`: makes the call of each frame that `next` gives. With no frame, `next` gives the result. */
const serve = once(() => {
  const address = program((asm) => {
    const { args, saved, results, stack, homeSpace } = asm.registers;
    const [next, frame] = saved;
    asm.routine("serve", 16, () => {
      asm.move(next, args[0]);
      asm.label("ask");
      asm.move(args[0], stack, homeSpace);
      asm.call(next);
      asm.move(frame, results[0]);
      asm.when("nonzero", frame, () => {
        callWith(asm, callStubs().addressOf("capture"), inRegister(frame));
        asm.jump("ask");
      });
      asm.load(8, results[0], stack, homeSpace);
    });
  })("serve");
  return functionAt(BigInt(address), { args: [Next], returns: LRESULT });
});

const user32 = once(
  () =>
    dlopen("user32.dll", {
      PostMessageW: { args: Procedure.args, returns: BOOL },
      PostQuitMessage: { args: [c.int] },
      IsWindowUnicode: { args: [c.address], returns: BOOL },
      DefWindowProcW: Procedure,
      DefWindowProcA: Procedure,
    }).symbols,
);

const pumpFunctions = {
  CreateWindowExW: {
    args: [UINT, LPCWSTR, LPCWSTR, UINT, c.int, c.int, c.int, c.int, LPARAM, c.address, c.address, c.address],
    returns: c.address,
    win32Error: true,
    check: checkHandle,
    async: true,
  },
  SetWindowLongPtrW: { args: [c.address, c.int, c.address], async: true },
  GetMessageW: { args: [c.address, c.address, UINT, UINT], returns: c.int, async: true },
  TranslateMessage: { args: [c.address], async: true },
  DispatchMessageW: { args: [c.address], async: true },
} as const;

interface Call {
  readonly frame: number;
  resolve(): void;
  reject(error: Error): void;
}

/** One run of `serve`. */
interface Visit {
  running?: Call | undefined;
  /** Set once it may return. */
  result?: bigint | number;
}

const ended = (): Error => new Error("the message loop has ended");

function throwUncaught(error: unknown): undefined {
  queueMicrotask(() => {
    throw error;
  });
}

class Loop implements MessageLoop {
  readonly done: Promise<number>;
  readonly #waiting: Call[] = [];
  /** The innermost last. */
  readonly #visits: Visit[] = [];
  readonly #next = callback(Next, (result) => this.#nextFrame(result), { threadsafe: true });
  readonly #callbacks: Disposable[] = [this.#next];
  /** The hidden window whose messages lead to `serve`. */
  #window: bigint | null = null;
  #isWakePosted = false;
  #hasEnded = false;
  /** Present while the innermost visit has nothing to do. */
  #onChange: (() => void) | undefined;

  constructor() {
    this.done = this.#pump();
  }

  async call<Args extends unknown[], Result>(to: (...args: Args) => Result, ...args: Args): Promise<Result> {
    const origin = nativeOrigin(to);
    if (!origin) throw new TypeError(`call: expected a function that is bound to C, got ${show(to)}`);
    if (this.#hasEnded) throw ended();
    const { callee } = origin;
    const outcome = await callAsync(origin.signature(), { ...callee, async: true }, args, (frame, scope) =>
      new Promise<void>((resolve, reject) => {
        this.#waiting.push({ frame, resolve, reject });
        this.#wake();
      }).catch((error) => {
        scope.isDelivered = false;
        throw error;
      }),
    );
    if (!captures(callee) || callee.async) return outcome as Result;
    const { value, error } = outcome as { value: Result; error: number };
    thread.lastError = error;
    return value;
  }

  procedure<P extends Prototype>(type: Fn<P>, run: (...args: never) => unknown): Callback<Callee<P>> {
    if (typeof run !== "function") throw new TypeError(`procedure: expected a function, got ${show(run)}`);
    if (this.#hasEnded) throw ended();
    const respond = (...args: Parameters<ReturnType<typeof user32>["DefWindowProcW"]>): unknown => {
      const { IsWindowUnicode, DefWindowProcW, DefWindowProcA } = user32();
      const fallback = (): typeof DefWindowProcW => (IsWindowUnicode(args[0]) ? DefWindowProcW : DefWindowProcA);
      let answer: unknown;
      try {
        answer = run(...(args as never));
      } catch (error) {
        throwUncaught(error);
      }
      if (!(answer instanceof Promise)) return answer ?? tailCall(fallback(), ...args);
      const visit: Visit = {};
      void answer
        .catch(throwUncaught)
        .then((result) => result ?? this.call(fallback(), ...args))
        .catch(() => 0)
        .then((result) => {
          visit.result = result;
          this.#onChange?.();
        });
      return this.#enter(visit);
    };
    const made = callback(type, respond as never, { threadsafe: true });
    this.#callbacks.push(made);
    return made;
  }

  close(): void {
    // It fails only if the loop has ended already.
    this.call(user32().PostQuitMessage, 0).catch(() => {});
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #enter(visit: Visit): bigint {
    this.#visits.push(visit);
    return tailCall(serve(), this.#next);
  }

  #wake(): void {
    if (this.#onChange) this.#onChange();
    else if (this.#window && !this.#isWakePosted)
      this.#isWakePosted = user32().PostMessageW(this.#window, WM_APP, 0, 0);
  }

  async #nextFrame(result: { value: bigint | number }): Promise<number> {
    const visit = this.#visits.at(-1) as Visit;
    visit.running?.resolve();
    while (this.#waiting.length === 0 && visit.result === undefined) {
      await new Promise<void>((resolve) => {
        this.#onChange = resolve;
      });
      this.#onChange = undefined;
    }
    visit.running = this.#waiting.shift();
    // That call may be a dialog, which the others must not wait for.
    if (this.#waiting.length > 0) this.#wake();
    if (visit.running) return visit.running.frame;
    this.#visits.pop();
    result.value = visit.result ?? 0;
    return 0;
  }

  async #pump(): Promise<number> {
    const library = dlopen("user32.dll", pumpFunctions, { serial: true });
    const { CreateWindowExW, SetWindowLongPtrW, GetMessageW, TranslateMessage, DispatchMessageW } = library.symbols;
    const onWake: Callee<typeof Procedure> = (window, message, wParam, lParam) => {
      if (message !== WM_APP) return tailCall(user32().DefWindowProcW, window, message, wParam, lParam);
      this.#isWakePosted = false;
      return this.#enter({ result: 0 });
    };
    const waker = callback(c.fn(Procedure), onWake, { threadsafe: true });
    this.#callbacks.push(waker);
    messageLoops.open++;
    try {
      const { value: window } = await CreateWindowExW(
        0,
        "Message",
        null,
        0,
        0,
        0,
        0,
        0,
        HWND_MESSAGE,
        null,
        null,
        null,
      );
      await SetWindowLongPtrW(window, GWLP_WNDPROC, waker);
      this.#window = window;
      this.#wake();
      const message = new Int32Array(12);
      while ((await GetMessageW(message, null, 0, 0)) > 0) {
        await TranslateMessage(message);
        await DispatchMessageW(message);
      }
      return message[/* MSG.wParam */ 4] as number;
    } finally {
      this.#hasEnded = true;
      messageLoops.open--;
      for (const call of this.#waiting.splice(0)) call.reject(ended());
      for (const each of this.#callbacks) each[Symbol.dispose]();
      library.close();
    }
  }
}

/** Starts a thread for windows. Timers and promises go on while it waits for a message or shows a dialog. */
export function messageLoop(): MessageLoop {
  if (!isWindows) throw new Error("messageLoop needs Windows");
  return new Loop();
}
