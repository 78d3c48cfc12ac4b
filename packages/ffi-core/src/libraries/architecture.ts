import { builtin } from "../on-demand.ts";
import { hostTarget } from "../system/symbols.ts";

const elfMachines: Record<number, string> = {
  3: "i686",
  21: "powerpc64le",
  22: "s390x",
  40: "armv7",
  62: "x86_64",
  183: "aarch64",
  243: "riscv64",
};
const peMachines: Record<number, string> = { 332: "i686", 34404: "x86_64", 43620: "aarch64" };
const machOMachines: Record<number, string> = { 16777223: "x86_64", 16777228: "aarch64" };

/** The architecture that a library's header names, if the file can be read and has one that we know. */
function builtFor(path: string): string | undefined {
  const { closeSync, openSync, readSync } = builtin("node:fs");
  const head = new DataView(new ArrayBuffer(1024));
  try {
    const file = openSync(path, "r");
    try {
      readSync(file, head);
    } finally {
      closeSync(file);
    }
    if (head.getUint32(0) === 0x7f454c46) return elfMachines[head.getUint16(18, head.getUint8(5) === 1)];
    if (head.getUint16(0) === 0x4d5a) return peMachines[head.getUint16(head.getUint32(0x3c, true) + 4, true)];
    return head.getUint32(0, true) === 0xfeedfacf ? machOMachines[head.getUint32(4, true)] : undefined;
  } catch {
    return undefined;
  }
}

/** The architecture that a library is built for, if that is not this process's. */
export function foreignArchitecture(path: string): string | undefined {
  const machine = builtFor(path);
  return machine === hostTarget().arch ? undefined : machine;
}
