// Starts a read on a pipe, and gets its bytes later. The OVERLAPPED keeps the buffer until it is freed.
import assert from "node:assert/strict";
import { alloc, lastError } from "offsetof";
import * as win from "./bindings.ts";

const name = `\\\\.\\pipe\\offsetof-${process.pid}`;
const mode = win.PIPE_ACCESS_INBOUND | win.FILE_FLAG_OVERLAPPED | win.FILE_FLAG_WRITE_THROUGH;
using server = win.CreateNamedPipeW(name, mode, win.PIPE_TYPE_BYTE, 1, 4096, 4096, 0, null);
using client = win.CreateFileW(name, win.GENERIC_WRITE, 0, null, win.OPEN_EXISTING, 0, null);
using hEvent = win.CreateEventW(null, true, false, null);
using overlapped = alloc(win.OVERLAPPED, { hEvent });

const buffer = Buffer.alloc(16);
assert.equal(win.ReadFile(server, buffer, buffer.length, null, overlapped), false);
assert.equal(lastError(), win.ERROR_IO_PENDING);
const count = { value: 0 };
assert(win.WriteFile(client, Buffer.from("hello"), 5, count, null));
assert(win.GetOverlappedResult(server, overlapped, count, true));
assert.equal(buffer.toString("utf8", 0, count.value), "hello");
console.log(`the pipe gave ${count.value} bytes`);
