// Where this thread's own stack lies.
import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { linux } from "./linux.ts";
import { Snapshot } from "./snapshot.ts";
import { globalScope, isDarwin, symbolIn, systemFunction } from "./symbols.ts";
import { OBJECT_ROOM } from "./system.ts";
import { isMainThread } from "./thread-end.ts";
import { threads } from "./threads.ts";
import { windows } from "./windows.ts";
import { pagesAt } from "./windows-pages.ts";

export interface Bounds {
  readonly low: number;
  readonly high: number;
}

export const isWithin = (address: number, { low, high }: Bounds): boolean => address >= low && address < high;

/** Bounds that hold no address, for a stack that was not found. */
const nowhere: Bounds = { low: 0, high: 0 };

const stackEnd = systemFunction("pthread_get_stackaddr_np");
const stackSize = systemFunction("pthread_get_stacksize_np");
const getAttributes = systemFunction("pthread_getattr_np");
const getStack = systemFunction("pthread_attr_getstack");
const destroyAttributes = systemFunction("pthread_attr_destroy");
const getLimit = systemFunction("getrlimit");

/** Room for the system's out parameters: two words, and then a `pthread_attr_t`. */
const answers = once(() => {
  const words = new BigUint64Array(new ArrayBuffer(16 + OBJECT_ROOM));
  return { address: backend.addressOf(words), word: (index: number): number => Number(words[index]) };
});

const has = (name: string): boolean => symbolIn(globalScope, name) !== 0;

/** How far the main thread's stack may grow. */
function mainStackLimit(): number {
  const { address, word } = answers();
  // The limit may be infinite.
  return getLimit(linux.constants.RLIMIT_STACK, address) ? 0 : Math.min(word(0), 2 ** 30);
}

/** For musl's main thread, `pthread_getattr_np` gives only the part of the stack that has been used so far. */
const isMuslMainThread = (): boolean => !has("gnu_get_libc_version") && isMainThread();

/** glibc needs /proc to describe the main thread's stack, but it always keeps the stack pointer that the process began with. */
function glibcMainStack(): Bounds {
  const variable = symbolIn(globalScope, "__libc_stack_end");
  const high = variable && new Snapshot().i64(variable);
  return high ? { low: high - mainStackLimit(), high } : nowhere;
}

/** This thread's stack on Linux or macOS. */
export function posixStack(): Bounds {
  const self = threads.current();
  if (isDarwin) return { low: stackEnd(self) - stackSize(self), high: stackEnd(self) };
  const { address, word } = answers();
  const attributes = address + 16;
  if (!has("pthread_getattr_np") || getAttributes(self, attributes)) return glibcMainStack();
  getStack(attributes, address, address + 8);
  destroyAttributes(attributes);
  const [size, high] = [word(1), word(0) + word(1)];
  return { low: high - Math.max(size, isMuslMainThread() ? mainStackLimit() : 0), high };
}

/**
 * The Windows stack that an address is in: the whole allocation around it, if that is private and writable. A guard page
 * is no test, since a stack that was committed in full, as a Worker's may be, has none. Nor can Windows be asked for the
 * thread's stack, since it describes whichever stack is in use, which may be koffi's.
 */
export function windowsStackAround(address: number): Bounds {
  const used = pagesAt(address);
  const canBeStack = used?.isPrivate && used.protection === windows.constants.PAGE_READWRITE;
  return canBeStack ? { low: used.allocation, high: used.end } : nowhere;
}
