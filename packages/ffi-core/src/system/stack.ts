// Where this thread's own stack lies.
import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { isDarwin, posix, symbolIn, systemFunction } from "./symbols.ts";
import { threads } from "./threads.ts";

export interface Bounds {
  readonly low: number;
  readonly high: number;
}

export const isWithin = (address: number, { low, high }: Bounds): boolean => address >= low && address < high;

const nowhere: Bounds = { low: 0, high: 0 };

const stackEnd = systemFunction("pthread_get_stackaddr_np", ["pointer"], "pointer");
const stackSize = systemFunction("pthread_get_stacksize_np", ["pointer"], "pointer");
const getAttributes = systemFunction("pthread_getattr_np", ["pointer", "pointer"], "i32");
const getStack = systemFunction("pthread_attr_getstack", ["pointer", "pointer", "pointer"], "i32");
const destroyAttributes = systemFunction("pthread_attr_destroy", ["pointer"], "i32");
const threadId = systemFunction("gettid", [], "i32");
const getLimit = systemFunction("getrlimit", ["i32", "pointer"], "i32");
const virtualQuery = systemFunction("VirtualQuery", ["pointer", "pointer", "pointer"], "pointer");

/** Where the system leaves its answers. */
const answers = once(() => {
  const words = new BigUint64Array(new ArrayBuffer(256));
  return { address: backend.addressOf(words), word: (index: number): number => Number(words[index]) };
});

const has = (name: string): boolean => symbolIn(posix.globalScope, name) !== 0;

/** How far this thread's stack may grow if it is musl's main one, of which musl tells only the part used so far. */
function muslMainStackSize(): number {
  if (has("gnu_get_libc_version") || !has("gettid") || threadId() !== process.pid) return 0;
  const { address, word } = answers();
  // The limit may be infinite.
  return getLimit(/* RLIMIT_STACK */ 3, address) ? 0 : Math.min(word(0), 2 ** 30);
}

/** On a POSIX system. It is nowhere if the system does not say. */
export function posixStack(): Bounds {
  const self = threads.current();
  if (!has(isDarwin ? "pthread_get_stackaddr_np" : "pthread_getattr_np")) return nowhere;
  if (isDarwin) return { low: stackEnd(self) - stackSize(self), high: stackEnd(self) };
  const { address, word } = answers();
  const attributes = address + 16;
  if (getAttributes(self, attributes)) return nowhere;
  getStack(attributes, address, address + 8);
  destroyAttributes(attributes);
  const [size, high] = [word(1), word(0) + word(1)];
  return { low: high - Math.max(size, muslMainStackSize()), high };
}

/** `MEMORY_BASIC_INFORMATION` of the pages from an address up that are all alike. */
function regionAt(at: number): { readonly allocation: number; readonly end: number; readonly isGuard: boolean } | null {
  const { address, word } = answers();
  if (!virtualQuery(at, address, 48)) return null;
  const protection = Math.floor(word(4) / 2 ** 32);
  return { allocation: word(1), end: word(0) + word(3), isGuard: (protection & /* PAGE_GUARD */ 0x100) !== 0 };
}

/**
 * The Windows stack that an address is in, known by the guard page below it, or else nowhere. Asking the system for the
 * thread's stack would not do: it describes whichever stack is in use.
 */
export function windowsStackAround(address: number): Bounds {
  const used = regionAt(address);
  for (let at = used?.allocation; used && at && at < address; at = regionAt(at)?.end)
    if (regionAt(at)?.isGuard) return { low: used.allocation, high: used.end };
  return nowhere;
}
