// What the suites that assert on calls share.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Library, Signatures } from "@offsetof/adapter-node";
import type { Case, CaseContext } from "../case.ts";

/** Cases from a table of their names and bodies. */
export function named(table: Readonly<Record<string, Case["run"]>>): Case[] {
  return Object.entries(table).map(([name, run]) => ({ name, run }));
}

/** Functions of the library under test. */
export function bind<const Table extends Signatures>(context: CaseContext, table: Table): Library<Table>["symbols"] {
  return context.api.dlopen(context.library, table, { target: context.target }).symbols;
}

/** Functions of a real DLL on Windows, and elsewhere their stand-ins in the library under test. */
export function bindSystem<const Table extends Signatures>(
  context: CaseContext,
  dll: string,
  table: Table,
): Library<Table>["symbols"] {
  return context.target.os === "windows" ? context.api.dlopen(dll, table).symbols : bind(context, table);
}

/** How many allocations of the library's counted heap are live. */
export function liveAllocations(context: CaseContext): number {
  return bind(context, { native_live_allocations: { returns: context.api.c.int } }).native_live_allocations();
}

/** Lets the event loop run, doing `step` each time, until `isDone`. It fails after ten seconds. */
export async function until(
  { slowdown }: CaseContext,
  what: string,
  isDone: () => boolean,
  step: () => Promise<unknown> = () => setTimeout(1),
): Promise<void> {
  const deadline = performance.now() + 10_000 * slowdown;
  while (!isDone()) {
    assert(performance.now() < deadline, `waited in vain until ${what}`);
    await step();
  }
}
