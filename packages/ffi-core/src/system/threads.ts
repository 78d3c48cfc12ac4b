// This system's threads: pthreads, or their Win32 twins.
import { posixThreads } from "./posix-threads.ts";
import { isWindows } from "./symbols.ts";
import type { Threads } from "./system.ts";
import { windowsThreads } from "./windows-threads.ts";

export const threads: Threads = isWindows ? windowsThreads : posixThreads;
