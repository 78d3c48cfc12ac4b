// A compiler for the simulated MSVC. Usage: cl CLANG MINGW_GCC ARGUMENT...
// clang takes cl's own arguments and follows its ABI. MinGW's headers and import libraries stand in for the SDK's.
import { spawnSync } from "node:child_process";
import { dirname, join } from "node:path";
import { beyondMsvc } from "./msvc-dialect.ts";

const [clang = "", mingw = "", ...args] = process.argv.slice(2);

const fileOf = (name: string): string =>
  spawnSync(mingw, [`-print-file-name=${name}`], { encoding: "utf8" }).stdout.trim();

const sources = args.filter((arg) => arg.endsWith(".c"));
const definitions = args.filter((arg) => /^[-/][ID]/.test(arg)).map((arg) => `-${arg.slice(1)}`);
const refused = sources.flatMap((source) => beyondMsvc(clang, source, definitions));
if (refused.length > 0) {
  console.log(refused.join("\n"));
  process.exit(2);
}

const frontEnd = [
  ...["--driver-mode=cl", "--target=x86_64-windows-msvc", "/Zl", "/GS-", "-Wno-unused-command-line-argument"],
  ...[`/imsvc${join(dirname(fileOf("libucrt.a")), "../include")}`, "-D_UCRT", "/clang:-fgnuc-version=12"],
  // cl has none of these.
  ...["-Werror=vla", "-Werror=gnu", "-Werror=c23-extensions"],
];
const linker = [
  ...["-fuse-ld=lld", "/link", "/lldmingw", "/entry:DllMainCRTStartup", "/alternatename:__image_base__=__ImageBase"],
  ...["/alternatename:__chkstk=___chkstk_ms", "/alternatename:_fltused=__ImageBase"],
  ...["dllcrt2.o", "libmingw32.a", "libmingwex.a", "libucrt.a", "libkernel32.a", "libgcc.a"].map(fileOf),
];
// A Linux path would be read as an option.
const given = args.map((arg) => (sources.includes(arg) ? `/Tc${arg}` : arg));
const { status } = spawnSync(clang, [...frontEnd, ...given, ...(args.includes("/LD") ? linker : [])], {
  stdio: "inherit",
});
process.exit(status ?? 1);
