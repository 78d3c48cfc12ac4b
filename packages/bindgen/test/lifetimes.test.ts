// The rules `kept` and `within`.
import { expect, it } from "vitest";
import { imported, opened, withLibraries } from "./importing.ts";

const header = `typedef struct Doc Doc; typedef struct Part Part;
  Doc *doc_new(const char *title); void doc_free(Doc *); void doc_name(Doc *doc, const char *name, int flags);
  const char *doc_title(Doc *); Part *doc_part(Doc *); int part_use(Part *); void part_free(Part *);
  #define doc_rename(name, doc) doc_name(doc, name, 0)`;

const source = `#include <stdlib.h>
  struct Doc { const char *title; };
  Doc *doc_new(const char *title) { Doc *doc = malloc(sizeof *doc); doc->title = title; return doc; }
  void doc_free(Doc *doc) { free(doc); }
  void doc_name(Doc *doc, const char *name, int flags) { doc->title = name; }
  const char *doc_title(Doc *doc) { return doc->title; }
  Part *doc_part(Doc *doc) { return (Part *)doc; }
  int part_use(Part *part) { return 1; }
  void part_free(Part *part) {}`;

const handles = { handles: { Doc: "doc_free", Part: "part_free" }, owned: { "doc_new(return)": true } };

withLibraries("lifetimes", () => {
  it("keeps text by a result and by a parameter, also through a macro, and ends a borrowed child", async () => {
    const kept = { "doc_new(title)": "return", "doc_name(name)": "doc" };
    const { lib, unverified } = await opened(header, source, { ...handles, kept, within: { Part: "Doc" } });
    const [first, second] = [lib.doc_new("first"), lib.doc_new("second")];
    lib.doc_rename("renamed", second);
    lib.doc_new("third").close();
    expect([lib.doc_title(first), lib.doc_title(second)]).toEqual(["first", "renamed"]);
    const part = lib.doc_part(first);
    expect(lib.part_use(part)).toBe(1);
    first.close();
    expect(() => lib.part_use(part)).toThrow("use after close");
    expect(unverified()).toEqual([]);
  });

  it.for([
    [{ kept: { "doc_name(flags)": true } }, "int is no pointer"],
    [{ kept: { "doc_name(name)": "flags" } }, "flags is int, which cannot keep it"],
    [{ kept: { "doc_name(name)": "document" } }, "nothing beside it is named document"],
    [{ kept: { "doc_title(return)": true } }, "only a parameter can be kept"],
    [{ within: { Part: "Book" } }, "no rule in handles names Book"],
    [{ within: { Page: "Doc" } }, "matches nothing"],
  ])("refuses %j", async ([rules, reason]) => {
    await expect(imported(header, { rules: { ...handles, ...rules } })).rejects.toThrow(reason);
  });
});
