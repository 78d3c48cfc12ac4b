// Modules for Windows, from the metadata and from headers. examples/windows calls them under Wine.
import { join } from "node:path";
import { sizeOf, targetOf } from "@offsetof/layout-core";
import { findCompiler } from "@offsetof/toolchain";
import { compiles } from "@offsetof/toolchain/compile";
import { checkModule } from "@offsetof/toolchain/verify/check";
import { describe, expect, test } from "vitest";
import { ifInstalled } from "../../../test/support/needs.ts";
import { importWin32 } from "../src/index.ts";
import { imported, loaded, saved, withLibclang } from "./importing.ts";
import { metadata } from "./win32-fixture.ts";

const target = "x86_64-windows-gnu";
const hasMingw = ifInstalled(
  () => compiles(findCompiler({ target }), "#include <windows.h>") || expect.fail("MinGW's headers are not installed"),
);

const importing = (names, options = {}) => importWin32({ win32: [names], metadata, javascript: true, ...options });

/** The text of one export, on one line and without the names of parameters. */
const entryIn = (source, name) =>
  RegExp(`^export (?:const|let) ${name} = (.*?);\\n`, "ms")
    .exec(source)?.[1]
    .replace(/\/\*.*?\*\/ /g, "")
    .replace(/\s+/g, " ");

describe("the metadata", () => {
  test.runIf(hasMingw)("gives a module that MinGW's headers confirm", async () => {
    const module = await loaded(importing("*", { exclude: ["BY_PROCESSOR"] }).source);
    const { results } = checkModule(module, { header: "windows.h", target });
    expect(results.filter(({ status }) => status === "failed")).toEqual([]);
    const passed = results.filter(({ status }) => status === "passed").map(({ name }) => name);
    expect(passed).toEqual(
      expect.arrayContaining([
        "LOGFONTW",
        "MONITORINFOEXW",
        "QS_INPUT",
        "ReadFile",
        "IPersistFile.Load",
        "HKEY_CURRENT_USER",
      ]),
    );
  });

  test("constants are exact, and those of an enum come with the function that takes it", async () => {
    const module = await loaded(
      importing("WM_*,IDC_ARROW,HKEY_CURRENT_USER,MAXULONGLONG,CLSID_ShellLink,CreateFileW").source,
    );
    expect({ ...module }).toMatchObject({
      ...{ WM_CLOSE: 16, WM_QUIT: 18, IDC_ARROW: 32512, FILE_SHARE_WRITE: 2, MAXULONGLONG: 2n ** 64n - 1n },
      ...{ HKEY_CURRENT_USER: -2147483647n, CLSID_ShellLink: "00021401-0000-0000-c000-000000000046" },
    });
    expect(module.ReadFile).toBeUndefined();
  });

  test("one module serves both processors, and a size member is told from a count", async () => {
    const { BY_PROCESSOR, SECURITY_ATTRIBUTES, BLOB } = await loaded(
      importing("BY_PROCESSOR,SECURITY_ATTRIBUTES,BLOB").source,
    );
    expect(["win32-x64", "win32-arm64"].map((it) => sizeOf(BY_PROCESSOR, it))).toEqual([8, 16]);
    expect([SECURITY_ATTRIBUTES, BLOB].map(({ members }) => members[0].default)).toEqual(["size", undefined]);
  });

  test("a handle is owned only where that is certain, and what Windows keeps is kept", () => {
    const { source } = importing("*");
    expect(source).toContain("/** In kernel32.dll, since Windows XP. */\nexport let CreateFileW");
    expect(entryIn(source, "CreateFileW")).toContain(
      'returns: c.owned(HANDLE, library.freedBy("CloseHandle")), win32Error: true',
    );
    expect(entryIn(source, "HANDLE")).toContain("invalid: -1n");
    expect(entryIn(source, "GetStdHandle")).toContain("returns: HANDLE,");
    expect(entryIn(source, "GetCurrentProcess")).toContain('returns: win32.declareHandle("HANDLE"),');
    expect(entryIn(source, "ReadFile")).toContain("c.kept(win32.sizedBuffer({ arg: 2 }), { by: { arg: 4 } })");
    expect(entryIn(source, "GetTempPathW")).toContain('c.out(c.chars({ arg: 0 }, "utf16"))');
    expect(entryIn(source, "CoCreateInstance")).toMatch(/REFIID, win32\.COM_OUTPTR.*check: win32\.checkHResult/);
    expect(entryIn(source, "IPersist")).toContain("GetClassID: () => ({ args: [c.result(win32.GUID)] })");
  });

  test("the user's rules apply", () => {
    const rules = {
      ...{ owned: { "GetStdHandle(return)": "CloseHandle" }, borrowed: "CreateFileW(return)" },
      ...{ errors: { ReadFile: { when: "zero" } }, results: "ReadFile(count)", async: "ReadFile" },
    };
    const { source } = importing("*", { rules });
    expect(entryIn(source, "GetStdHandle")).toContain('c.owned(HANDLE, library.freedBy("CloseHandle"))');
    expect(entryIn(source, "CreateFileW")).toContain("returns: HANDLE,");
    expect(entryIn(source, "ReadFile")).toMatch(/c\.result\(win32\.DWORD\).*check: .*async: true/);
  });

  test("an unknown name suggests near ones, and bad metadata is named", () => {
    expect(() => importing("CreateFile,ReadFiel,WM_close,Nothing*")).toThrow(
      /CreateFile: did you mean CreateFileW\?\n.*ReadFile\?\n.*WM_CLOSE\?\n.*has no Nothing\*$/,
    );
    const broken = saved({ "Cut.json": '{"Constants":[' });
    expect(() => importing("A", { metadata: join(broken, "..") })).toThrow(`${broken} is no file of win32json`);
    expect(() => importing("A", { metadata: join(metadata, "absent") })).toThrow("there is no folder");
    expect(() => importing("*", { targets: ["linux-x64"] })).toThrow("serves 64-bit Windows");
  });
});

const sdk = `#include <windows.h>
#include <unknwn.h>
DEFINE_GUID(CLSID_Toaster, 0x12345678, 0x9abc, 0xdef0, 1, 2, 3, 4, 5, 6, 7, 0xff);
EXTERN_C const IID IID_IToaster;
#ifdef __cplusplus
MIDL_INTERFACE("AAAAAAAA-0000-0000-0000-000000000001")
IToaster : public IUnknown {};
#endif
typedef struct IToaster { struct IToasterVtbl *lpVtbl; } IToaster;
struct IToasterVtbl {
  HRESULT (*QueryInterface)(IToaster *This, REFIID riid, void **ppv);
  ULONG (*AddRef)(IToaster *This);
  ULONG (*Release)(IToaster *This);
  HRESULT (*Name)(IToaster *This, BSTR prefix, BSTR *name);
  HRESULT (*Clone)(IToaster *This, IToaster **copy);
};
DEFINE_GUID(IID_IGrill, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);
typedef struct IGrill { struct IGrillVtbl *lpVtbl; } IGrill;
struct IGrillVtbl {
  HRESULT (*QueryInterface)(IGrill *This, REFIID riid, void **ppv);
  ULONG (*AddRef)(IGrill *This);
  ULONG (*Release)(IGrill *This);
  HRESULT (*Name)(IGrill *This, int which);
  HRESULT (*Clone)(IGrill *This, IGrill **copy);
};
#define AsToaster(h) ((HANDLE)(h))
typedef struct { BOOL isOn : 1; BOOL isHot; CHAR brand[8]; HWND window; } TOASTER_STATE;
#define NO_TOASTER ((HANDLE)-1)
HANDLE OpenToaster(LPCWSTR wide, LPCSTR narrow, DWORD flags);
BOOL SplitToaster(HANDLE toaster, PHANDLE half);
BOOL CloseToaster(HANDLE toaster);
HWND WindowOf(HANDLE toaster);
HRESULT MakeToaster(REFCLSID clsid, REFIID riid, void **ppv);
int plain(const char *text);`;

describe.runIf(hasMingw)("a header", () =>
  withLibclang("for Windows", () => {
    test("has the same shapes", async () => {
      const { source, module, unverified } = await imported(sdk, { target });
      expect(unverified().filter(({ status }) => status === "failed")).toEqual([]);
      expect([module.CLSID_Toaster, module.NO_TOASTER]).toEqual(["12345678-9abc-def0-0102-0304050607ff", -1n]);
      expect(module.IToaster.iid).toBe("aaaaaaaa-0000-0000-0000-000000000001");
      expect(entryIn(source, "IToaster")).toMatch(
        /Name: .*c\.out\(c\.owned\(win32\.BSTR\)\).*Clone: .*c\.out\(c\.owned\(IToaster\)\)/,
      );
      expect(entryIn(source, "TOASTER_STATE")).toMatch(
        /isOn: c\.bits\(c\.int, 1\), isHot: \w*BOOL, brand: c\.chars\(8, "ansi"\)/,
      );
      const names = ["LPCWSTR", "LPCSTR", "HANDLE", "HWND", "DWORD"].map(
        (name) => /win32\.(\w+)/.exec(entryIn(source, name))?.[1],
      );
      expect(names).toEqual(["LPWSTR", "LPSTR", "HANDLE", "HANDLE", "DWORD"]);
      const { OpenToaster, MakeToaster, plain } = module.functions[Symbol.for("offsetof.imported")].on(
        module,
        targetOf(target),
      ).functions;
      expect([OpenToaster.win32Error, plain.win32Error, MakeToaster.check?.name]).toEqual([
        true,
        undefined,
        "checkHResult",
      ]);
      expect(plain.args[0].encoding).toBe("utf8");
    });

    test("a rule makes HANDLE a handle that fails with -1, and leaves PHANDLE a pointer to one", async () => {
      const rules = {
        handles: { HANDLE: "CloseToaster" },
        owned: { "OpenToaster(return)": true },
        out: "SplitToaster(half)",
      };
      const { source } = await imported(sdk, { target, rules: { ...rules, library: "toaster.dll" } });
      expect(entryIn(source, "OpenToaster")).toMatch(/returns: c\.owned\(.*invalid: -1n/);
      expect(entryIn(source, "WindowOf")).toContain("returns: HWND");
      expect(entryIn(source, "SplitToaster")).toMatch(/c\.out\(c\.owned\(/);
    });
  }),
);
