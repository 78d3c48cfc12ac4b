// The system's own COM: shell32 and ole32 on Windows, and elsewhere their stand-ins in native/src/shell.c.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { DWORD, GUID, HRESULT, HWND, LPWSTR, UINT, ULONG } from "@offsetof/layout-core/win32";
import type { Case } from "../../case.ts";
import { bindSystem, named } from "../binding.ts";

const SHGDN_FORPARSING = 0x8000;

export const shellCases: Case[] = named({
  "IShellFolder::GetDisplayNameOf gives a STRRET"(context) {
    const { comInterface, IUnknown, checkHResult, coTaskMem } = context.win32;
    const Text = c.union("Text", { pOleStr: c.owned(LPWSTR, coTaskMem), uOffset: UINT, cStr: c.chars(260, "ansi") });
    const Strret = c.struct("STRRET", {
      uType: UINT,
      text: c.tagged(Text, "uType", { pOleStr: 0, uOffset: 1, cStr: 2 }),
    });
    const Item = c.handle("ITEMIDLIST", { close: coTaskMem.free });
    const IShellFolder = comInterface("IShellFolder", "000214e6-0000-0000-c000-000000000046", IUnknown, {
      ParseDisplayName: { args: [HWND, c.address, LPWSTR, c.out(ULONG), c.result(c.owned(Item)), c.inout(ULONG)] },
      GetDisplayNameOf: { slot: 11, args: [Item, DWORD, c.result(Strret)] },
    });
    if (context.target.os === "windows")
      bindSystem(context, "ole32.dll", { CoInitialize: { args: [c.address], returns: HRESULT } }).CoInitialize(null);
    const { SHGetDesktopFolder } = bindSystem(context, "shell32.dll", {
      SHGetDesktopFolder: { args: [c.result(c.owned(IShellFolder))], returns: HRESULT, check: checkHResult },
    });
    const path = process.env.SystemRoot ?? "C:\\Windows";
    using desktop = SHGetDesktopFolder();
    assert(desktop);
    using item = desktop.ParseDisplayName(null, null, path, null, null);
    const name = desktop.GetDisplayNameOf(item, SHGDN_FORPARSING);
    assert.equal((name.text.pOleStr ?? name.text.cStr)?.toLowerCase(), path.toLowerCase());
    assert.throws(() => desktop.ParseDisplayName(null, null, null, null, null), { name: "Win32Error" });
  },

  "the system writes to and reads from a stream in JavaScript"(context) {
    const { comInterface, IUnknown, checkHResult } = context.win32;
    const ISequentialStream = comInterface("ISequentialStream", "0c733a30-2a1c-11ce-ade5-00aa0044773d", IUnknown, {
      Read: { args: [c.out(c.bytes({ arg: 1 })), ULONG, c.result(ULONG)] },
      Write: { args: [c.ptr(c.bytes({ arg: 1 })), ULONG, c.result(ULONG)] },
    });
    const IStream = comInterface("IStream", "0000000c-0000-0000-c000-000000000046", ISequentialStream, {
      Clone: { slot: 13, args: [c.out(c.address)] },
    });
    const { WriteClassStm, ReadClassStm } = bindSystem(context, "ole32.dll", {
      WriteClassStm: { args: [IStream, c.ptr(GUID)], returns: HRESULT, check: checkHResult },
      ReadClassStm: { args: [IStream, c.result(GUID)], returns: HRESULT, check: checkHResult },
    });
    const stored: number[] = [];
    using stream = context.api.implement(IStream, {
      Read(into, room) {
        const taken = stored.splice(0, room);
        into.set(taken);
        return taken.length;
      },
      Write(bytes, size) {
        stored.push(...(bytes ?? []));
        return size;
      },
    });
    WriteClassStm(stream, IStream.iid);
    assert.deepEqual(stored, [12, 0, 0, 0, 0, 0, 0, 0, 0xc0, 0, 0, 0, 0, 0, 0, 0x46]);
    assert.equal(ReadClassStm(stream), IStream.iid);
    assert.throws(() => ReadClassStm(stream), /ReadClassStm failed with HRESULT 0x8003001E/);
  },
});
