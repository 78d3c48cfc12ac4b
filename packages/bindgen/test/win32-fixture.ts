// A few of Windows' declarations in win32json's format. MinGW's headers judge them, as they would the real metadata.
import { dirname } from "node:path";
import { saved } from "./importing.ts";

const natives = /^(Void|Byte|Char|Guid|U?Int(16|32|64|Ptr))$/;

/** A type from text such as `UInt32*`, `Char[260]`, or `Char<1>` for as many as parameter 1 says. */
function type(text) {
  const [, inner, suffix] = /^(.+?)(\*|\[\d*\]|<\d+>)?$/.exec(text);
  const number = Number(suffix?.slice(1, -1));
  if (!suffix)
    return natives.test(text) ? { Kind: "Native", Name: text } : { Kind: "ApiRef", Name: text, Api: "Small" };
  if (suffix === "*") return { Kind: "PointerTo", Child: type(inner) };
  if (suffix[0] === "[") return { Kind: "Array", Child: type(inner), Shape: number ? { Size: number } : null };
  return { Kind: "LPArray", Child: type(inner), CountConst: -1, CountParamIndex: number };
}

/** Parameters or members from text such as `Out bytes=2 Void* buffer, In UInt32 size`. */
function fields(text) {
  return text
    .split(", ")
    .filter(Boolean)
    .map((field) => {
      const [Name, spelling, ...attributes] = field.split(" ").reverse();
      const sized = (it) => ({ Kind: "MemorySize", BytesParamIndex: Number(it.slice(6)) });
      return { Name, Type: type(spelling), Attrs: attributes.map((it) => (it.startsWith("bytes=") ? sized(it) : it)) };
    });
}

function prototype(text) {
  const [, result, Name, parameters] = /^(\S+) (\w+)\((.*)\)$/.exec(text);
  return { Name, ReturnType: type(result), Params: fields(parameters) };
}

const exported = (DllImport, SetLastError, ...texts) =>
  texts.map((text) => ({ ...prototype(text), DllImport, SetLastError, Platform: "windows5.1.2600" }));
const alias = (Name, definition) => ({ Kind: "NativeTypedef", Name, Def: type(definition), AlsoUsableFor: null });
const record = (Name, text, more = {}) => ({
  Kind: "Struct",
  Name,
  PackingSize: 0,
  Fields: fields(text),
  NestedTypes: [],
  ...more,
});
const com = (Name, Guid, base, ...methods) => ({
  Kind: "Com",
  Name,
  Guid,
  Interface: base && type(base),
  Methods: methods.map(prototype),
});
const constant = (Name, spelling, Value) => ({ Name, Type: type(spelling), Value });

const position = record("Position", "Offsets Anonymous, Void* Pointer", {
  Kind: "Union",
  NestedTypes: [record("Offsets", "UInt32 Offset, UInt32 OffsetHigh")],
});

const each = (spelling, names) =>
  names
    .split(" ")
    .map((name) => `${spelling} lf${name}`)
    .join(", ");
const sizes = each("Int32", "Height Width Escapement Orientation Weight");
const styles = each("UInt32", "CharSet OutPrecision ClipPrecision Quality PitchAndFamily");

const api = {
  Constants: [
    constant("WM_CLOSE", "UInt32", 16),
    constant("WM_QUIT", "UInt32", 18),
    constant("IDC_ARROW", "PWSTR", 32512),
    constant("HKEY_CURRENT_USER", "HKEY", -2147483647),
    constant("MAXULONGLONG", "UInt64", "@18446744073709551615@"),
  ],
  Types: [
    ...[alias("BOOL", "Int32"), alias("HRESULT", "Int32"), alias("PWSTR", "Char*"), alias("BSTR", "Char*")],
    ...["HANDLE", "HKEY"].map((name) => alias(name, "IntPtr")),
    { Kind: "Enum", Name: "SHARING", IntegerBase: "UInt32", Values: [{ Name: "FILE_SHARE_WRITE", Value: 2 }] },
    // These are wrong, or misleading, as they are in the real metadata.
    { Kind: "Enum", Name: "QUEUE_STATUS", IntegerBase: "UInt32", Values: [{ Name: "QS_INPUT", Value: 1031 }] },
    record("LOGFONTW", `${sizes}, Byte lfItalic, Byte lfUnderline, Byte lfStrikeOut, ${styles}, Char[32] lfFaceName`),
    record("RECT", "Int32 left, Int32 top, Int32 right, Int32 bottom"),
    record("MONITORINFO", "UInt32 cbSize, RECT rcMonitor, RECT rcWork, UInt32 dwFlags"),
    record("MONITORINFOEXW", "MONITORINFO monitorInfo, Char[32] szDevice"),
    { Kind: "ComClassID", Name: "ShellLink", Guid: "00021401-0000-0000-c000-000000000046" },
    record("OVERLAPPED", "UIntPtr Internal, UIntPtr InternalHigh, Position Anonymous, HANDLE hEvent", {
      NestedTypes: [position],
    }),
    record("SECURITY_ATTRIBUTES", "UInt32 nLength, Void* lpSecurityDescriptor, BOOL bInheritHandle"),
    record("BLOB", "UInt32 cbSize, Byte* pBlobData"),
    record("BY_PROCESSOR", "UInt32 a", { Architectures: ["X86"] }),
    record("BY_PROCESSOR", "UInt64 a", { Architectures: ["X64"] }),
    record("BY_PROCESSOR", "UInt64[2] a", { Architectures: ["Arm64"] }),
    com("IUnknown", "00000000-0000-0000-c000-000000000046", null),
    com("IPersist", "0000010c-0000-0000-c000-000000000046", "IUnknown", "HRESULT GetClassID(Out RetVal Guid* id)"),
    com(
      "IPersistFile",
      "0000010b-0000-0000-c000-000000000046",
      "IPersist",
      "HRESULT IsDirty()",
      "HRESULT Load(In Const PWSTR name, In UInt32 mode)",
    ),
  ],
  Functions: [
    ...exported(
      "KERNEL32.dll",
      true,
      "HANDLE CreateFileW(In Const PWSTR name, In UInt32 access, In SHARING share, In SECURITY_ATTRIBUTES* security, In UInt32 how, In UInt32 flags, In HANDLE template)",
      "BOOL CloseHandle(In HANDLE object)",
      "BOOL ReadFile(In HANDLE file, Out bytes=2 Void* buffer, In UInt32 size, Out UInt32* count, In Out OVERLAPPED* overlapped)",
      "HANDLE GetStdHandle(In UInt32 which)",
      "UInt32 GetTempPathW(In UInt32 length, Out Char<0> buffer)",
    ),
    ...exported("KERNEL32.dll", false, "HANDLE GetCurrentProcess()"),
    ...exported(
      "OLE32.dll",
      false,
      "HRESULT CoCreateInstance(In Const Guid* clsid, In IUnknown outer, In UInt32 context, In Const Guid* riid, Out ComOutPtr Void** ppv)",
    ),
  ],
};

/** It starts with a byte-order mark, and has an integer that a double would round. */
const text = `\ufeff${JSON.stringify(api).replace(/"@(\d+)@"/, "$1")}`;

export const metadata = dirname(dirname(saved({ "api/Small.json": text })));
