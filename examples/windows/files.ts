// Lists the files of a folder.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { lastError } from "offsetof";
import { ERROR_NO_MORE_FILES, FindFirstFileW, FindNextFileW, type WIN32_FIND_DATAW } from "./bindings.ts";

const folder = dirname(process.execPath);
const found: Partial<WIN32_FIND_DATAW> = {};
const names: (string | undefined)[] = [];
using search = FindFirstFileW(`${folder}\\*`, found);
assert(search);
do names.push(found.cFileName);
while (FindNextFileW(search, found));
assert.equal(lastError(), ERROR_NO_MORE_FILES);
assert.deepEqual(names.sort(), [".", "..", ...readdirSync(folder)].sort());
console.log(`${folder} has ${names.length} entries`);
