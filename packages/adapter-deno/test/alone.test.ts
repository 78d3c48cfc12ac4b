// The built adapter in a folder with no node_modules, and with no permission but --allow-ffi.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { findDeno } from "../../../test/support/newest-runtimes.ts";
import { emptyFolder } from "../../../test/support/processes.ts";

const deno = findDeno();
const folder = emptyFolder();
beforeAll(() => cpSync(new URL("../dist", import.meta.url), join(folder.path, "offsetof"), { recursive: true }));

function printed(program, permissions = ["--allow-ffi"]) {
  folder.write("main.mjs", `import { alloc, c, dlopen, sizeOf } from "./offsetof/index.mjs";\n${program}`);
  return folder.run(deno, ["run", "--no-prompt", ...permissions, "main.mjs"], { timeout: 60_000 });
}

describe.runIf(deno)("on Deno", () => {
  test("records, text, Blocks and a callback from another thread work", () => {
    const program = `
      const compare = c.fn({ args: [c.ptr(c.int), c.ptr(c.int)], returns: c.int });
      const { div, strstr, qsort } = dlopen({ name: "c" }, {
        div: { args: [c.int, c.int], returns: c.struct("div_t", { quot: c.int, rem: c.int }) },
        strstr: { args: [c.string, c.string], returns: c.string },
        qsort: { args: [c.ptr(c.array(c.int)), c.size_t, c.size_t, compare], async: true },
      }).symbols;
      const list = alloc(c.array(c.int, 3), [3, 1, 2]);
      await qsort(list, 3, 4, (a, b) => a - b);
      console.log(JSON.stringify([div(7, 2), strstr("a long text with a café in it", "caf"), list.read()]));`;
    expect(JSON.parse(printed(program))).toEqual([{ quot: 3, rem: 1 }, "café in it", [1, 2, 3]]);
  });

  test("a library that is missing is named, and no permission is", () => {
    const message = printed('try { dlopen({ name: "absent" }, {}); } catch (error) { console.log(error.message); }');
    expect(message).toMatch(/absent/);
    expect(message).not.toMatch(/--allow/);
  });

  test("layouts need no permission, and a call says which one it needs", () => {
    const program = `console.log(sizeOf(c.u16));
      try { dlopen({ name: "c" }, {}); } catch (error) { console.log(error.message); }`;
    expect(printed(program, [])).toMatch(/^2\n.*--allow-ffi/s);
  });
});
