// A runtime that is too old is refused by name. The matrix runs the least Bun.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadingAfter, root } from "../../../test/support/processes.ts";
import { isOlder, leastVersions } from "../src/system/versions.ts";

const claiming = (runtime, version) =>
  loadingAfter(`Object.defineProperty(process.versions, "${runtime}", { value: "${version}" })`);

test("versions compare by number", () => {
  const versions = ["1.2.23", "1.3.9", "1.3.14", "1.3.14-canary.1", "1.10.0", "2.0.0"];
  expect(versions.filter((version) => isOlder(version, "1.3.14"))).toEqual(["1.2.23", "1.3.9"]);
});

test("Bun on Windows arm64 needs the first release that has an FFI there", () => {
  const there = `require("koffi"); Object.defineProperties(process, { platform: { value: "win32" }, arch: { value: "arm64" } });`;
  const withBun = (version) => loadingAfter(`${there} process.versions.bun = "${version}"`);
  expect(withBun("1.3.14")).toBe("offsetof needs Bun 1.4.0 or later on Windows arm64, and this is Bun 1.3.14");
  expect(withBun("1.4.0")).toBe("loaded");
});

test.for([
  ["node", "18.20.4", "Node"],
  ["bun", "1.2.23", "Bun"],
  ["deno", "1.46.3", "Deno"],
])("%s %s is refused, and the manual gives the least", ([runtime, version, title]) => {
  const least = leastVersions[runtime];
  expect(claiming(runtime, version)).toBe(`offsetof needs ${title} ${least} or later, and this is ${title} ${version}`);
  expect(claiming(runtime, least)).toBe("loaded");
  expect(readFileSync(join(root, "docs/libraries.md"), "utf8")).toContain(`| ${title} | ${least} |`);
});
