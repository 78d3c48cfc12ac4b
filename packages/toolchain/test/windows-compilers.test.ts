// Which compiler is chosen for each ordinary way of installing one on Windows. Windows itself is simulated.
import { describe, expect, test, vi } from "vitest";
import { installOnWindows } from "../../../test/support/windows-tools.ts";

const cpp = "VC.Tools.x86.x64";
const msvc = "x86_64-windows-msvc";

/** The compiler that is found, and the size of `long` that it gives for C which needs the C library's headers. */
async function chosen(request) {
  const { findCompiler, probe } = await import("../src/index.ts");
  const compiler = findCompiler(request);
  expect(probe(compiler, { source: "#include <stdlib.h>", constants: ["sizeof(long)"] }).constants).toEqual([4n]);
  return `${compiler.family} for ${compiler.target.name}`;
}

async function verified() {
  const { c } = await import("@offsetof/layout-core");
  const { checkModule } = await import("../src/verify/check.ts");
  const functions = { malloc: { args: [c.size_t], returns: c.address } };
  const { target, results } = checkModule({ functions }, { header: "stdlib.h" });
  return [target, ...results.map(({ status }) => status)];
}

describe.runIf(installOnWindows)("from a plain terminal", () => {
  test("Visual Studio alone", async () => {
    installOnWindows({ studio: cpp });
    expect(await chosen()).toBe(`msvc for ${msvc}`);
    expect(await chosen({ target: "i686-windows-msvc" })).toBe("msvc for i686-windows-msvc");
    await expect(verified()).rejects.toThrow(/verify needs clang: add "C\+\+ Clang Compiler for Windows"/);
    vi.stubEnv("CC", "cl");
    expect(await chosen()).toBe(`msvc for ${msvc}`);
  });

  test("Visual Studio's Developer Command Prompt, which builds for x86", async () => {
    installOnWindows({ studio: cpp, x86Prompt: true });
    expect(await chosen()).toBe(`msvc for ${msvc}`);
  });

  test.for([
    ["on the PATH", { studio: cpp, onPath: ["llvm"] }],
    ["where its installer puts it", { studio: cpp, llvmInProgramFiles: true }],
    ["as Visual Studio's component", { studio: `${cpp} VC.Llvm.Clang` }],
  ])("Visual Studio, and LLVM %s", async ([, tools]) => {
    installOnWindows(tools);
    expect([await chosen(), await chosen({ prefer: "clang" })]).toEqual([`msvc for ${msvc}`, `clang for ${msvc}`]);
    expect(await verified()).toEqual([msvc, "passed"]);
  });

  test("LLVM beside MinGW, and a Visual Studio without C++", async () => {
    installOnWindows({ studio: "CoreEditor", onPath: ["llvm", "mingw"] });
    expect(await chosen()).toBe("gcc for x86_64-windows-gnu");
    expect(await verified()).toEqual(["x86_64-windows-gnu", "passed"]);
  });

  test("LLVM alone is told what it lacks, and still compiles for a target that is named", async () => {
    installOnWindows({ onPath: ["llvm"] });
    await expect(chosen()).rejects.toThrow(/Desktop development with C\+\+.*LLVM alone has no C library/);
    const { findCompiler } = await import("../src/index.ts");
    expect(findCompiler({ target: msvc }).family).toBe("clang");
  });

  test("clang links the C runtime as a DLL, so that errno is the process's", async () => {
    installOnWindows({ studio: cpp, onPath: ["llvm"] });
    const { findCompiler, runCompiler } = await import("../src/index.ts");
    const { sharedFlags } = await import("../src/compile.ts");
    const clang = findCompiler({ prefer: "clang" });
    const { stderr: steps } = runCompiler(clang, ["-###", ...sharedFlags(clang), "-x", "c", "-"], { input: "" });
    expect(steps).toMatch(/"-D_DLL".*"--dependent-lib=msvcrt"/);
    expect(steps.includes('"-defaultlib:libcmt"') && !steps.includes('"-nodefaultlib:libcmt"')).toBe(false);
  });
});
