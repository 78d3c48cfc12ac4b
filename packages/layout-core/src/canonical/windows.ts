// The samples' Win32 structs. Their C is in native/include/win32_types.h.
import * as c from "../types/c.ts";
import { DWORD } from "../win32/scalars.ts";
import {
  FILETIME,
  OSVERSIONINFOA,
  OVERLAPPED,
  STRRET,
  SYSTEMTIME,
  WIN32_FIND_DATAA,
  WIN32_FIND_DATAW,
} from "../win32/structs.ts";
import { type Spec, spec } from "./spec.ts";

/** `WIN32_FIND_DATAW` with the halves of each `FILETIME` as members of its own. */
export const FIND_DATA_FLAT = c.struct("FIND_DATA_FLAT", {
  dwFileAttributes: DWORD,
  creationLow: DWORD,
  creationHigh: DWORD,
  accessLow: DWORD,
  accessHigh: DWORD,
  writeLow: DWORD,
  writeHigh: DWORD,
  nFileSizeHigh: DWORD,
  nFileSizeLow: DWORD,
  dwReserved0: DWORD,
  dwReserved1: DWORD,
  cFileName: c.chars(260, "utf16"),
  cAlternateFileName: c.chars(14, "utf16"),
});

const file = { dwFileAttributes: 0x20, nFileSizeHigh: 1, nFileSizeLow: 0xfffffffe, dwReserved0: 7, dwReserved1: 8 };
const wideNames = { cFileName: "文📄.txt", cAlternateFileName: "FILE~1.TXT" };
const times = {
  ftCreationTime: { dwLowDateTime: 0x11223344, dwHighDateTime: 0x01d00001 },
  ftLastAccessTime: { dwLowDateTime: 0x55667788, dwHighDateTime: 0x01d00002 },
  ftLastWriteTime: { dwLowDateTime: 0x99aabbcc, dwHighDateTime: 0x01d00003 },
};
const flatTimes = {
  creationLow: 0x11223344,
  creationHigh: 0x01d00001,
  accessLow: 0x55667788,
  accessHigh: 0x01d00002,
  writeLow: 0x99aabbcc,
  writeHigh: 0x01d00003,
};

export const windowsSpecs: readonly Spec[] = [
  spec(STRRET, [
    { arm: "pOleStr", value: { uType: 0, pOleStr: "wide é" }, nulls: { pOleStr: null } },
    { arm: "uOffset", value: { uType: 1, uOffset: 0x80000010 } },
    { arm: "cStr", value: { uType: 2, cStr: "inline" } },
  ]),
  spec(SYSTEMTIME, {
    value: { wYear: 2024, wMonth: 2, wDayOfWeek: 4, wDay: 29, wHour: 23, wMinute: 58, wSecond: 59, wMilliseconds: 999 },
  }),
  spec(FILETIME, { value: { dwLowDateTime: 0xd53e8000, dwHighDateTime: 0x019db1de } }),
  spec(OSVERSIONINFOA, {
    value: {
      dwOSVersionInfoSize: 148,
      dwMajorVersion: 6,
      dwMinorVersion: 1,
      dwBuildNumber: 7601,
      dwPlatformId: 2,
      szCSDVersion: "Service Pack 1",
    },
  }),
  spec(WIN32_FIND_DATAA, { value: { ...file, ...times, cFileName: "report.txt", cAlternateFileName: "REPORT~1.TXT" } }),
  spec(WIN32_FIND_DATAW, { value: { ...file, ...times, ...wideNames } }),
  spec(FIND_DATA_FLAT, { value: { ...file, ...flatTimes, ...wideNames } }),
  spec(OVERLAPPED, [
    { arm: "Offset", value: { Internal: 0x103n, InternalHigh: 5n, Offset: 0x89abcdef, OffsetHigh: 1, hEvent: -1n } },
    { arm: "Pointer", value: { Internal: 0n, InternalHigh: 0n, Pointer: 0x1234n, hEvent: null } },
  ]),
];
