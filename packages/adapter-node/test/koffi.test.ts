// Which koffi the adapter accepts, and how it finds one.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadingAfter, root, run, runtimes } from "../../../test/support/processes.ts";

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
