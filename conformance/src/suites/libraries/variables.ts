import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { Case, CaseContext } from "../../case.ts";
import { named } from "../binding.ts";

const Settings = c.struct("Settings", { level: c.int, gain: c.double, taps: c.array(c.short, 3) });
const Hook = c.fn({ args: [c.int], returns: c.int });

const functions = {
  bump: { returns: c.int },
  greeting_length: { returns: c.int },
  settings_sum: { returns: c.double },
  run_hook: { args: [c.int], returns: c.int },
} as const;

const variables = {
  counter: c.int,
  renamed: { type: c.i64, symbol: "wide" },
  greeting: c.string,
  version: { type: c.chars(), readonly: true },
  answer: { type: c.int, readonly: true },
  defaults: { type: Settings, readonly: true },
  settings: Settings,
  hook: Hook,
  absent: c.int,
  perhaps: { type: c.int, optional: true },
} as const;

export function variableCases(path: string): Case[] {
  const open = ({ api }: CaseContext) => api.dlopen(path, functions, { variables });
  return named({
    "variables: numbers are read and assigned"(context) {
      const { symbols, variables } = open(context);
      variables.counter = 100;
      assert.deepEqual([symbols.bump(), variables.counter, variables.renamed], [101, 101, -5n]);
      assert.throws(() => Object.assign(variables, { counter: 2 ** 31 }), /^RangeError: counter: /);
      assert.throws(() => Object.assign(variables, { countre: 1 }), TypeError);
      assert.equal(variables.counter, 101);
    },

    async "variables: text that is assigned outlives the collector and close()"(context) {
      const { symbols } = open(context);
      const other = open(context);
      assert.deepEqual([other.variables.greeting, other.variables.version], ["hello", "1.2.3"]);
      other.variables.greeting = "good morning";
      other.close();
      await context.collectGarbage();
      assert.equal(symbols.greeting_length(), 12);
    },

    "variables: a record is a live view"(context) {
      const { symbols, variables } = open(context);
      const { level, gain, taps } = variables.settings;
      assert.deepEqual([level, gain, ...taps], [2, 1.5, 4, 5, 6]);
      variables.settings.taps[2] = 60;
      assert.equal(symbols.settings_sum(), 63.5);
      variables.settings = variables.defaults;
      assert.equal(symbols.settings_sum(), 4.5);
    },

    "variables: a constant refuses to be assigned"(context) {
      const { variables } = open(context);
      assert.throws(() => Object.assign(variables, { answer: 1 }), /^TypeError: answer: it is read-only/);
      assert.throws(() => Object.assign(variables.defaults.taps, [9]), TypeError);
      assert.deepEqual([variables.answer, variables.defaults.taps], [42, [1, 2, 3]]);
    },

    "variables: so does one that the table does not mark"({ api, target, notRun }) {
      if (target.os === "darwin") notRun("macOS is not asked which memory is read-only");
      const { variables } = api.dlopen(path, {}, { variables: { answer: c.int, defaults: Settings } });
      assert.throws(() => Object.assign(variables, { answer: 1 }), /^TypeError: answer: it is read-only/);
      assert.throws(() => Object.assign(variables.defaults, { level: 9 }), TypeError);
    },

    "variables: a function pointer is called, replaced and put back"(context) {
      const { symbols, variables } = open(context);
      const original = variables.hook;
      assert(original);
      assert.equal(original(4), 8);
      variables.hook = (x) => original(x) + 1;
      assert.deepEqual([symbols.run_hook(4), variables.hook?.(5)], [9, 11]);
      variables.hook = null;
      assert.deepEqual([symbols.run_hook(4), variables.hook], [-1, null]);
      variables.hook = original;
      assert.equal(symbols.run_hook(4), 8);
    },

    "variables: one that is missing says so when it is used"(context) {
      const { variables } = open(context);
      assert.equal(variables.perhaps, undefined);
      assert.throws(() => variables.absent, /lacks a symbol.*\n {2}absent: \S/);
      assert.throws(() => Object.assign(variables, { perhaps: 1 }), /lacks a symbol/);
      assert.throws(
        () => context.api.dlopen(path, {}, { variables: { x: { type: c.int, const: true } as never } }),
        /variables\.x: unknown option "const"/,
      );
    },

    "variables: nothing reaches them after close()"(context) {
      const library = open(context);
      const { hook, settings } = library.variables;
      library.close();
      assert.throws(() => library.variables.counter, /counter: use after close\(\)/);
      assert.throws(() => settings.level, /settings\.level: .* freed/);
      assert.throws(() => hook?.(1), /hook: call after close\(\)/);
    },
  });
}
