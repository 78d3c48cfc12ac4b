// A plug-in that a library loads by itself gets the runtime's symbols in place of its own, as any library does (see
// rebind.ts). We cannot load it for the library, since glibc takes the search path from the address of `dlopen`'s caller.
// So the library's `dlopen` and `dlsym` lead to hooks that end by jumping to the real functions, which keeps that address,
// and a plug-in is corrected when the library first asks for one of its symbols.
import { backend } from "../../backend.ts";
import type { Assembler } from "../../machine/assembler.ts";
import { assign, callWith, inRegister } from "../../machine/calling.ts";
import { nodeApi } from "../../machine/node-api.ts";
import { nodeApiEntry } from "../../machine/node-api-entries.ts";
import { jumpIfOffStack } from "../../machine/own-stack.ts";
import { program } from "../../machine/program.ts";
import { memoryAt } from "../../memory/address-space.ts";
import { loadPointer, offsetIn } from "../../memory/memory.ts";
import { once } from "../../once.ts";
import { allocate } from "../../system/heap.ts";
import { linux } from "../../system/linux.ts";
import { posixStack } from "../../system/stack.ts";
import { symbolIn } from "../../system/symbols.ts";
import type { ModuleHandle } from "../../system/system.ts";
import { atThreadEnd, mayEndBeforeProcess } from "../../system/thread-end.ts";
import { beforeExitListeners } from "../../threads/exit.ts";
import { loaderMessage, openLibrary } from "../dlfcn.ts";

/** What the hooks and JavaScript share. */
const HookState = {
  /** The handle that JavaScript was last told of, or 0 after a `dlopen`, which may use a handle again. */
  handle: 0,
  /** A `dlopen` has come since JavaScript last ran. */
  hasOpened: 8,
  /** JavaScript has ended. */
  isStopped: 12,
  size: 16,
} as const;

/** The C library's own. The process's `dlopen` may be an entry in the runtime's table of calls, which no library is bound to. */
const real = once(() => {
  const { RTLD_LAZY, RTLD_NOLOAD } = linux.constants;
  const home = openLibrary("libdl.so.2", RTLD_LAZY | RTLD_NOLOAD) || openLibrary(linux.cLibrary, RTLD_LAZY);
  return { dlopen: symbolIn(home, "dlopen"), dlsym: symbolIn(home, "dlsym") };
});

function hookRoutines(asm: Assembler, state: number, enterJavaScript: number): void {
  const { args, saved, temporaries } = asm.registers;
  const [value, base] = temporaries;
  const [handle, name] = saved;
  asm.label("dlopen");
  asm.set(base, state);
  assign(asm, 4, base, HookState.hasOpened, 1);
  assign(asm, 8, base, HookState.handle, 0);
  asm.set(base, real().dlopen);
  asm.jump(base);

  asm.routine("dlsym", 0, () => {
    asm.move(handle, args[0]);
    asm.move(name, args[1]);
    // RTLD_DEFAULT and RTLD_NEXT are 0 and -1.
    asm.move(value, handle, -1);
    asm.jumpIf("negative", value, "dlsym.real");
    // JavaScript can run only on its own thread's stack.
    jumpIfOffStack(asm, nodeApi()?.stack ?? posixStack(), "dlsym.real");
    asm.set(base, state);
    asm.load(4, value, base, HookState.isStopped);
    asm.jumpIf("nonzero", value, "dlsym.real");
    asm.load(8, value, base, HookState.handle);
    asm.combine("sub", value, handle);
    asm.jumpIf("zero", value, "dlsym.real");
    assign(asm, 8, base, HookState.handle, inRegister(handle));
    callWith(asm, enterJavaScript);
    asm.label("dlsym.real");
    asm.move(args[0], handle);
    asm.move(args[1], name);
    asm.set(base, real().dlsym);
    asm.leave(base);
  });

  asm.leaf("stop", () => assign(asm, 4, args[0], HookState.isStopped, 1));
}

/** Hooks that have `correct` run for each plug-in. It must not throw. */
function installHooks(correct: (handle: ModuleHandle) => void): (label: string) => number {
  const { address } = allocate(HookState.size);
  const bytes = memoryAt(address);
  const at = offsetIn(bytes, address);
  const corrected = new Set<number>();
  const enter = (): void => {
    const handle = loadPointer(bytes, at + HookState.handle);
    if (bytes.getInt32(at + HookState.hasOpened, true)) corrected.clear();
    bytes.setInt32(at + HookState.hasOpened, 0, true);
    if (corrected.has(handle)) return;
    corrected.add(handle);
    correct(BigInt(handle));
    // Our own failed look-ups must not reach the library's `dlerror`.
    loaderMessage();
  };
  const api = nodeApi();
  const entry = api ? nodeApiEntry(api, enter) : backend.entryTo(enter);
  const addressOf = program((asm) => hookRoutines(asm, address, entry), "process");
  beforeExitListeners(() => bytes.setInt32(at + HookState.isStopped, 1, true));
  atThreadEnd(addressOf("stop"), address);
  return addressOf;
}

/**
 * Gives the hook that is to stand for the function at an address, or undefined if that is not `dlopen` or `dlsym`. A
 * library has room for only one thread's hooks, and keeps them for good, so a worker gives none.
 */
export function plugInHooks(correct: (handle: ModuleHandle) => void): (address: number) => number | undefined {
  const hooks = once(() => installHooks(correct));
  return (address) => {
    const { dlopen, dlsym } = real();
    if (address === 0 || (address !== dlopen && address !== dlsym) || mayEndBeforeProcess()) return undefined;
    return hooks()(address === dlopen ? "dlopen" : "dlsym");
  };
}
