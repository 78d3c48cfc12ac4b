// Finds C that clang accepts when it compiles for MSVC's ABI, and that cl itself refuses.
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { inTemporaryFolder } from "@offsetof/toolchain/compile";

/** GCC's extensions, and the optional parts of C11 that `cl /std:c11` lacks. */
const foreignWords =
  /\b(__attribute(__)?|__builtin_\w+|__(atomic|sync)_\w+|__asm(__)?|asm|typeof|__extension__|__thread|__u?int128(_t)?|_Float\d+|_Complex|_Atomic|__real__|__imag__)\b|\(\s*\{/;
/** The headers of POSIX and C11 that neither the UCRT nor the Windows SDK offers to `cl /std:c11`. */
const foreignHeaders =
  /^(pthread|unistd|dlfcn|glob|poll|sched|semaphore|stdatomic|strings|sys\/(mman|time|utsname))\.h$/;

const asCl = ["--target=x86_64-windows-msvc", "-U__clang__", "-U__SIZEOF_INT128__", "-U__FLT16_MAX__", "-nostdinc"];

/** Each place in a C file, or in its own headers, that cl would refuse. `definitions` are `-I` and `-D` arguments. */
export function beyondMsvc(clang: string, source: string, definitions: readonly string[]): string[] {
  const preprocess = (...args: string[]): string => {
    const run = spawnSync(clang, [...asCl, ...definitions, ...args, source], { encoding: "utf8", maxBuffer: 2 ** 28 });
    if (run.status !== 0) throw new Error(`${clang} cannot read ${source}: ${run.error?.message ?? run.stderr}`);
    return run.stdout;
  };
  // Only the system's headers, which are not found, are listed by a bare name.
  const headers = preprocess("-M", "-MG").match(/(?<=(?<!\\)\s)[\w][\w/-]*\.h(?=\s)/g) ?? [];
  const found = headers.filter((name) => foreignHeaders.test(name)).map((name) => `${source}: cl has no <${name}>`);
  const text = inTemporaryFolder((folder) => {
    for (const name of headers) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), "");
    }
    return preprocess("-E", `-I${folder}`);
  });
  let [file, line] = [source, 0];
  for (const row of text.split("\n")) {
    const [, markedLine, markedFile] = /^# (\d+) "(.*)"/.exec(row) ?? [];
    const word = foreignWords.exec(row.replace(/'(\\.|[^'\\])+'|"(\\.|[^"\\])*"/g, ""))?.[0];
    if (word) found.push(`${file}(${line}): cl has no ${word}`);
    [file, line] = markedFile ? [markedFile, Number(markedLine)] : [file, line + 1];
  }
  return found;
}
