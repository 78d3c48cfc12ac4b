// JavaScript that ends while its process goes on: a worker, or in Electron a page or a Web Worker.
import { backend, type NodeApiAccess, nodeApiAccess } from "../backend.ts";
import { builtin } from "../on-demand.ts";
import { once } from "../once.ts";
import { globalScope, symbolIn, systemFunction } from "./symbols.ts";

/** Linux is asked directly where it can be, since `node:worker_threads` takes milliseconds to load. */
export const isMainThread = (): boolean =>
  process.platform === "linux" && symbolIn(globalScope, "gettid")
    ? systemFunction("gettid")() === process.pid
    : builtin("node:worker_threads").isMainThread;

/** Whether this JavaScript may end first. Electron's pages and Web Workers each claim to be the main thread. */
export const mayEndBeforeProcess: () => boolean = once(() =>
  process.versions.electron
    ? ["renderer", "worker"].includes(Reflect.get(process, "type")) || !builtin("node:worker_threads").isMainThread
    : !isMainThread(),
);

const addCleanupHook = once(() => {
  const { env, addressOf } = nodeApiAccess() as NodeApiAccess;
  const add = backend.bind(addressOf("napi_add_env_cleanup_hook"), ["pointer", "pointer", "pointer"]);
  return (address: number, argument: number): void => void add(env, address, argument);
});

/** Has the C function `void f(void *)` called once this thread's JavaScript has ended, even by `terminate()`. */
export function atThreadEnd(address: number, argument: number): void {
  (backend.atThreadEnd ?? addCleanupHook())(address, argument);
}

/** As {@link atThreadEnd}, but before any of the thread's buffers is freed. */
export function beforeBuffersAreFreed(address: number, argument: number): void {
  (backend.beforeBuffersAreFreed ?? addCleanupHook())(address, argument);
}
