// The runner can fail: each wrong spec and each misbehaving case is caught and named, on both runtimes.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { packageRoot } from "../src/native.ts";
import { failureText } from "../src/report/failure.ts";
import { caseId, type Report } from "../src/report/model.ts";
import { verdictOf } from "../src/report/summary.ts";
import { toTerminal } from "../src/report/terminal.ts";
import { localLanes } from "../src/run/local-lanes.ts";
import { runLanes } from "../src/run/run-lanes.ts";
import { faultySuites } from "./fixtures/faulty-suites.ts";

let report: Report;

beforeAll(async () => {
  mkdirSync(join(packageRoot(), ".cache"), { recursive: true });
  const outdir = mkdtempSync(join(packageRoot(), ".cache", "worker-"));
  await build({
    entryPoints: [join(packageRoot(), "conformance/test/fixtures/faulty-worker.ts")],
    tsconfig: join(packageRoot(), "tsconfig.json"),
    external: ["koffi", "iconv-lite", "jiti", "bun:*"],
    outExtension: { ".js": ".mjs" },
    ...{ outdir, bundle: true, splitting: true, format: "esm", platform: "node", target: "node20" },
  });
  const lanes = localLanes("node,bun").map((lane) => ({ ...lane, worker: join(outdir, "faulty-worker.mjs") }));
  const unstartable = { ...lanes[0], name: "gone", command: [join(outdir, "no-such-runtime")] };
  report = await runLanes([...lanes, unstartable], { suites: faultySuites });
  return () => rmSync(outdir, { recursive: true });
});

describe.each(["node", "bun"])("on %s", (name) => {
  const resultOf = (id) => report.lanes.find((lane) => lane.name === name).results.find((it) => caseId(it) === id);

  test.each([
    ["wrong/4-byte flag", "failed", "MYARRAYSTRUCT.flag: layout: expected 1 byte, got 4 bytes\n  C's bool is one byte"],
    ["wrong/swapped", "failed", "MYPOINT.x: layout: expected offset 0, got offset 4"],
    [
      "wrong/swapped",
      "failed",
      "MYPOINT.x: encoded bytes: expected 03 00 00 00 at offset 0, got fc ff ff ff at offset 0",
    ],
    ["wrong/packing", "failed", "Pack2: layout: expected size 12, got size 16"],
    ["wrong/packing", "failed", "Pack2.value: layout: expected offset 2, got offset 4"],
    ["wrong/signedness", "failed", "MYSTRSTRUCT2.size: layout: expected unsigned, got signed"],
    ["wrong/bit width", "failed", "Bits.spills: layout: expected 9 bits, got 10 bits"],
    ["wrong/member in the padding", "failed", "Pack2.extra: layout: expected no such member"],
    ["wrong/encoding", "failed", 'MYPERSON.last: to C by pointer: expected "Lee", got "L"'],
    ["wrong/value", "failed", 'MYPERSON.last: to C by value: expected "Lee", got "Lea"'],
    ["wrong/value", "failed", "MYPERSON.last: from C by pointer: expected 'Lea', got 'Lee'"],
    ["wrong/absent", "failed", "MYPOINT: samples"],
    ["bad/crash", "crashed", process.platform === "win32" ? "exited with status" : "was ended by SIG"],
    ["bad/hang", "hung", "ran out of time"],
    ["bad/never settles", "hung", ""],
    ["bad/leak", "failed", "allocations left: expected 0, got 1"],
    ["bad/bad free", "crashed", "is not a live allocation"],
    ["bad/assertion", "failed", "one is not two"],
    ["bad/exits early", "crashed", "exited with status 0"],
    ["bad/not here", "not-run", "it needs a moon"],
    ["bad/own wrong exit", "crashed", "exited with status 0"],
    ["bad/own lingering", "hung", "after the case"],
    ["bad/soak of unfreed Blocks", "failed", "resident memory: memory stays flat: expected a rise of at most 12 MiB"],
    ["bad/soak of open pins", "failed", "the JavaScript heap: memory stays flat: expected a rise of at most 3 MiB"],
    ["unbuilt/(the suite)", "failed", "it does not compile"],
  ])("%s is %s: %s", (id, status, text) => {
    expect(failureText(resultOf(id))).toContain(text);
    expect(resultOf(id).status).toBe(status);
  });

  test("the cases around them pass", () => {
    for (const id of [
      "wrong/right",
      "bad/before",
      "bad/after the crash",
      "bad/own exit",
      "bad/thread",
      "bad/garbage",
      "bad/after all",
    ]) {
      expect([id, resultOf(id).status, failureText(resultOf(id))]).toEqual([id, "passed", ""]);
    }
  });

  test("a right spec goes through every check, with koffi as a witness on Node alone", () => {
    expect(resultOf("wrong/right").checks).toEqual([
      "layout",
      ...(name === "node" ? ["koffi's layout"] : []),
      "the stored image",
      "encoded bytes",
      "bytes that C gets",
      "to C by pointer",
      "from C by pointer",
      "from C in an out parameter",
      "to C by value",
      "from C by value",
      "allocations left",
    ]);
  });
});

test("a runtime that does not start is a lane that was not run", () => {
  expect(report.lanes[2]).toMatchObject({ notRun: expect.stringContaining("the runtime did not start"), results: [] });
});

test("the run fails, and the terminal shows the differing bytes", () => {
  expect(verdictOf(report).status).toBe(1);
  const text = toTerminal(report, false, true);
  expect(text).toMatch(/^bad\/crash +crashed +crashed +not run$/m);
  expect(text).toMatch(/expected 03 00 00 00 fc ff ff ff\n +actual {3}fc ff ff ff 03 00 00 00\n +(\^\^ ){7}\^\^\n/);
});
