// Writes a value to the registry, and reads it back.
import assert from "node:assert/strict";
import type { c, Handle } from "offsetof";
import * as win from "./bindings.ts";

const path = `Software\\offsetof example ${process.pid}`;
const opened: c.Box<Handle<"HKEY"> | null> = {};
assert.equal(win.RegCreateKeyExW(win.HKEY_CURRENT_USER, path, 0, null, 0, win.KEY_ALL_ACCESS, null, opened, null), 0);
using key = opened.value ?? null;
const text = Buffer.from("café\0", "utf16le");
assert.equal(win.RegSetValueExW(key, "Drink", 0, win.REG_SZ, text, text.length), 0);

const size = { value: 0 };
win.RegGetValueW(key, null, "Drink", win.RRF_RT_REG_SZ, null, null, size);
const data = Buffer.alloc(size.value);
assert.equal(win.RegGetValueW(key, null, "Drink", win.RRF_RT_REG_SZ, null, data, size), 0);
const drink = data.toString("utf16le", 0, size.value - 2);
assert.equal(drink, "café");
assert.equal(win.RegDeleteKeyW(win.HKEY_CURRENT_USER, path), 0);
console.log(`the registry gave back ${drink}`);
