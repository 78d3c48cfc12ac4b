// Visual Studio puts nothing on the PATH. vswhere finds it, and vcvarsall.bat gives the variables that its tools need.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Arch } from "@offsetof/layout-core/targets";

/** One of Visual Studio's command prompts. */
export interface DeveloperPrompt {
  /** The batch file that opens it, and its argument. */
  readonly opener: readonly [string, string];
  /** `PATH`, `INCLUDE` and `LIB` as they are in it. */
  readonly variables: Readonly<Record<string, string>>;
}

/** For each processor, its name for vcvarsall.bat and the installer's component that compiles for it. */
const processors: Partial<Record<Arch, readonly [string, string]>> = {
  x86_64: ["x64", "VC.Tools.x86.x64"],
  i686: ["x86", "VC.Tools.x86.x64"],
  aarch64: ["arm64", "VC.Tools.ARM64"],
};

/** The folder of the newest Visual Studio that has a component. The Build Tools count, and so do previews. */
function installationWith(component: string): string | undefined {
  const programs = process.env["ProgramFiles(x86)"];
  if (process.platform !== "win32" || !programs) return undefined;
  const vswhere = join(programs, "Microsoft Visual Studio", "Installer", "vswhere.exe");
  const choice = [
    "-latest",
    "-prerelease",
    "-products",
    "*",
    "-requires",
    `Microsoft.VisualStudio.Component.${component}`,
  ];
  const args = [...choice, "-property", "installationPath", "-utf8"];
  const { status, stdout } = spawnSync(vswhere, args, { encoding: "utf8", windowsHide: true });
  return (status === 0 && stdout.trim()) || undefined;
}

/** The folders where LLVM's installer and Visual Studio's put clang and libclang. Neither adds them to the PATH. */
export function llvmFolders(): string[] {
  if (process.platform !== "win32") return [];
  const studio = installationWith("VC.Llvm.Clang");
  return [
    join(process.env.ProgramFiles ?? "C:\\Program Files", "LLVM", "bin"),
    ...(studio ? [join(studio, "VC", "Tools", "Llvm", process.arch === "arm64" ? "ARM64" : "x64", "bin")] : []),
  ].filter((folder) => existsSync(folder));
}

/** How to get clang and libclang on Windows, as the end of a sentence. */
export const llvmHint =
  'add "C++ Clang Compiler for Windows" in the Visual Studio Installer, or run "winget install LLVM.LLVM"';

const environmentWithout = (names: RegExp): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !names.test(name)));

const promptVariables = /^(?:PATH|INCLUDE|LIB)$/i;

/** The environment for a tool: this process's, or that of a prompt. On Windows, `Path` and `PATH` are one name. */
export const environmentIn = (prompt: DeveloperPrompt | undefined): NodeJS.ProcessEnv =>
  prompt ? { ...environmentWithout(promptVariables), ...prompt.variables } : process.env;

function open(arch: Arch): DeveloperPrompt | undefined {
  const [name, component] = processors[arch] ?? [];
  const studio = component && installationWith(component);
  if (!studio) return undefined;
  const file = join(studio, "VC", "Auxiliary", "Build", "vcvarsall.bat");
  const argument = name === process.arch ? name : `${process.arch}_${name}`;
  // The file's own folder spares quoting its path for cmd, and /u makes `set` print UTF-16 in any code page.
  const { status, stdout } = spawnSync(
    process.env.ComSpec ?? "cmd.exe",
    ["/d", "/u", "/c", `.\\vcvarsall.bat ${argument} >nul && set`],
    {
      cwd: dirname(file),
      // A prompt that is already open, perhaps of another installation, leaves variables that the file would obey.
      env: { ...environmentWithout(/^(?:__)?(?:VS|VC)/i), VSCMD_SKIP_SENDTELEMETRY: "1" },
      encoding: "utf16le",
      windowsHide: true,
      windowsVerbatimArguments: true,
    },
  );
  if (status !== 0) return undefined;
  const pairs = Array.from(stdout.matchAll(/^(\w+)=(.*)/gm), ([, key = "", value = ""]) => [key.toUpperCase(), value]);
  return {
    opener: [file, argument],
    variables: Object.fromEntries(pairs.filter(([key = ""]) => promptVariables.test(key))),
  };
}

const opened = new Map<Arch, DeveloperPrompt | undefined>();

/** The prompt that builds for a processor, if Visual Studio has the tools. Opening one takes seconds, so it is kept. */
export function developerPrompt(arch: Arch): DeveloperPrompt | undefined {
  if (!opened.has(arch)) opened.set(arch, open(arch));
  return opened.get(arch);
}
