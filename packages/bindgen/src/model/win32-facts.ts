// What Win32's metadata and headers have wrong or do not say. Each list holds names, or places as `function(parameter)` and `record.member`.
import { alternativesOf, globTest } from "../glob.ts";

/** A test for any of the patterns. */
function any(...lists: string[]): (name: string) => boolean {
  const patterns = lists.flatMap(alternativesOf);
  const exact = new Set(patterns.filter((it) => !it.includes("*")));
  const tests = patterns.filter((it) => it.includes("*")).map(globTest);
  return (name) => exact.has(name) || tests.some((test) => test(name));
}

const keyOf =
  (table: Readonly<Record<string, (name: string) => boolean>>) =>
  (name: string): string | undefined =>
    Object.keys(table).find((key) => table[key]?.(name));

/** Kinds of handle whose functions fail with -1. NULL is no handle of any kind. */
export const failsWithMinusOne = any(
  "HANDLE,SOCKET,HDEVINFO,HCOMDB,IcmpHandle,HFILTER,HFILTER_INSTANCE,Find*Handle,Filter*FindHandle",
);

/** The other kinds that pass for a kind of handle, as they do in C. */
export const alsoTaken: Readonly<Record<string, readonly string[]>> = {
  HANDLE: ["*"],
  HGDIOBJ: ["*"],
  BCRYPT_HANDLE: ["*"],
  HDC: ["CreatedHDC", "HdcMetdataFileHandle", "HdcMetdataEnhFileHandle"],
  HICON: ["HCURSOR"],
  FindFileHandle: ["FindFileNameHandle", "FindStreamHandle"],
};

/** Functions for which -1 is a valid handle. */
export const givesPseudoHandle = any("GetCurrentProcess");

const releasers = {
  CloseHandle: any(
    "CreateFile{A,W,2,TransactedA,TransactedW},ReOpenFile,OpenFileById,CreatePipe,CreateToolhelp32Snapshot",
    "Create{NamedPipe,Mailslot,FileMapping,JobObject}{A,W},Create{Event,Mutex,Semaphore,WaitableTimer}{A,W,ExA,ExW}",
    "Open{Event,Mutex,Semaphore,WaitableTimer,FileMapping,JobObject}{A,W},Open{Process,Thread}{,Token}",
    "Create{,Remote}Thread,DuplicateToken{,Ex},LogonUser{A,W}",
  ),
  FindClose: any("FindFirstFile{,Ex,Transacted}{A,W},FindFirst{FileName,Stream}W"),
  FindVolumeClose: any("FindFirstVolume{A,W}"),
  FindCloseChangeNotification: any("FindFirstChangeNotification{A,W}"),
  RegCloseKey: any("Reg{Create,Open}Key{,Ex,Transacted}{A,W},RegOpenCurrentUser,Reg{ConnectRegistry,LoadAppKey}{A,W}"),
  CloseServiceHandle: any("{OpenSCManager,OpenService,CreateService}{A,W}"),
  SetupDiDestroyDeviceInfoList: any("SetupDiCreateDeviceInfoList"),
  closesocket: any("socket,accept,WSASocket{A,W}"),
  CoTaskMemFree: any(
    "StringFrom{CLSID,IID},ProgIDFromCLSID,SHGetNameFromIDList",
    "IShellItem.GetDisplayName,IPersistFile.GetCurFile,IMoniker.GetDisplayName,IMMDevice.GetId,IFileDialog.GetFileName",
  ),
  LocalFree: any(
    "ConvertSidToStringSid{A,W},ConvertSecurityDescriptorToStringSecurityDescriptor{A,W},GetThreadDescription",
  ),
};

/** What releases the handle or the text that a function gives. Whatever is not listed here is borrowed. */
export const releaserOf = keyOf(releasers);

/** Functions whose result is a reference for the caller to release. */
export const returnsNewObject = any("SHCreateMemStream,SHOpenRegStream{,2}{A,W},Direct3DCreate9");

/** Whether a function closes the handle that it is given. */
export const isReleaser = (name: string): boolean => Object.hasOwn(releasers, name);

/** Functions that keep a handle, and may close it. */
export const keepsHandle = any("SetStdHandle(hHandle),RegisterWaitForSingleObject(hObject),SetThreadpoolWait(h)");

/** Windows may keep any function that it is given, except in these calls. */
export const callsBackAtOnce = any(
  "Enum*,*Enumerate*,DialogBox*Param{A,W},CallWindowProc{A,W},{Copy,Move}File*,SymEnum*",
);

/** Functions that keep what a record points to. */
export const keepsRecord = any("RegisterClass{,Ex}{A,W},{Find,Replace}Text{A,W},CreatePropertySheetPage{A,W}");

/** Records that Windows knows by their address, so that a copy will not do. */
export const staysInPlace = any(
  "OVERLAPPED,IO_STATUS_BLOCK,{WAVE,MIDI,VIDEO}HDR,ACMSTREAMHEADER,RPC_ASYNC_STATE,NCB,SLIST_{HEADER,ENTRY}",
  "RTL_{CRITICAL_SECTION,SRWLOCK,CONDITION_VARIABLE,RUN_ONCE,BARRIER}",
);

/** Parameters that are marked as outputs, and only take the address of something that Windows made. */
export const releasesArgument = any("*Free*,*free*,*Destroy*");

/** Functions that make and free BSTRs and SAFEARRAYs, and so need their addresses. */
export const managesAutomationMemory = any("Sys{,Re}AllocString*,SysFreeString,Sys{AddRef,Release}String,SafeArray*");

const isSizeName = any(
  "cbSize,dwSize,cbStruct{,ure},SizeOfStruct,sizeofstruct,{l,dw,ul,us,}StructSize,nSize,biSize,bV{4,5}Size",
  "dw{OS,NLS,}VersionInfoSize,db{ch,cc,cv}_size",
);
const hasOtherSizeName = any(
  "STARTUPINFO{A,W},PROCESS_MEMORY_COUNTERS{,_EX},PERFORMANCE_INFORMATION,DISPLAY_DEVICE{A,W},MEMORYSTATUS{,EX}",
  "SECURITY_{ATTRIBUTES,QUALITY_OF_SERVICE},WINDOWPLACEMENT,OBJECT_ATTRIBUTES,CONSOLE_READCONSOLE_CONTROL",
);
/** Their first member is named as a size, and measures something else. */
const measuresOther = any(
  "{,BSTR}BLOB,CONSOLE_CURSOR_INFO,RASDEVSPECIFICINFO,MPR_CREDENTIALSEX_*,ONEX_VARIABLE_BLOB,MDEVICECAPSEX",
  "DMUS_{COPYRIGHT,WAVEDATA},Mxdc*,{WIDTH,MAP}TABLE,KERNDATA,*_BLOB,*_BUFFER",
);

/** Whether a member holds the size of its record. */
export function holdsSize(record: string, member: string, index: number): boolean {
  if (member === "dmSize") return /^DEVMODE[AW]$/.test(record);
  return index === 0 && (hasOtherSizeName(record) || (isSizeName(member) && !measuresOther(record)));
}

/** Records whose text ends in a NUL, though it is marked otherwise. */
export const hasTerminatedText = any("IP_ADAPTER_ADDRESSES_*");

/** Arrays of characters that hold no text. */
export const holdsBytes = any("sa_data,sin_zero,__ss_pad*");

/** Text that the caller gives, though it is marked as changed. */
export const isGivenText = any("CreateProcess*(lpCommandLine)");

/** Buffers that get a list of strings. */
export const getsStringList = any("GetLogicalDriveStrings{A,W}(lpBuffer),GetPrivateProfileSection{,Names}{A,W}(lp*)");

/** Their `BOOL` is a number: -1 for an error, or the item that was chosen. */
export const returnsNumber = any("GetMessage{A,W},TrackPopupMenu{,Ex}");

export const isVariadic = any(
  "wsprintf{A,W},wnsprintf{A,W},ShellMessageBox{A,W},AVISave{A,W},TraceMessage,Ndr{,64}{,Async,DcomAsync}ClientCall{,2,3}",
  "AuthzInitializeObjectAccessAuditEvent{,2},AuthzReportSecurityEvent",
);

/** Records from which the metadata has lost members. */
export const isIncomplete = any("userSTGMEDIUM");

/** Function pointers that stand for a function of any type. */
export const isAnyFunction = any("PROC,FARPROC,NEARPROC");

export const alignments: Readonly<Record<string, number>> = {
  CONTEXT: 16,
  ARM64_NT_CONTEXT: 16,
  M128A: 16,
  SLIST_HEADER: 16,
  SLIST_ENTRY: 16,
  MEMORY_BASIC_INFORMATION64: 16,
};
