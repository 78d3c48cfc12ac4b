// Error codes: captured, thrown or kept.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { c } from "@offsetof/layout-core";
import { BOOL, DWORD, HANDLE, HRESULT, LPCWSTR, NTSTATUS } from "@offsetof/layout-core/win32";
import { bind, bindSystem, named } from "../binding.ts";
import { countedHeap } from "../samples/sample.ts";

const E_FAIL = 0x80004005 | 0;

export const errorCases = named({
  async "errors: errno lasts until the next call that captures"(context) {
    const { lastError } = context.api;
    const { err_errno, quiet, later, str_utf8 } = bind(context, {
      err_errno: { args: [c.int], returns: c.int, errno: true },
      quiet: { symbol: "err_errno", args: [c.int] },
      later: { symbol: "err_errno", args: [c.int], returns: c.int, errno: true, async: true },
      str_utf8: { errno: true },
    });
    assert.equal(err_errno(13), -1);
    quiet(5);
    existsSync(join(context.folder(), "absent"));
    bind(context, { str_absent: { optional: true } });
    assert.deepEqual(await later(7), { value: -1, error: 7 });
    assert.equal(lastError(), 13);
    quiet(5);
    str_utf8();
    assert.equal(lastError(), 0);
  },

  "errors: freeing the result does not change the code"(context) {
    const { err_release } = bind(context, { err_release: { args: [c.address], errno: true } });
    const returns = c.owned(c.string, { free: err_release });
    const { err_with_text } = bind(context, { err_with_text: { args: [c.int], returns, errno: true } });
    assert.deepEqual([err_with_text(34), context.api.lastError()], ["partial", 34]);
  },

  "errors: GetLastError, kept or thrown"(context) {
    const { checkBool, Win32Error } = context.win32;
    const { kept, checked, uncaptured } = bind(context, {
      kept: { symbol: "err_last", args: [DWORD], returns: BOOL, win32Error: true },
      checked: { symbol: "err_last", args: [DWORD], returns: BOOL, win32Error: true, check: checkBool },
      uncaptured: { symbol: "err_last", args: [DWORD], returns: BOOL, check: checkBool },
    });
    assert.deepEqual([kept(0xe0000001), context.api.lastError()], [false, 0xe0000001]);
    assert.equal(checked(0), true);
    assert.throws(() => checked(5), Win32Error);
    assert.throws(() => checked(5), { code: 5, message: /^checked failed with error 5/ });
    assert.throws(() => uncaptured(0), /uncaptured: its check needs win32Error: true/);
  },

  "errors: INVALID_HANDLE_VALUE, thrown"(context) {
    const { CreateFileW } = bindSystem(context, "kernel32.dll", {
      CreateFileW: {
        args: [LPCWSTR, DWORD, DWORD, c.address, DWORD, DWORD, HANDLE],
        returns: HANDLE,
        win32Error: true,
        check: context.win32.checkHandle,
      },
    });
    const absent = join(context.folder(), "absent");
    // ERROR_FILE_NOT_FOUND and ENOENT are both 2.
    const message = context.target.os === "windows" ? /^CreateFileW failed with error 2: \S/ : /error 2$/;
    assert.throws(() => CreateFileW(absent, 0x80000000, 1, null, 3, 0, null), { code: 2, message });
  },

  async "errors: an HRESULT or NTSTATUS, thrown with the last out parameter as the result"(context) {
    const { checkHResult, checkNtStatus } = context.win32;
    const args = [c.i32, c.result(c.owned(c.string, countedHeap(context)))] as const;
    const { com, nt, later } = bind(context, {
      com: { symbol: "err_status", args, returns: HRESULT, check: checkHResult },
      nt: { symbol: "err_status", args, returns: NTSTATUS, check: checkNtStatus },
      later: { symbol: "err_status", args, returns: HRESULT, check: checkHResult, async: true },
    });
    assert.deepEqual([com(0), com(/* S_FALSE */ 1), nt(0x40000000), await later(0)], Array(4).fill("answer"));
    assert.throws(() => com(E_FAIL), { code: E_FAIL, message: /^com failed with HRESULT 0x80004005/ });
    assert.throws(() => nt(0xc0000022 | 0), { code: 0xc0000022 | 0, message: "nt failed with NTSTATUS 0xC0000022" });
    await assert.rejects(later(E_FAIL), { name: "Win32Error", code: E_FAIL });
  },

  "errors: an HRESULT kept as a number"(context) {
    const args = [c.i32, c.out(c.owned(c.string, countedHeap(context)))] as const;
    const { err_status, checked } = bind(context, {
      err_status: { args, returns: HRESULT },
      checked: { symbol: "err_status", args, returns: HRESULT, check: context.win32.checkHResult },
    });
    const text = { value: "before" };
    assert.throws(() => checked(E_FAIL, text), { code: E_FAIL });
    assert.equal(text.value, "before");
    assert.deepEqual([err_status(E_FAIL, text), text.value], [E_FAIL, "answer"]);
  },
});
