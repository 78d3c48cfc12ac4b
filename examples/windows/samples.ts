// The four canonical samples that call kernel32.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { lastError } from "offsetof";
import * as win from "./bindings.ts";

// An object that is filled in place.
const time: Partial<win.SYSTEMTIME> = {};
win.GetSystemTime(time);
const { wYear = 0, wMonth = 0, wDay, wHour, wMinute, wSecond } = time;
assert(Math.abs(Date.UTC(wYear, wMonth - 1, wDay, wHour, wMinute, wSecond) - Date.now()) < 10_000);

// A struct by reference, whose size C checks.
const version: Partial<win.OSVERSIONINFOA> = {};
assert.equal(win.GetVersionExA({ dwOSVersionInfoSize: 147 }), false);
assert.equal(win.GetVersionExA(version), true);
assert.deepEqual([version.dwOSVersionInfoSize, version.dwPlatformId], [148, 2]);

// Nested structs, with text in the code page and in UTF-16.
const folder = mkdtempSync(join(tmpdir(), "offsetof-"));
const [path, written] = [join(folder, "café.txt"), new Date("2020-01-02T03:04:06Z")];
writeFileSync(path, "helloworld");
utimesSync(path, written, written);
for (const find of [win.FindFirstFileA, win.FindFirstFileW]) {
  const found: Partial<win.WIN32_FIND_DATAW> = {};
  using search = find(join(folder, "café.*"), found);
  const { dwHighDateTime = 0, dwLowDateTime = 0 } = found.ftLastWriteTime ?? {};
  const ticks = (BigInt(dwHighDateTime) << 32n) | BigInt(dwLowDateTime);
  assert(search);
  assert.deepEqual([found.cFileName, found.nFileSizeLow], ["café.txt", 10]);
  assert.equal(Number(ticks / 10_000n) + Date.UTC(1601, 0), written.getTime());
  assert.deepEqual([find(join(folder, "*.none"), found), lastError()], [null, 2]);
}

// NULL for a pointer to a struct.
const file = win.CreateFileW(path, win.GENERIC_READ, 0, null, win.OPEN_EXISTING, 0, null);
for (const expected of ["hello", "world"]) {
  const [bytes, count] = [Buffer.alloc(5), { value: 0 }];
  assert(win.ReadFile(file, bytes, 5, count, null));
  assert.deepEqual([bytes.toString(), count.value], [expected, 5]);
}
file?.close();
rmSync(folder, { recursive: true });
console.log("the four samples hold");
