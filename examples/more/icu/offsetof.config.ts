import type { ImportConfig } from "offsetof";

export default {
  header: ["unicode/ustring.h", "unicode/ubrk.h"],
  pkgConfig: "icu-uc",
  library: { name: "icuuc" },
  output: "bindings.ts",
  text: "UChar",
  handles: { UBreakIterator: "ubrk_close" },
  owned: { "ubrk_open(return)": true },
  counts: {
    "u_strTo{Upper,Lower}(dest)": "destCapacity",
    "u_strTo{Upper,Lower}(src)": "srcLength",
    "ubrk_open(text)": "textLength",
  },
  kept: { "ubrk_open(text)": "return" },
  results: "u_strTo{Upper,Lower}(dest)",
  errors: { "{u,ubrk}_*": { from: "UErrorCode *", when: "positive", message: "u_errorName" } },
} satisfies ImportConfig;
