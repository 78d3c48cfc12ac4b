// What an adapter needs. It gives `start` its backend, and exports all of `api.ts`.
import { useCodePages } from "@offsetof/layout-core";
import { type Backend, useBackend } from "./backend.ts";
import { findCodePage } from "./code-pages.ts";
import { expectSupportedRuntime } from "./system/versions.ts";

export type { Backend, Doorbell, NativeFunction, NodeApiAccess, RegisterCall, Word } from "./backend.ts";
export { bindByName } from "./libraries/elf/named-routines.ts";
export { builtin, dependency } from "./on-demand.ts";
export { once } from "./once.ts";
export { isOlder } from "./system/versions.ts";

export function start(backend: Backend): void {
  expectSupportedRuntime();
  useBackend(backend);
  useCodePages(findCodePage);
}
