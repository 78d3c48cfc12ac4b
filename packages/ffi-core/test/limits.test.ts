import { join } from "node:path";
import { c, decode, encode, limits, view } from "@offsetof/layout-core";
import { expect, test } from "vitest";
import { root, run, runtimes } from "../../../test/support/processes.ts";

test.for(Object.keys(runtimes))("past each limit comes a clear refusal on %s, in little memory", (name) => {
  const cap = name === "node" ? ["--max-old-space-size=256"] : ["--smol"];
  const [outcomes, kilobytes] = run(
    runtimes[name],
    [...cap, join(root, "packages/ffi-core/test/fixtures/limits.mjs")],
    {
      timeout: 60_000,
    },
  ).split("\n");
  const unclear = Object.entries(JSON.parse(outcomes)).filter(
    ([, message]) => !/the limit of \d+|in a cycle|ever new types/.test(message) || message.length > 500,
  );
  expect(unclear).toEqual([]);
  expect(Number(kilobytes)).toBeLessThan(512 * 1024);
});

test("on Bun, reading a few scattered bytes adds little to the heap by which it times its collections", () => {
  const script = `
    const { c, cRuntime, read } = require(${JSON.stringify(join(root, "dist/bun.cjs"))});
    const heap = () => (Bun.gc(true), process.memoryUsage().heapUsed);
    const [blocks, before] = [Array.from({ length: 10 }, () => cRuntime.alloc(2 ** 25)), heap()];
    for (const address of blocks) read(c.int, address);
    console.log(Math.round((heap() - before) / 2 ** 20));`;
  expect(Number(run(runtimes.bun, ["-e", script]))).toBeLessThan(60);
});

test("a type as deep as the limit works", () => {
  const levels = Array.from({ length: limits.nestingDepth - 1 });
  const type = levels.reduce((inner) => c.struct("Deep", { inner }), c.u8);
  const value = levels.reduce((inner) => ({ inner }), 7);
  expect([...encode(type, value)]).toEqual([7]);
  expect(decode(type, Uint8Array.of(7))).toEqual(value);
  expect(levels.reduce(({ inner }) => inner, view(type, Uint8Array.of(7)))).toBe(7);
});

test("a record as wide as the limit works", () => {
  const keys = Array.from({ length: limits.members }, (_, nth) => `m${nth}`);
  const type = c.struct("Wide", Object.fromEntries(keys.map((key) => [key, c.u16])));
  const bytes = encode(type, Object.fromEntries(keys.map((key, nth) => [key, nth])), "linux-x64");
  expect([decode(type, bytes, "linux-x64").m65535, view(type, bytes, "linux-x64").m40000]).toEqual([65535, 40000]);
});
