import { join } from "node:path";
import { expect, test } from "vitest";
import { root, run, tool } from "./support/processes.ts";

test("right programs compile, and each marked mistake does not", () => {
  expect(run(tool("tsc"), ["--project", join(root, "test/types")])).toBe("");
});
