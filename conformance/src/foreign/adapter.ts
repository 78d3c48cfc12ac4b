// How another FFI takes our adapter's place, so that the same cases run on its own marshalling.
import { pathToFileURL } from "node:url";
import type * as core from "@offsetof/layout-core";
import { type Resolved, resolve } from "@offsetof/layout-core/types/resolve";
import * as win32 from "@offsetof/layout-core/win32";
import { Skip } from "../worker/skip.ts";

/** What an adapter's default export is called with. */
export interface AdapterKit {
  readonly target: core.Target;
  /** A type as a plain object to switch over by `kind`, with `c.perTarget` decided. */
  describe(type: core.Type): Resolved;
  /** Ends the case as one that this FFI cannot express. */
  cannotExpress(reason: string): never;
}

/** A function to bind. Its key in the table is its symbol. */
export type ForeignSignature = Pick<core.Prototype, "args" | "returns">;

/** The FFI's own way to do each of these, taking and giving values as offsetof's functions of the same names do. */
export interface ForeignAdapter {
  /** With its version. */
  readonly name: string;
  dlopen(path: string, table: Readonly<Record<string, ForeignSignature>>): { readonly symbols: object };
  /** Without it, the layout is not compared. */
  layoutOf?(type: core.Type): ForeignLayout;
  /** Without these, the cases on raw memory cannot be expressed. */
  alloc?(type: core.Type, value?: unknown): { readonly address: bigint; read(): unknown; free(): void };
  read?(type: core.Type, address: bigint): unknown;
  write?(type: core.Type, address: bigint, value: unknown): void;
}

export interface ForeignLayout {
  readonly size: number;
  readonly align: number;
  readonly members: readonly { readonly name: string; readonly offset: number }[];
}

export function kitFor(target: core.Target): AdapterKit {
  return {
    target,
    describe: (type) => resolve(type, target),
    cannotExpress(reason): never {
      throw new Skip("unsupported", reason);
    },
  };
}

async function importAdapter(source: string): Promise<{ readonly default?: unknown }> {
  if (source === "koffi") return import("./koffi.ts");
  if (process.versions.bun || !/\.[cm]?ts$/.test(source)) return import(pathToFileURL(source).href);
  const { createJiti } = await import("jiti");
  return createJiti(import.meta.url, { fsCache: false, interopDefault: false }).import(source);
}

/** Loads "koffi", or the module at a path. Our own codecs are left out of what the cases get. */
export async function loadForeign(source: string, target: core.Target): Promise<object> {
  const module = await importAdapter(source);
  const kit = kitFor(target);
  const adapter: ForeignAdapter | undefined =
    typeof module.default === "function" ? await module.default(kit) : undefined;
  if (typeof adapter?.name !== "string" || typeof adapter.dlopen !== "function") {
    throw new TypeError(`${source}: expected a default export that is a function and returns { name, dlopen }`);
  }
  const needed = (name: "dlopen" | "alloc" | "read" | "write"): unknown =>
    adapter[name]?.bind(adapter) ?? (() => kit.cannotExpress(`the adapter has no ${name}`));
  const api = {
    dlopen: needed("dlopen"),
    alloc: needed("alloc"),
    read: needed("read"),
    write: needed("write"),
    layoutOf: adapter.layoutOf?.bind(adapter),
  };
  return { api, win32, foreign: adapter.name };
}
