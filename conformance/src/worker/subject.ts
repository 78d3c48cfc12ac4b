// The FFI under test.
import type { Target } from "@offsetof/layout-core";
import type { CaseContext } from "../case.ts";
import { loadForeign } from "../foreign/adapter.ts";
import { runtime } from "./journal.ts";

export type Subject = Pick<CaseContext, "api" | "win32" | "foreign">;

/** This runtime's adapter, or another FFI in its shape. */
export async function loadSubject(foreign: string | undefined, target: Target): Promise<Subject> {
  if (foreign !== undefined) return (await loadForeign(foreign, target)) as Subject;
  const [api, win32] =
    runtime === "bun"
      ? [await import("@offsetof/adapter-bun"), await import("@offsetof/adapter-bun/win32")]
      : runtime === "deno"
        ? [await import("@offsetof/adapter-deno"), await import("@offsetof/adapter-deno/win32")]
        : [await import("@offsetof/adapter-node"), await import("@offsetof/adapter-node/win32")];
  return { api, win32, foreign: undefined };
}
