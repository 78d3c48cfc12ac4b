// Reading files as the loader does, through the C library. That needs no permission of the runtime's, and no module.
import { backend } from "../../backend.ts";
import { linux } from "../../system/linux.ts";
import { cString, systemFunction } from "../../system/symbols.ts";

const open = systemFunction("open");
const seek = systemFunction("lseek");
const readAt = systemFunction("pread");
const close = systemFunction("close");
const resolve = systemFunction("realpath");

const { O_CLOEXEC, O_NONBLOCK, O_RDONLY, PATH_MAX, SEEK_END } = linux.constants;

export interface OpenFile {
  size(): number;
  /** It gives fewer bytes at the file's end, and may do so anywhere in a file of /proc. */
  read(offset: number, count: number): Buffer;
}

/** What `use` makes of a file, or undefined if that cannot be opened. */
export function withFile<Result>(path: string, use: (file: OpenFile) => Result): Result | undefined {
  const descriptor = open(cString(path), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return undefined;
  try {
    return use({
      size: () => seek(descriptor, 0, SEEK_END),
      read(offset, count) {
        const bytes = Buffer.from(new ArrayBuffer(count || 1));
        return bytes.subarray(0, Math.max(readAt(descriptor, backend.addressOf(bytes), count, offset), 0));
      },
    });
  } finally {
    close(descriptor);
  }
}

/** The text up to the first NUL. */
export const textIn = (bytes: Buffer): string => bytes.toString().split("\0", 1)[0] as string;

/** A path without links, or undefined if there is no such file. */
export function realPath(path: string): string | undefined {
  const resolved = Buffer.from(new ArrayBuffer(PATH_MAX));
  return resolve(cString(path), backend.addressOf(resolved)) ? textIn(resolved) : undefined;
}
