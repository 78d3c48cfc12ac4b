import type { ImportConfig } from "offsetof";

export default {
  output: "bindings.ts",
  win32: [
    "FindFirstFile{A,W},FindNextFileW,ERROR_{NO_MORE_FILES,BUFFER_OVERFLOW,IO_PENDING}",
    "Reg{CreateKeyEx,SetValueEx,GetValue,DeleteKey}W,HKEY_CURRENT_USER",
    "CreateToolhelp32Snapshot,Process32{First,Next}W",
    "GetAdaptersAddresses,IP_ADAPTER_ADDRESSES_LH",
    "CoInitializeEx,CoCreateInstance,IShellLinkW,IPersistFile,CLSID_ShellLink,STGM_READ",
    "CreateNamedPipeW,CreateFileW,CreateEventW,ReadFile,WriteFile,GetOverlappedResult,GENERIC_{READ,WRITE}",
    "RegisterClassExW,CreateWindowExW,PostMessageW,PostQuitMessage,WM_{APP,CLOSE,DESTROY},HWND_MESSAGE",
    "GetSystemTime,GetVersionExA",
  ],
} satisfies ImportConfig;
