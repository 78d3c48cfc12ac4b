import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { Case, CaseContext } from "../../case.ts";
import { named } from "../binding.ts";

const twice = { args: [c.int], returns: c.int } as const;

export function loaderFunctionCases(path: string): Case[] {
  const finders = ({ api }: CaseContext) =>
    api.dlopen(path, {
      find: { args: [c.string], returns: c.address },
      findFunction: { symbol: "find", args: [c.string], returns: c.fn({ args: [] }) },
      bump: { returns: c.int },
    }).symbols;
  return named({
    "a loader function: it gives addresses, or function pointers"(context) {
      const { find, findFunction, bump } = finders(context);
      assert.equal(context.api.dlopen(findFunction, { twice }).symbols.twice(4), 8);
      const table = context.api.dlopen(
        find,
        { doubled: { ...twice, symbol: "twice" } },
        { variables: { counter: c.int } },
      );
      assert.equal(table.symbols.doubled(5), 10);
      assert.equal(bump(), table.variables.counter);
      table.close();
      assert.throws(() => table.symbols.doubled(5), /call after close\(\)/);
    },

    "a loader function: a lazy entry is asked for on first use"(context) {
      const { find } = finders(context);
      const asked: string[] = [];
      const recording = (name: string): bigint | null => find(asked[asked.push(name) - 1] as string);
      const { symbols } = context.api.dlopen(recording, { twice: { ...twice, lazy: true }, other: { lazy: true } });
      assert.deepEqual([symbols.twice(1), symbols.twice(2), asked], [2, 4, ["twice"]]);
    },

    "a loader function: null and -1 mean missing, and what is no address is an error"(context) {
      const { dlopen } = context.api;
      const { find } = finders(context);
      assert.throws(() => dlopen(find, { absent: {}, refused: {} }), /lacks 2 symbols/);
      assert.equal(dlopen(find, { absent: { optional: true } }).symbols.absent, undefined);
      assert.throws(() => dlopen(() => 4096 as never, { twice }), /^TypeError: dlopen: .* for "twice", got 4096/);
      assert.throws(() => dlopen(() => () => {}, { twice }), /expected the loader function to give an address/);
    },
  });
}
