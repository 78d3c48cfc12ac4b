// A library that cannot be loaded says why, and where it was looked for.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { c } from "@offsetof/layout-core";
import type { CaseContext } from "../../case.ts";
import { named } from "../binding.ts";

/** The path of a copy of the library with some bytes changed. */
function altered(context: CaseContext, change: (bytes: Buffer) => void): string {
  const [bytes, path] = [readFileSync(context.library), join(context.folder(), `altered-${basename(context.library)}`)];
  change(bytes);
  writeFileSync(path, bytes);
  return path;
}

function assertRefused({ api }: CaseContext, paths: readonly string[], reason: RegExp): void {
  assert.throws(
    () => api.dlopen(paths, {}),
    ({ message }: Error) => reason.test(message) && paths.every((path) => message.includes(path)),
  );
}

export const loadingCases = named({
  "loading: a library that is missing"(context) {
    const absent = join(context.folder(), "absent.library");
    assertRefused(context, [absent, "absent-by-name"], /(No such file|error 126).*looked for in .*PATH/is);
    const { symbols } = context.api.dlopen([absent, context.library], { rec_all_ones: { returns: c.u32 } });
    assert.equal(symbols.rec_all_ones(), 0xffffffff);
  },

  "loading: a file that is no library"(context) {
    const path = altered(context, (bytes) => bytes.fill("text "));
    assertRefused(context, [path], /invalid ELF header|Exec format error|error 193|mach-o/i);
  },

  "loading: a library for another architecture"(context) {
    const { os, arch } = context.target;
    const isArm = arch === "aarch64";
    const path = altered(context, (bytes) => {
      if (os === "windows") bytes.writeUInt16LE(isArm ? 332 : 0xaa64, bytes.readUInt32LE(0x3c) + 4);
      else if (os === "darwin") bytes.write(isArm ? "cffaedfe07000001" : "cffaedfe0c000001", "hex");
      else bytes.writeUInt16LE(isArm ? 62 : 183, 18);
    });
    assertRefused(context, [path], new RegExp(`wrong architecture: it is built for \\w+, and this process is ${arch}`));
  },

  "loading: a library that is short of a dependency"(context) {
    const { os } = context.target;
    if (os === "darwin") context.notRun("macOS would refuse an altered library for its signature");
    const path = altered(context, (bytes) => {
      const needed = os === "windows" ? "KERNEL32.dll" : "libc.";
      assert(bytes.includes(needed), `the library does not name ${needed}`);
      bytes.write("gone", bytes.indexOf(needed));
    });
    assertRefused(
      context,
      [path],
      os === "windows" ? /error 126.*a DLL that it needs is missing/ : /gone\..*No such file/,
    );
  },

  "loading: a library that is short of symbols"({ api, library }) {
    assert.throws(
      () => api.dlopen(library, { rec_all_ones: {}, first_absent: {}, renamed: { symbol: "second_absent" } }),
      ({ message }: Error) =>
        message.includes(library) && /lacks 2 symbols.*\n {2}first_absent: \S.*\n {2}second_absent: \S/.test(message),
    );
  },
});
