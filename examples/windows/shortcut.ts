// Makes a shortcut through COM, and loads it again.
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { c } from "offsetof";
import * as win from "./bindings.ts";

function newLink(): NonNullable<c.Infer<typeof win.IShellLinkW>> {
  const made: c.Box<c.Infer<typeof win.IShellLinkW>> = {};
  win.CoCreateInstance(win.CLSID_ShellLink, null, win.CLSCTX_INPROC_SERVER, win.IShellLinkW, made);
  assert(made.value);
  return made.value;
}

win.CoInitializeEx(null, win.COINIT_APARTMENTTHREADED);
const path = join(tmpdir(), `café ${process.pid}.lnk`);
using link = newLink();
link.SetPath(process.execPath);
link.SetDescription("Runs this example");
using saved = link.QueryInterface(win.IPersistFile);
saved?.Save(path, true);

using again = newLink();
using loaded = again.QueryInterface(win.IPersistFile);
loaded?.Load(path, win.STGM_READ);
const description = { value: "" };
again.GetDescription(description, 100);
assert.equal(description.value, "Runs this example");
assert.throws(() => loaded?.Load(`${path}.none`, win.STGM_READ), /IPersistFile\.Load failed with HRESULT 0x8007/);
rmSync(path);
console.log(`the shortcut says: ${description.value}`);
