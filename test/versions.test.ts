// A runtime or a koffi that is too old is refused by name. The matrix runs the least Bun.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isOlder, leastVersions } from "../packages/ffi-core/src/system/versions.ts";
import { root, run, runtimes } from "./support/processes.ts";

/** What loading the package says after `change` has run. */
function loadingAfter(change) {
  const script = `${change}; try { require("./dist/node.cjs"); console.log("loaded"); } catch (error) { console.log(error.message); }`;
  return run(runtimes.node, ["--input-type=commonjs", "-e", script], { cwd: root });
}
const claiming = (runtime, version) =>
  loadingAfter(`Object.defineProperty(process.versions, "${runtime}", { value: "${version}" })`);

test("versions compare by number", () => {
  const versions = ["1.2.23", "1.3.9", "1.3.14", "1.3.14-canary.1", "1.10.0", "2.0.0"];
  expect(versions.filter((version) => isOlder(version, "1.3.14"))).toEqual(["1.2.23", "1.3.9"]);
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

test("the koffi that is accepted is the one that package.json asks for", () => {
  const least = JSON.parse(readFileSync(join(root, "package.json"), "utf8")).dependencies.koffi.slice(1);
  const withVersion = (version) => loadingAfter(`require("koffi").version = "${version}"`);
  expect(withVersion(least)).toBe("loaded");
  for (const version of ["2.16.0", "4.0.0"])
    expect(withVersion(version)).toMatch(`needs koffi ${least} or a later 3.x`);
  expect(loadingAfter('delete require("koffi").node')).toMatch("koffi.node.env");
});

test("a koffi that the program loaded serves after process.platform is changed", () => {
  const script = `await import("koffi");
    Object.defineProperty(process, "platform", { value: "aix" });
    console.log(typeof (await import("./dist/node.mjs")).dlopen);`;
  expect(run(runtimes.node, ["--input-type=module", "-e", script], { cwd: root })).toBe("function");
});
