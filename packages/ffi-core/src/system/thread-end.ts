// JavaScript that ends while its process goes on: a worker, or in Electron a page or a Web Worker.
import { builtin } from "../on-demand.ts";
import { once } from "../once.ts";

/** Whether this JavaScript may end first. Electron's pages and Web Workers each claim to be the main thread. */
export const mayEndBeforeProcess: () => boolean = once(
  () => ["renderer", "worker"].includes(Reflect.get(process, "type")) || !builtin("node:worker_threads").isMainThread,
);
