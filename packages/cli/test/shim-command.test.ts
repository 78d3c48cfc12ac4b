// The command that builds a shim names a compiler that this Windows has. Windows itself is simulated.
import { describe, expect, test } from "vitest";
import { installOnWindows } from "../../../test/support/windows-tools.ts";

const advice = async () =>
  (await import("../src/import/shim-command.ts")).shimAdvice("my shim.c", { header: "a.h", includeDirs: ["inc\\"] });
const inputs = String.raw`"my shim.c" "-Iinc\\"`;

describe.runIf(installOnWindows)("on Windows", () => {
  test("with Visual Studio alone, it opens the prompt first", async () => {
    const studio = installOnWindows({ studio: "VC.Tools.x86.x64" });
    const [words, line] = (await advice()).split("\n  ");
    expect(words).toContain("in a Command Prompt");
    expect(line).toBe(
      `call "${studio}/VC/Auxiliary/Build/vcvarsall.bat" x64 && cl -O2 /nologo /LD /MD "/std:c11" /utf-8 "/Femy shim.dll" ${inputs}`,
    );
  });

  test("with clang, it links the C runtime as a DLL", async () => {
    installOnWindows({ studio: "VC.Tools.x86.x64", onPath: ["llvm"] });
    expect(await advice()).toContain(
      `clang -O2 -shared -fms-runtime-lib=dll "-Wl,-nodefaultlib:libcmt" -o "my shim.dll" ${inputs}`,
    );
  });

  test("with LLVM beside MinGW, it is MinGW's", async () => {
    installOnWindows({ onPath: ["llvm", "mingw"] });
    expect(await advice()).toContain(`\n  gcc -O2 -shared -static-libgcc -o "my shim.dll" ${inputs}`);
  });
});
