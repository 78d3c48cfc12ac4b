// The C++ compiler is the judge of how virtual functions are laid out and called.
import { join } from "node:path";
import { findCompiler, libraryFileName } from "@offsetof/toolchain";
import { sharedFlags } from "@offsetof/toolchain/compile";
import { expect, test } from "vitest";
import { needs } from "../../../test/support/needs.ts";
import { emptyFolder, root, run, runtimes } from "../../../test/support/processes.ts";

const folder = emptyFolder();

test("C++ and JavaScript call each other's virtual functions", (context) => {
  const compiler = findCompiler({ prefer: "clang" });
  const library = join(folder.path, libraryFileName("shapes", compiler.target));
  const { command, args } = compiler;
  const flags = [...sharedFlags(compiler), "-O1", "-fno-rtti", "-fno-exceptions", "-o", library];
  needs(context, () => run(command, [...args, ...flags, join(root, "packages/ffi-core/test/fixtures/shapes.cpp")]));
  for (const runtime of Object.values(runtimes))
    expect(
      run(runtime, [join(root, "packages/ffi-core/test/fixtures/shapes.mjs"), library, compiler.target.name]),
    ).toBe("ok");
});
