import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { imported, saved, withLibclang } from "./importing.ts";

const exportsOf = ({ module: { functions, variables, open, ...rest } }) =>
  [rest, functions, variables].flatMap(Object.keys).sort();

const other =
  "struct needed { int a; }; struct unused { int b; }; enum mode { ON = 1 }; int other(enum mode);\n#define LIMIT 3";
const foreign = { includeDirs: [dirname(saved({ "other.h": other }))] };
const api = "#include <other.h>\nstruct own { struct needed *n; }; int call(void);";

withLibclang("import: which declarations", () => {
  it("takes the header's own and what they need, and counts the rest", async () => {
    const result = await imported(api, foreign);
    expect(exportsOf(result)).toEqual(["call", "needed", "own"]);
    expect(result.leftOut).toMatchObject({
      unchosen: { function: 1, type: 2, variable: 0, enumerator: 1, macro: 1 },
      largestFiles: [expect.stringMatching(/other\.h$/)],
    });
  });

  it("takes the library's sub-headers, and not the C library's", async () => {
    const result = await imported({
      "lib/lib.h": '#include <stdio.h>\n#include "easy.h"\nint start(void);',
      "lib/easy.h": '#include "keys/codes.h"\nint perform(void);',
      "lib/keys/codes.h": "#define KEY_A 30",
    });
    expect(exportsOf(result)).toEqual(["KEY_A", "perform", "start"]);
  });

  it("lets a name of the header itself win over a sub-header's", async () => {
    const { module } = await imported({
      "api.h": '#include "part.h"\nstruct item { int a; };',
      "part.h": "enum { item = 4 };",
    });
    expect([module.item.kind, module.item_]).toEqual(["struct", 4]);
  });

  it("takes all of a header that only gathers others", async () => {
    const all =
      "#ifndef ALL_H\n#define ALL_H\n#define API(x) x\n#define INSIDE 1\n#include <other.h>\n#undef INSIDE\n#endif";
    expect(exportsOf(await imported(all, foreign))).toEqual([
      "API",
      "LIMIT",
      "ON",
      "mode",
      "needed",
      "other",
      "unused",
    ]);
  });

  it("takes several headers, and not one that is only included first", async () => {
    const header = ["int before(void);", "int one(void);", "int two(void);"].map((it) => saved({ "api.h": it }));
    expect(exportsOf(await imported("", { header, headerCount: 2 }))).toEqual(["one", "two"]);
  });

  it("takes a named header that an earlier one has included already", async () => {
    const first = saved({ "a.h": "#include <b.h>\nint a(void);", "b.h": "#pragma once\nint b(void);" });
    const options = { header: [first, join(dirname(first), "b.h")], headerCount: 2, includeDirs: [dirname(first)] };
    expect(exportsOf(await imported("", options))).toEqual(["a", "b"]);
  });

  it("selects by name, from included headers too", async () => {
    const only = async (...names) => exportsOf(await imported(api, { ...foreign, only: names }));
    expect(await only("oth*", "LIMI?")).toEqual(["LIMIT", "ON", "mode", "other"]);
    expect(await only("{unus,need}ed*,c[!b-z]ll")).toEqual(["call", "needed", "unused"]);
    await expect(imported("/* empty */")).rejects.toThrow("declares nothing");
    await expect(only("own", "absent")).rejects.toThrow('nothing named "absent"');
  });

  it("selects by file, and excludes by name all that nothing needs", async () => {
    const result = await imported(api, { ...foreign, from: ["oth*.h"], exclude: ["un*,mode"] });
    expect(exportsOf(result)).toEqual(["LIMIT", "ON", "mode", "needed", "other"]);
    expect(result.leftOut).toMatchObject({ excluded: 1, unchosen: { function: 1, type: 1 } });
    await expect(imported(api, { ...foreign, from: ["ther.h"] })).rejects.toThrow('no file named "ther.h"');
    await expect(imported(api, { ...foreign, exclude: ["absent"] })).rejects.toThrow('nothing named "absent"');
    await expect(imported(api, { ...foreign, exclude: ["*"] })).rejects.toThrow("also excluded");
  });
});
