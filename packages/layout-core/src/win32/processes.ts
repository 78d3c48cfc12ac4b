import * as c from "../types/c.ts";
import { HANDLE, LARGE_INTEGER, LONG, PVOID, SIZE_T, ULONG } from "./scalars.ts";
import { UNICODE_STRING } from "./text.ts";

/** One entry of the list that `NtQuerySystemInformation` gives. The next is `NextEntryOffset` bytes on. */
export const SYSTEM_PROCESS_INFORMATION = c.struct("SYSTEM_PROCESS_INFORMATION", {
  NextEntryOffset: ULONG,
  NumberOfThreads: ULONG,
  Reserved1: c.bytes(48),
  ImageName: UNICODE_STRING,
  BasePriority: LONG,
  UniqueProcessId: HANDLE,
  Reserved2: PVOID,
  HandleCount: ULONG,
  SessionId: ULONG,
  Reserved3: PVOID,
  PeakVirtualSize: SIZE_T,
  VirtualSize: SIZE_T,
  Reserved4: ULONG,
  PeakWorkingSetSize: SIZE_T,
  WorkingSetSize: SIZE_T,
  Reserved5: PVOID,
  QuotaPagedPoolUsage: SIZE_T,
  Reserved6: PVOID,
  QuotaNonPagedPoolUsage: SIZE_T,
  PagefileUsage: SIZE_T,
  PeakPagefileUsage: SIZE_T,
  PrivatePageCount: SIZE_T,
  Reserved7: c.array(LARGE_INTEGER, 6),
});
