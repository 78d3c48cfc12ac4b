// A C struct of function pointers, as JNI has.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { Case, CaseContext } from "../../case.ts";
import { bind, named } from "../binding.ts";

const Extent = c.struct("Extent", { width: c.i32, height: c.i32 });
const methods = {
  Version: { slot: 4, returns: c.i32 },
  Square: { args: [c.i32], returns: Extent },
  Absent: {},
} as const;

function environments(context: CaseContext) {
  const Env = context.api.vtable("Env", methods, { abi: "c" });
  return {
    Env,
    ...bind(context, { env_get: { args: [c.int], returns: Env }, env_use: { args: [Env], returns: c.i32 } }),
  };
}

export const tableCases: Case[] = named({
  "a struct of function pointers is looked into on every call"(context) {
    const { env_get } = environments(context);
    const env = env_get(1);
    assert(env);
    assert.deepEqual([env.Version(), env.Square(3)], [1, { width: 3, height: 3 }]);
    env_get(2);
    assert.equal(env.Version(), 2);
    assert.throws(() => env.Absent(), /Env\.Absent: this object has no function in slot 6/);
    assert.throws(() => env.close(), /this handle is borrowed/);
  },

  async "a method may be async"(context) {
    const Env = context.api.vtable("Env", { Version: { ...methods.Version, async: true } }, { abi: "c" });
    const env = bind(context, { env_get: { args: [c.int], returns: Env } }).env_get(2);
    assert.equal(await env?.Version(), 2);
  },

  "JavaScript implements a struct of function pointers"(context) {
    const { Env, env_use } = environments(context);
    const body = { Version: () => 6, Square: (side: number) => ({ height: side * side }), Absent() {} };
    using env = context.api.implement(Env, body);
    assert.equal(env_use(env), 36);
    assert.throws(() => context.api.implement(Env, {} as never), /expected a function for Env\.Version/);
  },

  "a wrong table is refused"(context) {
    const { vtable, alloc } = context.api;
    using nothing = alloc(c.address);
    assert.throws(() => environments(context).Env.at(nothing.address).Version(), /this is no such object/);
    assert.throws(() => vtable("T", {}), /T: say \{ abi: "c" \}/);
    assert.throws(() => vtable("T", { f: { lazy: true } as never }, { abi: "c" }), /T\.f: .* has no option lazy/);
    const Twice = vtable("T", { f: {}, g: { slot: 0 } }, { abi: "c" });
    assert.throws(() => Twice.at(nothing.address), /T\.g: slot 0 belongs to T\.f/);
  },
});
