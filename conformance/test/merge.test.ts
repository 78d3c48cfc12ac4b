import fc from "fast-check";
import { expect, test } from "vitest";
import { mergeReports, missingShards } from "../src/report/merge.ts";
import { verdictOf } from "../src/report/summary.ts";
import { parseShard, selects } from "../src/run/selection.ts";
import { passed, reportOf } from "./fixtures/reports.ts";

const merge = (...lanes) => mergeReports(lanes.map((lane, at) => ({ file: `${at}.json`, report: reportOf(lane) })));
const shard = (index, count, more = {}) => ({
  shards: { count, present: [index] },
  results: [passed(`c${index}`)],
  ...more,
});

test("each case is in exactly one shard", () => {
  fc.assert(
    fc.property(fc.string(), fc.integer({ min: 1, max: 20 }), (id, count) => {
      const shards = Array.from({ length: count }, (_, at) => parseShard(`${at + 1}/${count}`));
      return shards.filter((each) => selects({ shard: each }, id)).length === 1;
    }),
    { seed: 1 },
  );
});

test.each(["0/2", "3/2", "1", "1/0", "a/b", "1/2/3", "-1/2", "1.5/2", ""])("--shard %j is refused", (text) => {
  expect(() => parseShard(text)).toThrow("--shard: expected i/n");
});

test("shards join, in any order and in steps, and those that are missing are named", () => {
  const partial = merge(shard(3, 3), shard(1, 3));
  expect(missingShards(partial)).toEqual(["node has only shard 1, 3 of 3"]);
  const whole = merge(partial.lanes[0], shard(2, 3));
  expect(missingShards(whole)).toEqual([]);
  expect(whole.lanes.map(({ results }) => results.map(({ name }) => name))).toEqual([["c1", "c2", "c3"]]);
});

test("a shard that had no case joins its lane", () => {
  const { lanes } = merge(shard(1, 2, { results: [] }), shard(2, 2, { runtime: "node 20" }));
  expect(lanes).toMatchObject([{ runtime: "node 20", shards: { present: [1, 2] } }]);
});

test("lanes of one name on different platforms stay apart, under names that differ", () => {
  const on = (target, compiler) => ({ target, compiler, results: [passed("a")] });
  const { lanes } = merge(on("linux", "gcc"), on("linux", "clang"), on("windows", "msvc"));
  expect(lanes.map(({ name }) => name)).toEqual(["node (linux, gcc)", "node (linux, clang)", "node (windows)"]);
});

test("a lane that is absent in every shard is there once", () => {
  expect(merge({ notRun: "absent" }, { notRun: "absent" }).lanes).toHaveLength(1);
});

test.each([
  ["each has shard 1", shard(1, 2), shard(1, 2)],
  ["they were not split into the same number of shards", shard(1, 2), shard(2, 3)],
  ["the shards were run with different options", shard(1, 2, { options: { seed: "1" } }), shard(2, 2)],
  ["each has the case types/a", { results: [passed("a")] }, { results: [{ ...passed("a"), status: "failed" }] }],
])("refuses to merge: %s", (message, ...lanes) => {
  expect(() => merge(...lanes)).toThrow(`cannot merge the lane node of 0.json and 1.json: ${message}`);
});

test("another FFI neither fails a run nor passes it, and nothing run is no pass", () => {
  const foreign = (status) => ({ name: "koffi", foreign: "koffi", results: [{ ...passed("a"), status }] });
  expect(verdictOf(reportOf({ results: [passed("a")] }, foreign("crashed"))).status).toBe(0);
  expect(verdictOf(reportOf({ notRun: "absent" }, foreign("passed"))).status).toBe(2);
  expect(verdictOf(reportOf({ results: [{ ...passed("a"), status: "not-run" }] })).status).toBe(2);
});
