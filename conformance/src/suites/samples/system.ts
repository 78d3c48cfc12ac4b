// The samples that call kernel32.
import { utimesSync, writeFileSync } from "node:fs";
import { release, type as systemName } from "node:os";
import { join } from "node:path";
import { c, type Type } from "@offsetof/layout-core";
import { FIND_DATA_FLAT } from "@offsetof/layout-core/canonical/windows";
import {
  BOOL,
  DWORD,
  type FILETIME,
  HANDLE,
  INVALID_HANDLE_VALUE,
  OSVERSIONINFOA,
  OVERLAPPED,
  SYSTEMTIME,
  WIN32_FIND_DATAA,
  WIN32_FIND_DATAW,
} from "@offsetof/layout-core/win32";
import type { Case } from "../../case.ts";
import { kernel32, sample } from "./sample.ts";

const systemTime = sample(
  "01 object filled in place",
  "void GetSystemTime(SYSTEMTIME *)",
  SYSTEMTIME,
  (context, expect) => {
    const { symbols } = context.api.dlopen(kernel32(context), { GetSystemTime: { args: [c.out(SYSTEMTIME)] } });
    const time = {} as c.Infer<typeof SYSTEMTIME>;
    // Windows' clock moves in steps, and the runtime's may be a little off it.
    const earliest = Date.now() - 100;
    symbols.GetSystemTime(time);
    const latest = Date.now() + 100;
    const told = Date.UTC(
      time.wYear,
      time.wMonth - 1,
      time.wDay,
      time.wHour,
      time.wMinute,
      time.wSecond,
      time.wMilliseconds,
    );
    const nearest = new Date(Math.min(Math.max(told, earliest), latest) || latest);
    expect("SYSTEMTIME", new Date(told).toJSON(), nearest.toJSON());
    expect("SYSTEMTIME.wDayOfWeek", time.wDayOfWeek, nearest.getUTCDay());
  },
);

const version = sample(
  "03 struct by reference",
  "BOOL GetVersionExA(OSVERSIONINFOA *)",
  OSVERSIONINFOA,
  (context, expect) => {
    const { symbols } = context.api.dlopen(kernel32(context), {
      GetVersionExA: { args: [c.inout(OSVERSIONINFOA)], returns: BOOL },
    });
    expect("the result for a wrong size", symbols.GetVersionExA({ dwOSVersionInfoSize: 147 }), false);
    const info = { dwOSVersionInfoSize: 148 } as c.Infer<typeof OSVERSIONINFOA>;
    expect("the result", symbols.GetVersionExA(info), true);
    const [dwMajorVersion, dwMinorVersion] = release()
      .split(".")
      .map((part) => Number.parseInt(part, 10));
    const windows = context.target.os === "windows";
    // Windows says 6.2 to a program whose manifest names no later version.
    const capped = windows && info.dwMajorVersion === 6 && info.dwMinorVersion === 2;
    expect("OSVERSIONINFOA", info, {
      dwOSVersionInfoSize: 148,
      dwPlatformId: 2,
      ...(!capped && { dwMajorVersion, dwMinorVersion }),
      szCSDVersion: windows ? "" : systemName(),
    });
  },
);

const [accessed, written] = [new Date("2021-03-04T05:06:08Z"), new Date("2020-01-02T03:04:06Z")];

function fileTime(date: Date): c.Infer<typeof FILETIME> {
  const ticks = BigInt(date.getTime() - Date.UTC(1601, 0)) * 10_000n;
  return { dwLowDateTime: Number(ticks & 0xffffffffn), dwHighDateTime: Number(ticks >> 32n) };
}

function findFirstFile(variant: string, suffix: "A" | "W", Data: Type, cFileName: string, times: object): Case {
  const symbol = `FindFirstFile${suffix}`;
  const prototype = `HANDLE ${symbol}(const ${suffix === "A" ? "char" : "WCHAR"} *pattern, WIN32_FIND_DATA${suffix} *)`;
  return sample(`04 nested structs, ${variant}`, prototype, Data, (context, expect) => {
    const folder = context.folder();
    writeFileSync(join(folder, cFileName), "x".repeat(70_000));
    utimesSync(join(folder, cFileName), accessed, written);
    const args = [c.text(suffix === "A" ? "ansi" : "utf16"), c.out(Data)] as const;
    const find = context.api.dlopen(kernel32(context), { [symbol]: { args, returns: HANDLE } }).symbols[symbol];
    const { symbols } = context.api.dlopen(kernel32(context), { FindClose: { args: [HANDLE], returns: BOOL } });

    expect("the result for no match", find?.(join(folder, "*.none"), {}), INVALID_HANDLE_VALUE);
    const data = {};
    const search = find?.(join(folder, "*.txt"), data) ?? INVALID_HANDLE_VALUE;
    expect("the result of FindClose", search !== INVALID_HANDLE_VALUE && symbols.FindClose(search), true);
    expect("WIN32_FIND_DATA", data, { cFileName, nFileSizeHigh: 0, nFileSizeLow: 70_000, ...times });
  });
}

const nested = { ftLastAccessTime: fileTime(accessed), ftLastWriteTime: fileTime(written) };
const flattened = {
  accessLow: nested.ftLastAccessTime.dwLowDateTime,
  accessHigh: nested.ftLastAccessTime.dwHighDateTime,
  writeLow: nested.ftLastWriteTime.dwLowDateTime,
  writeHigh: nested.ftLastWriteTime.dwHighDateTime,
};

const readPrototype = "BOOL ReadFile(HANDLE, void *, DWORD, DWORD *, OVERLAPPED *)";
const readFile = sample("13 null for a struct pointer", readPrototype, OVERLAPPED, (context, expect) => {
  const { symbols } = context.api.dlopen(kernel32(context), {
    CreateFileW: { args: [c.string16, DWORD, DWORD, c.address, DWORD, DWORD, HANDLE], returns: HANDLE },
    ReadFile: { args: [HANDLE, c.address, DWORD, c.out(DWORD), c.ptr(OVERLAPPED)], returns: BOOL },
    CloseHandle: { args: [HANDLE], returns: BOOL },
  });
  const path = join(context.folder(), "ten.txt");
  writeFileSync(path, "helloworld");
  const [genericRead, shareRead, openExisting] = [0x80000000, 1, 3];
  const file = symbols.CreateFileW(path, genericRead, shareRead, null, openExisting, 0, null);
  if (file === INVALID_HANDLE_VALUE) return expect("the result of CreateFileW", file, "a handle");

  const readFive = (overlapped: c.Input<typeof OVERLAPPED> | null): unknown[] => {
    const [buffer, count] = [new Uint8Array(5), { value: 0 }];
    return [symbols.ReadFile(file, buffer, 5, count, overlapped), count.value, new TextDecoder().decode(buffer)];
  };
  // Given a zeroed OVERLAPPED in place of NULL, the second read would start over.
  expect("the first read", readFive(null), [true, 5, "hello"]);
  expect("the second read", readFive(null), [true, 5, "world"]);
  expect("a read at an offset", readFive({ Offset: 3, OffsetHigh: 0 }), [true, 5, "lowor"]);
  expect("the result of CloseHandle", symbols.CloseHandle(file), true);
});

export const systemSamples: readonly Case[] = [
  systemTime,
  version,
  findFirstFile("A", "A", WIN32_FIND_DATAA, "report.txt", nested),
  findFirstFile("W", "W", WIN32_FIND_DATAW, "straße-文件.txt", nested),
  findFirstFile("flattened", "W", FIND_DATA_FLAT, "report.txt", flattened),
  readFile,
];
