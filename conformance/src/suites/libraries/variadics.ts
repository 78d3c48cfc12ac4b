import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { Case, CaseContext } from "../../case.ts";
import { named } from "../binding.ts";

const option = { args: [c.int], variadic: [], returns: c.double } as const;

export function variadicCases(path: string): Case[] {
  const open = ({ api }: CaseContext) =>
    api.dlopen(path, { option, later: { ...option, symbol: "option", async: true } });
  return named({
    async "variadics: one binding takes the types that each call chooses"(context) {
      const { option, later } = open(context).symbols;
      assert.equal(option(0), 0);
      assert.equal(option.with(c.i64)(1, 2n ** 40n), 2 ** 40);
      assert.equal(option.with(c.float)(2, 1.5), 1.5);
      assert.equal(option.with(c.string)(3, "four"), 4);
      const plusOne = (x: number): number => x + 1;
      assert.equal(option.with(c.fn({ args: [c.int], returns: c.int }))(4, plusOne), 21);
      assert.equal(option.with(c.result(c.int))(5), 55);
      assert.equal(option.with(c.i8, c.double)(6, -3, 0.5), -2.5);
      assert.equal(await later.with(c.double)(2, 2.5), 2.5);
    },

    "variadics: each list of types is bound once"(context) {
      const { option } = open(context).symbols;
      assert.equal(option.with(c.int, c.double), option.with(c.int, c.double));
      assert.equal(option.with(c.out(c.int)), option.with(c.out(c.int)));
      assert.notEqual(option.with(c.out(c.int)), option.with(c.inout(c.int)));
      assert.notEqual(option.with(c.int), option.with(c.int, c.int));
    },

    "variadics: misuse is an error"(context) {
      const library = open(context);
      const { option } = library.symbols;
      assert.throws(() => option.with(5 as never), /option\.with: expected a C type/);
      assert.throws(() => option.with(c.double)(2, "x" as never), /option args\[1\]: expected number/);
      library.close();
      assert.throws(() => option.with(c.double)(2, 1), /call after close\(\)/);
    },
  });
}
