// Makes this Linux process pass for Windows with some set of compilers installed. The compilers are the real clang and
// MinGW. vswhere, cmd and vcvarsall.bat are shell scripts that take the arguments which Microsoft documents.
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { findCompiler } from "@offsetof/toolchain/compilers";
import { onTestFinished, vi } from "vitest";
import { ifInstalled } from "./needs.ts";
import { emptyFolder, run } from "./processes.ts";

function script(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${text}\n`, { mode: 0o755 });
}

const pathOf = (command) => run("sh", ["-c", 'command -v "$0"', command]);

/** Finds the real tools. The result installs stand-ins until the running test ends. */
function windowsTools() {
  const parent = emptyFolder();
  const compilers = [findCompiler({ target: "win32-x64" }).command, "x86_64-w64-mingw32-gcc"];
  const [clang, mingw, iconv, env, sed] = [...compilers, "iconv", "env", "sed"].map(pathOf);
  const llvm = `exec ${clang} --target=x86_64-pc-windows-msvc "$@"`;
  const cl = (
    arch,
    triple,
  ) => `[ $# = 0 ] && echo "Microsoft (R) C/C++ Optimizing Compiler Version 19.44.35207 for ${arch}" >&2 && exit
    for word; do shift; case "$word" in /*/*.c) set -- "$@" "/Tc$word";; *) set -- "$@" "$word";; esac; done
    exec ${clang} --driver-mode=cl --target=${triple}-pc-windows-msvc "$@"`;

  function installStudio(programs, studio, components) {
    script(
      join(programs, "Microsoft Visual Studio/Installer/vswhere.exe"),
      // The Build Tools are left out unless all products are asked for.
      `case "$*" in *"-products * "*"-property installationPath -utf8") ;; *) exit;; esac
      for it in ${components}; do case "$*" in *"-requires Microsoft.VisualStudio.Component.$it "*) printf '%s\\r\\n' "${studio}";; esac; done`,
    );
    mkdirSync(join(studio, "include"), { recursive: true });
    writeFileSync(join(studio, "include/stdlib.h"), "void *malloc(size_t);\n");
    for (const [arch, triple] of Object.entries({ x64: "x86_64", x86: "i686" }))
      script(join(studio, "bin", arch, "cl"), cl(arch, triple));
    script(
      join(studio, "VC/Auxiliary/Build/vcvarsall.bat"),
      `case "$1" in x64) arch=x64;; x64_x86) arch=x86;; *) exit 1;; esac
      [ -z "$VSCMD_ARG_TGT_ARCH" ] || exit 1
      export PATH="${studio}/bin/$arch:$PATH" INCLUDE="${studio}/include" LIB="${studio}/lib/$arch"`,
    );
  }

  return function install({ studio = "", onPath = [], llvmInProgramFiles = false, x86Prompt = false }) {
    const folder = mkdtempSync(join(parent.path, "windows"));
    const [bin, programs, programs86] = ["bin", "Program Files", "Program Files (x86)"].map((it) => join(folder, it));
    const home = join(programs86, "Microsoft Visual Studio/Büro & Tools");
    script(
      join(bin, "cmd"),
      `[ "$1 $2 $3" = "/d /u /c" ] || exit 1
      set -- $4
      [ "$1 $3 $4 $5" = '.\\vcvarsall.bat >nul && set' ] && set -- "$2" && . ./vcvarsall.bat &&
        ${env} | ${sed} 's/^PATH=/Path=/; s/$/\\r/' | ${iconv} -f utf-8 -t utf-16le`,
    );
    if (studio) installStudio(programs86, home, studio);
    if (studio.includes("Llvm")) script(join(home, "VC/Tools/Llvm/x64/bin/clang.exe"), llvm);
    if (llvmInProgramFiles) script(join(programs, "LLVM/bin/clang.exe"), llvm);
    if (onPath.includes("llvm")) script(join(bin, "clang"), llvm);
    if (onPath.includes("mingw")) script(join(bin, "gcc"), `PATH="${process.env.PATH}" exec ${mingw} "$@"`);

    const variables = {
      PATH: bin,
      CC: "",
      ComSpec: join(bin, "cmd"),
      ProgramFiles: programs,
      "ProgramFiles(x86)": programs86,
    };
    const prompt = { PATH: `${home}/bin/x86:${bin}`, INCLUDE: join(home, "include"), VSCMD_ARG_TGT_ARCH: "x86" };
    for (const [name, value] of Object.entries({ ...variables, ...(x86Prompt && prompt) })) vi.stubEnv(name, value);
    const { platform, arch } = Object.getOwnPropertyDescriptors(process);
    Object.defineProperties(process, { platform: { value: "win32" }, arch: { value: "x64" } });
    // Modules that are imported from now on see Windows, and remember no compiler.
    vi.resetModules();
    onTestFinished(() => {
      Object.defineProperties(process, { platform, arch });
      vi.unstubAllEnvs();
    });
    return home;
  };
}

/** Undefined where the stand-ins cannot run. */
export const installOnWindows = process.platform === "linux" ? ifInstalled(windowsTools) : undefined;
