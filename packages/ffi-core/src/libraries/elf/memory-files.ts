// Files that exist only in memory, and that the loader opens by a path under /proc.
import { backend } from "../../backend.ts";
import { once } from "../../once.ts";
import { linux } from "../../system/linux.ts";
import { cString, globalScope, symbolIn, systemFunction } from "../../system/symbols.ts";

const memfdCreate = systemFunction("memfd_create");
const write = systemFunction("write");
const close = systemFunction("close");
const readlink = systemFunction("readlink");

/** The folder of this process's descriptors, or "". Not under /proc/self, which a debugger would take for its own. */
export const descriptorFolder: () => string = once(() => {
  const id = new Uint8Array(new ArrayBuffer(32));
  const length = readlink(cString("/proc/self"), backend.addressOf(id), id.length);
  const canBeUsed = length > 0 && symbolIn(globalScope, "memfd_create") !== 0;
  return canBeUsed ? `/proc/${String.fromCharCode(...id.subarray(0, length))}/fd/` : "";
});

export class MemoryFiles {
  readonly descriptors: number[] = [];

  /** The path of a new one, or "". */
  add(bytes: Uint8Array): string {
    const descriptor = memfdCreate(cString("offsetof"), linux.constants.MFD_CLOEXEC);
    if (descriptor < 0) return "";
    this.descriptors.push(descriptor);
    const isWhole = write(descriptor, backend.addressOf(bytes), bytes.length) === bytes.length;
    return isWhole ? descriptorFolder() + descriptor : "";
  }

  close(): void {
    for (const descriptor of this.descriptors) close(descriptor);
  }
}
