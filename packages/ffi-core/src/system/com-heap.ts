// COM's two allocators. Off Windows there is no COM, and both are the C runtime's.
import type { Allocator } from "@offsetof/layout-core";
import { cRuntime } from "./heap.ts";
import { isWindows, systemFunction } from "./symbols.ts";

const taskAlloc = systemFunction("CoTaskMemAlloc");
const taskFree = systemFunction("CoTaskMemFree");
const stringAlloc = systemFunction("SysAllocStringByteLen");
const stringFree = systemFunction("SysFreeString");

/** `CoTaskMemAlloc` and `CoTaskMemFree` on Windows; `malloc` and `free` elsewhere, as in .NET. */
export const coTaskMem: Required<Allocator> = isWindows
  ? Object.freeze({
      alloc: (size: number) => BigInt(taskAlloc(size)) || null,
      free: (address: bigint) => void taskFree(Number(address ?? 0n)),
    })
  : cRuntime;

const [PREFIX, TERMINATOR] = [4, 2];

/**
 * The allocator of `c.owned(BSTR)`: oleaut32's on Windows, `malloc` and `free` elsewhere. Like any allocator it
 * takes and gives the start of an allocation, which is the length prefix, 4 bytes before the `BSTR`.
 *
 * To use a library's own `SysFreeString`, give `{ free: (start) => SysFreeString(start + 4n) }` in its place.
 */
export const sysString: Required<Allocator> = isWindows
  ? Object.freeze({
      alloc(size: number): bigint | null {
        const text = size < 2 ** 32 ? stringAlloc(0, Math.max(size - PREFIX - TERMINATOR, 0)) : 0;
        return text === 0 ? null : BigInt(text - PREFIX);
      },
      free: (address: bigint) => void stringFree(address ? Number(address) + PREFIX : 0),
    })
  : cRuntime;
