import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Target, targetOf } from "@offsetof/layout-core/targets";
import { gccTriples } from "../compilers.ts";
import { isHostOnly } from "./foreign.ts";
import { pkgConfigFlags } from "./pkg-config.ts";
import { type HeaderOptions, onTarget } from "./stage.ts";
import { sharesHeaders, systemHeadersHint, systemHeadersOf } from "./systems.ts";

function adviceForAnother(file: string, target: Target, { pkgConfig = [], sysroot }: HeaderOptions): string[] {
  if (!systemHeadersOf(target, onTarget(sysroot, target, "sysroot"))) return [systemHeadersHint(target)];
  const folders = [...pkgConfigFlags([pkgConfig].flat()), `-I/usr/include/${gccTriples[targetOf().name]}`];
  const own = folders.map((it) => it.slice(2)).find((it) => isHostOnly(it) && existsSync(join(it, file)));
  if (own === undefined || /^(?:sys|bits|asm|gnu)\//.test(file)) return [];
  const cure = `Give the one from the library's build for ${target.name}: includeDirs: { "${target.name}": "its/folder" }, or -I.`;
  return [`${file} in ${own} was made for this machine alone. ${cure}`];
}

/** What to try when a header does not compile, as lines to follow the compiler's message. */
export function adviceFor(message: string, target: Target, options: HeaderOptions): string[] {
  const missing = /'([^']*)' file not found|(\S*): No such file/.exec(message);
  if (missing) {
    const advice = sharesHeaders(target) ? [] : adviceForAnother(missing[1] ?? missing[2] ?? "", target, options);
    return advice.length > 0
      ? advice
      : ["Give the header's path, its folder with -I, or its package with --pkg-config."];
  }
  return /unknown type name/.test(message)
    ? ["If it needs another header before it, name that: --include stdio.h."]
    : [];
}
