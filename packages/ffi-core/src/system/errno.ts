// Where a C function leaves its error code.
import { countToZero } from "@offsetof/layout-core/codec/bytes";
import { utf8 } from "@offsetof/layout-core/codec/text/utf8";
import type { LibraryState } from "../calls/library-state.ts";
import { type Memory, offsetIn, windowAt } from "../memory/windows.ts";
import { once } from "../once.ts";
import { isDarwin, isWindows, symbolIn, systemAddress } from "./symbols.ts";

const usual = once(() =>
  systemAddress(isWindows ? "_errno" : isDarwin ? "__error" : "__errno_location", "ucrtbase.dll"),
);

function at<Result>(address: number, read: (memory: Memory, at: number) => Result): Result {
  const memory = windowAt(address);
  return read(memory, offsetIn(memory, address));
}

/** The DLLs that a loaded 64-bit module imports from, by its PE headers. */
function importsOf(module: number): string[] {
  const word = (offset: number): number => at(module + offset, (memory, where) => memory.getUint32(where, true));
  const [NEW_HEADER, IMPORT_DIRECTORY, NAME, DESCRIPTOR_SIZE] = [0x3c, 0x90, 12, 20];
  const names: string[] = [];
  for (let entry = word(word(NEW_HEADER) + IMPORT_DIRECTORY); entry && word(entry + NAME); entry += DESCRIPTOR_SIZE) {
    names.push(
      at(module + word(entry + NAME), (memory, where) => utf8.get(memory, where, countToZero(memory, where, 1, 260))),
    );
  }
  return names;
}

/** Each of Windows' C runtimes has an `errno` of its own. MinGW's libraries often use the old msvcrt's. */
function sourceIn({ handle }: LibraryState): number {
  const own = symbolIn(handle, "_errno");
  const older = own
    ? undefined
    : importsOf(Number(handle)).find((name) => /^(msvcr(t|\d+d?)|ucrtbased)\.dll$/i.test(name));
  return own || (older ? systemAddress("_errno", older) : usual());
}

const sources = new WeakMap<LibraryState, number>();

/** The C function that gives `errno`'s address, or 0 for `GetLastError`. Off Windows that is `errno` too, as in .NET. */
export function errnoSource({
  errno,
  library,
}: {
  errno?: boolean | undefined;
  library?: LibraryState | undefined;
}): number {
  if (isWindows && !errno) return 0;
  if (!isWindows || !library) return usual();
  const source = sources.get(library) ?? sourceIn(library);
  sources.set(library, source);
  return source;
}
