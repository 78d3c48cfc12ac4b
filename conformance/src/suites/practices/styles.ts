// Styles in which libraries are written: a status through a parameter, tables of functions, and memory that is lent.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { Case, CaseContext } from "../../case.ts";
import { bind, named } from "../binding.ts";

const Problem = c.struct("Problem", { code: c.int, message: c.string });
const problems = { styles_problems_open: { returns: c.int }, styles_problem_free: { args: [c.address] } } as const;

const siblings = { explain: { args: [c.address], returns: c.string }, discard: { args: [c.address] } } as const;
const dividing = <Async extends boolean>(async: Async) =>
  c.fn(siblings, ({ explain, discard }) => ({
    args: [c.int, c.int, c.result(c.int)],
    returns: c.owned(c.handle("Problem"), { free: discard }),
    async,
    check(problem: { address: bigint } | null, { name }: { name: string }) {
      if (problem) throw new Error(`${name}: ${explain(problem.address)}`);
    },
  }));
const calculator = <Async extends boolean>(async: Async) =>
  c.struct("Calculator", { version: c.int, explain: c.address, divide: dividing(async), discard: c.address });

function needsSpans(context: CaseContext): void {
  if (process.versions.electron) context.notRun("Electron lets no typed array lie over C's memory");
}

export const styleCases: Case[] = named({
  "a status through a parameter starts as zero and goes to the check"(context) {
    const seen: number[] = [];
    const check = (status: number): void => {
      seen.push(status);
      if (status > 0) throw new RangeError(`status ${status}`);
    };
    const signature = { args: [c.int, c.status(c.int), c.out(c.int)], returns: c.int } as const;
    const { styles_halve } = bind(context, { styles_halve: { ...signature, check } });
    const rest = { value: 9 };
    assert.throws(() => styles_halve(-4, rest), /status 7/);
    assert.equal(rest.value, 9);
    assert.deepEqual([styles_halve(7, rest), rest.value, styles_halve(8, rest)], [3, 1, 4]);
    assert.deepEqual(seen, [7, -1, 0]);
    assert.throws(() => bind(context, { styles_halve: signature }), /args\[1\]: a c.status would be lost/);
    const twice = { args: [c.int, c.status(c.int), c.status(c.int)], check };
    assert.throws(() => bind(context, { styles_halve: twice }), /only one parameter can be a c.status/);
  },

  async "an error object through a parameter is read and then freed"(context) {
    const { styles_problems_open, styles_problem_free } = bind(context, problems);
    const signature = {
      symbol: "styles_parse",
      args: [c.status(c.owned(c.ptr(Problem), { free: styles_problem_free })), c.string, c.result(c.int)],
      check(problem: c.Infer<typeof Problem> | null) {
        if (problem) throw new Error(`${problem.message} (${problem.code})`);
      },
    } as const;
    const { now, later } = bind(context, { now: signature, later: { ...signature, async: true } });
    assert.deepEqual([now("4"), await later("5")], [4, 5]);
    assert.throws(() => now("x"), /no digit \(22\)/);
    await assert.rejects(later("x"), /no digit \(22\)/);
    assert.equal(styles_problems_open(), 0);
  },

  async "a function pointer in a record is checked, and calls the functions of its own table"(context) {
    const { viewAt, read } = context.api;
    const { styles_problems_open } = bind(context, problems);
    const { styles_calculator } = bind(context, { styles_calculator: { args: [c.int], returns: c.address } });
    const Calculator = calculator(false);
    const [english, latin, mute] = [0, 1, 2].map((index) => viewAt(Calculator, styles_calculator(index)).divide);
    assert.equal(english?.(7, 2), 3);
    assert.throws(() => latin?.(1, 0), /Calculator\.divide: nihil/);
    assert.throws(() => english?.(1, 0), /Calculator\.divide: division by zero/);
    assert.throws(() => mute?.(1, 0), /Calculator\.explain: this member of the table is NULL/);
    assert.throws(() => english?.(1.5, 1), /Calculator\.divide args\[0\]/);
    const { divide } = read(calculator(true), styles_calculator(1) as bigint);
    assert.equal(await divide?.(9, 3), 3);
    await assert.rejects(async () => divide?.(1, 0), /nihil/);
    assert.equal(styles_problems_open(), 0);
  },

  "a span is a typed array over C's memory"(context) {
    needsSpans(context);
    const Slice = c.struct("Slice", { count: c.size_t, items: c.span(c.short, "count") });
    const { styles_shelf, styles_shelf_at, styles_reserve, styles_fill } = bind(context, {
      styles_shelf: { args: [c.out(c.uint)], returns: c.span(c.short, { arg: 0 }) },
      styles_shelf_at: { args: [c.int], returns: c.int },
      styles_reserve: { args: [c.inout(Slice)] },
      styles_fill: { args: [c.fn({ args: [c.span(c.short, { arg: 1 }), c.int] })] },
    });
    const shelf = styles_shelf({});
    assert.deepEqual(shelf, Int16Array.of(1, 0, 3, 4));
    const reserved: { count: bigint; items: Int16Array | null } = { count: 2n, items: null };
    styles_reserve(reserved);
    reserved.items?.fill(8);
    styles_fill((items) => items?.fill(9));
    assert.deepEqual(
      [0, 1, 2, 3].map((index) => styles_shelf_at(index)),
      [8, 8, 9, 9],
    );
    assert.deepEqual(shelf, Int16Array.of(8, 8, 9, 9));
    const mine = Int16Array.of(5, 6, 7);
    const slice = { items: mine };
    styles_reserve(slice);
    assert.deepEqual(slice.items, Int16Array.of(5, 6));
    assert.equal(slice.items.buffer, mine.buffer);
  },

  "a span over a call's own copy is copied"(context) {
    needsSpans(context);
    for (const length of [3, 2 ** 21]) {
      const { styles_rest } = bind(context, {
        styles_rest: { args: [c.ptr(c.array(c.short)), c.int], returns: c.span(c.short, 2) },
      });
      const rest = styles_rest(
        Array.from({ length }, (_, at) => at % 5),
        1,
      );
      styles_rest(Array(length).fill(7), 1);
      assert.deepEqual([rest, styles_rest([], 0)], [Int16Array.of(1, 2), null]);
    }
    const owned = { styles_rest: { returns: c.owned(c.span(c.short, 2)) } };
    assert.throws(() => bind(context, owned).styles_rest(), /a c.span cannot be c.owned/);
  },

  "a Callback or a C function of another signature can be cast"(context) {
    const { callback, cast } = context.api;
    const AnyFunction = c.fn({});
    const { styles_emit, styles_shelf_at } = bind(context, {
      styles_emit: { args: [AnyFunction, c.int], returns: c.int },
      styles_shelf_at: { args: [c.int], returns: c.int },
    });
    using twice = callback(c.fn({ args: [c.int], returns: c.int }), (number) => number * 2);
    assert.throws(() => styles_emit(twice as never, 4), /got a Callback .* use cast/);
    assert.equal(styles_emit(cast(AnyFunction, twice), 4), 8);
    assert.equal(styles_emit(cast(AnyFunction, styles_shelf_at), 2), styles_shelf_at(2));
    assert.throws(() => cast(AnyFunction, () => 1), /C needs its signature, so cast callback\(type, f\)/);
  },
});
