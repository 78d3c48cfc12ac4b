// Native names and character sets.
import assert from "node:assert/strict";
import { c, sizeOf } from "@offsetof/layout-core";
import { LPCSTR, tchar } from "@offsetof/layout-core/win32";
import type { CaseContext } from "../../case.ts";
import { bind, named } from "../binding.ts";

/** The code units that C finds behind a value. */
function unitsOf(context: CaseContext, type: c.Type<string | null>, unit: number, text: string | null): string | null {
  return bind(context, { str_units: { args: [type, c.int], returns: c.string } }).str_units(text, unit);
}

function returnedBy(context: CaseContext, symbol: string, returns: c.Type<string | null>): string | null {
  return bind(context, { get: { symbol, returns } }).get();
}

const sample = "hé 😀";

export const textCases = named({
  "native names: another name, and optional symbols"(context) {
    const symbols = bind(context, {
      greeting: { symbol: "str_utf8", returns: c.string },
      str_gbk: { returns: c.address, optional: true },
      str_absent: { optional: true },
      str_later: { lazy: true },
    });
    assert.equal(symbols.greeting(), sample);
    assert.equal(typeof symbols.str_gbk?.(), "bigint");
    assert.equal(symbols.str_absent, undefined);
    assert.throws(() => symbols.str_later(), /lacks a symbol.*str_later/s);
  },

  "native names: A or W by character set, or the exact spelling"(context) {
    const { exact, ansi, unicode } = bind(context, {
      exact: { symbol: "str_both", returns: c.char },
      ansi: { symbol: "str_both", returns: c.char, charset: "ansi" },
      unicode: { symbol: "str_both", returns: c.char, charset: "unicode" },
    });
    assert.equal(String.fromCharCode(exact(), ansi(), unicode()), "--W");
    assert.throws(() => bind(context, { str_spell: {} }), /lacks a symbol.*str_spell: /s);
    assert.throws(() => bind(context, { str_none: { charset: "unicode" } }), /str_noneW or str_none: /);
  },

  "character sets: UTF-8"(context) {
    assert.equal(unitsOf(context, c.string, 1, sample), "68 c3 a9 20 f0 9f 98 80");
    assert.equal(unitsOf(context, c.string, 1, "é".repeat(500)), Array(500).fill("c3 a9").join(" "));
    assert.equal(unitsOf(context, c.string, 1, ""), "");
    assert.equal(unitsOf(context, c.string, 1, null), null);
    assert.equal(returnedBy(context, "str_utf8", c.string), sample);
    assert.throws(() => unitsOf(context, c.string, 1, "a\ud83d"), /str_units args\[0\]: U\+D83D at index 1/);
  },

  "character sets: bytes that are not UTF-8 go back as they came"(context) {
    const text = returnedBy(context, "str_invalid", c.string);
    assert.equal(text, "a\udcff\udcc3(");
    assert.equal(unitsOf(context, c.string, 1, text), "61 ff c3 28");
  },

  "character sets: UTF-16"(context) {
    assert.equal(unitsOf(context, c.string16, 2, sample), "68 e9 20 d83d de00");
    assert.equal(returnedBy(context, "str_utf16", c.string16), sample);
  },

  "character sets: wchar_t"(context) {
    const { str_is_wide } = bind(context, { str_is_wide: { args: [c.wstring], returns: c.int } });
    assert.deepEqual([str_is_wide(sample), str_is_wide("h")], [1, 0]);
    assert.equal(sizeOf(c.wchar_t, context.target), context.target.os === "windows" ? 2 : 4);
  },

  "character sets: TCHAR"(context) {
    const spelled = (which: "ansi" | "unicode", text: string): string | null => {
      const { charset, LPCTSTR } = tchar(which);
      return bind(context, { str_spell: { args: [LPCTSTR], returns: c.string, charset } }).str_spell(text);
    };
    assert.equal(spelled("ansi", "ab"), "61 62");
    assert.equal(spelled("unicode", "a文"), "61 6587");
  },

  "character sets: GBK and windows-1252"(context) {
    assert.equal(unitsOf(context, c.text("gbk"), 1, "中文"), "d6 d0 ce c4");
    assert.equal(unitsOf(context, c.text("windows-1252"), 1, "€é"), "80 e9");
    assert.equal(returnedBy(context, "str_cp1252", c.text("windows-1252")), "€ café");
    assert.throws(() => unitsOf(context, c.text("windows-1252"), 1, "a中"), /str_units args\[0\]: U\+4E2D at index 1/);
    assert.throws(() => unitsOf(context, c.text("klingon"), 1, ""), /str_units args\[0\]: unknown encoding "klingon"/);
  },

  "character sets: ANSI is the process's code page on Windows, and UTF-8 elsewhere"(context) {
    if (context.target.os !== "windows") return assert.equal(unitsOf(context, LPCSTR, 1, "é"), "c3 a9");
    const { MultiByteToWideChar } = context.api.dlopen("kernel32.dll", {
      MultiByteToWideChar: { args: [c.u32, c.u32, LPCSTR, c.int, c.out(c.chars({ arg: 5 }, "utf16")), c.int] },
    }).symbols;
    // The degree sign is in every ANSI code page but Thai.
    const wide = { value: "" };
    MultiByteToWideChar(/* CP_ACP */ 0, 0, "20°", -1, wide, 8);
    assert.equal(wide.value, "20°");
  },

  "character sets: text that ends where its page does"(context) {
    const { narrow, wide } = bind(context, {
      narrow: { symbol: "str_at_edge", args: [c.int, c.int], returns: c.string },
      wide: { symbol: "str_at_edge", args: [c.int, c.int], returns: c.string16 },
    });
    for (const length of [...Array(200).keys(), 4095, 4096, 30_001]) {
      assert.equal(narrow(length, 1), "x".repeat(length));
      assert.equal(wide(length, 2), "x".repeat(length));
    }
  },
});
