// Lists the running processes. The size member of PROCESSENTRY32W is filled in.
import assert from "node:assert/strict";
import { basename } from "node:path";
import * as win from "./bindings.ts";

using snapshot = win.CreateToolhelp32Snapshot(win.TH32CS_SNAPPROCESS, 0);
const entry: Partial<win.PROCESSENTRY32W> = {};
const programs = new Map<number | undefined, string | undefined>();
for (let more = win.Process32FirstW(snapshot, entry); more; more = win.Process32NextW(snapshot, entry))
  programs.set(entry.th32ProcessID, entry.szExeFile);
assert.equal(programs.get(process.pid), basename(process.execPath));
console.log(`${programs.size} processes are running`);
