// Win32 structs, under the SDK's names for them and for their members.
import * as c from "../types/c.ts";
import type { Encoding, Type } from "../types/model.ts";
import { DWORD, HANDLE, PVOID, UINT, ULONG_PTR, WORD } from "./scalars.ts";

/** A date and a time of day. `wDayOfWeek` counts from Sunday, 0. */
export const SYSTEMTIME = c.struct("SYSTEMTIME", {
  wYear: WORD,
  wMonth: WORD,
  wDayOfWeek: WORD,
  wDay: WORD,
  wHour: WORD,
  wMinute: WORD,
  wSecond: WORD,
  wMilliseconds: WORD,
});

/** Steps of 100 ns since 1601 in UTC, in two halves: it is aligned to 4, not to 8. */
export const FILETIME = c.struct("FILETIME", { dwLowDateTime: DWORD, dwHighDateTime: DWORD });

/** What `GetVersionExA` fills. `dwOSVersionInfoSize` holds the struct's size unless it is given. */
export const OSVERSIONINFOA = c.struct("OSVERSIONINFOA", {
  dwOSVersionInfoSize: c.member(DWORD, { default: "size" }),
  dwMajorVersion: DWORD,
  dwMinorVersion: DWORD,
  dwBuildNumber: DWORD,
  dwPlatformId: DWORD,
  szCSDVersion: c.chars(128, "ansi"),
});

const fileFacts = {
  dwFileAttributes: DWORD,
  ftCreationTime: FILETIME,
  ftLastAccessTime: FILETIME,
  ftLastWriteTime: FILETIME,
  nFileSizeHigh: DWORD,
  nFileSizeLow: DWORD,
  dwReserved0: DWORD,
  dwReserved1: DWORD,
};
const fileNames = (encoding: Encoding): Record<"cFileName" | "cAlternateFileName", Type<string>> => ({
  cFileName: c.chars(260, encoding),
  cAlternateFileName: c.chars(14, encoding),
});

/** What `FindFirstFileA` and `FindNextFileA` fill. */
export const WIN32_FIND_DATAA = c.struct("WIN32_FIND_DATAA", { ...fileFacts, ...fileNames("ansi") });
/** What `FindFirstFileW` and `FindNextFileW` fill. */
export const WIN32_FIND_DATAW = c.struct("WIN32_FIND_DATAW", { ...fileFacts, ...fileNames("utf16") });

const filePosition = c.union("OVERLAPPED_position", {
  halves: c.member(c.struct("OVERLAPPED_offset", { Offset: DWORD, OffsetHigh: DWORD }), { anonymous: true }),
  Pointer: PVOID,
});

/** The position and the state of a read or a write. Windows keeps its address while that lasts: use a `Block`. */
export const OVERLAPPED = c.struct("OVERLAPPED", {
  Internal: ULONG_PTR,
  InternalHigh: ULONG_PTR,
  position: c.member(filePosition, { anonymous: true }),
  hEvent: HANDLE,
});

const strretText = c.union(
  "STRRET_text",
  { pOleStr: c.string16, uOffset: UINT, cStr: c.chars(260, "ansi") },
  { pack: 8 },
);

/** A string from the shell. `uType` is 0 for `pOleStr`, 1 for `uOffset` and 2 for `cStr`. */
export const STRRET = c.struct("STRRET", { uType: UINT, text: c.member(strretText, { anonymous: true }) }, { pack: 8 });
