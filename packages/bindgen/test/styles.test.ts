// Rules for the styles in which libraries are written. Each library counts what it has open, so that a leak shows.
import { alloc, read, viewAt } from "@offsetof/adapter-node";
import { expect, it } from "vitest";
import { imported, opened, withLibraries } from "./importing.ts";

const counting = `#include <stdlib.h>
  #include <string.h>
  static int count; int live(void) { return count; }
  static void *make(size_t size) { count++; return calloc(1, size); }
  static void drop(void *it) { count--; free(it); }\n`;

const thrownBy = (run) => {
  try {
    return run();
  } catch ({ message, code }) {
    return [message, code];
  }
};

withLibraries("import: a status through a parameter", () => {
  it("starts as zero, and is not passed", async () => {
    const header = `typedef enum { NOTICE = -1, FINE, SHORT, BAD } Status; const char *name_of(Status);
      int halve(Status *status, int number); void split(int number, int *rest, Status *status); int plain(int);
      #define halve_ten(status) halve(status, 10)`;
    const source = `const char *name_of(Status it) { return it == BAD ? "bad" : "?"; } int plain(int it) { return it; }
      int halve(Status *status, int number) { if (*status) return -1; *status = number < 0 ? BAD : number > 99 ? SHORT : NOTICE; return number / 2; }
      void split(int number, int *rest, Status *status) { *rest = number % 2; }`;
    const errors = { "*": { from: "Status *", when: "positive", allow: ["SHORT"], message: "name_of" } };
    const { lib, unverified } = await opened(header, source, { errors, results: "*(rest)" });
    expect([lib.halve(8), lib.halve(100), lib.split(7), lib.plain(3), lib.halve_ten()]).toEqual([4, 50, 1, 3, 5]);
    expect([thrownBy(() => lib.halve(-1)), unverified()]).toEqual([["halve failed with 2: bad", 2], []]);
  });

  const header = `typedef struct { unsigned domain; int code; char *message; } Fault; int live(void);
    void fault_free(Fault *); const char *fault_text(const Fault *); void text_free(void *);
    int parse(const char *text, Fault **fault); int run(char **words); Fault *check(int isGood);`;
  const source = `${counting} void fault_free(Fault *it) { drop(it); } void text_free(void *it) { drop(it); }
    const char *fault_text(const Fault *it) { return "asked"; }
    Fault *check(int isGood) { Fault *it = isGood ? 0 : make(sizeof *it); if (it) *it = (Fault){ 1, 22, "no digit" }; return it; }
    int parse(const char *text, Fault **fault) { *fault = check(*text <= '9'); return *text - '0'; }
    int run(char **words) { *words = strcpy(make(8), "refused"); return 1; }`;
  const nonnull = { from: "Fault **", when: "nonnull" };

  it.each([
    [{ errors: { parse: nonnull } }, "no digit"],
    [{ errors: { parse: { ...nonnull, message: "Fault.message", free: "text_free" } } }, "no digit"],
    [{ errors: { parse: { ...nonnull, message: "fault_text" } }, handles: { Fault: "fault_free" } }, "asked"],
    [{ errors: { parse: { ...nonnull, from: "fault" } }, owned: { "parse(fault)": "fault_free" } }, "no digit"],
  ])("may point to an error, which is read and freed: %j", async (rules, words) => {
    const { lib, unverified } = await opened(header, source, rules);
    expect([lib.parse("4"), thrownBy(() => lib.parse("x"))]).toEqual([4, [`parse failed with 22: ${words}`, 22]]);
    expect([lib.live(), unverified()]).toEqual([0, []]);
  });

  it("may be text, or the result", async () => {
    const errors = { run: { from: "char **", when: "nonnull", free: "text_free" }, check: { when: "nonnull" } };
    const { lib, unverified } = await opened(header, source, { errors });
    expect([thrownBy(lib.run)[0], thrownBy(() => lib.check(0))[0]]).toEqual([
      "run failed: refused",
      "check failed with 22: no digit",
    ]);
    expect([lib.check(1), lib.live(), unverified()]).toEqual([null, 0, []]);
  });

  it("is freed by no function that is a guess", async () => {
    const { warnings } = await imported(header, { rules: { errors: { run: { from: "char **", when: "nonnull" } } } });
    expect(warnings.get("char **")).toContain("nothing frees this error of run");
    const two = imported(`${header} void fault_unref(Fault *);`, { rules: { errors: { parse: nonnull } } });
    await expect(two).rejects.toThrow("fault_free and fault_unref may both free");
  });

  it.each([
    [{ parse: { from: "int *", when: "positive" } }, "it has no parameter int *"],
    [{ parse: { ...nonnull, when: "positive" } }, "what Fault ** points to cannot be positive"],
    [{ parse: { ...nonnull, message: "domain" } }, "Fault has no text in a member domain"],
  ])("is refused if it cannot hold: %j", async (errors, message) => {
    await expect(imported(header, { rules: { errors } })).rejects.toThrow(message);
  });
});

withLibraries("import: tables of functions", () => {
  const header = `typedef struct Item Item; typedef struct Problem Problem; typedef int (*sum_fn)(const int *items, int n);
    typedef struct api_ {
      Problem *(*Open)(int size, Item **out); void (*Close)(Item *item); Problem *(*Size)(const Item *item, int *size);
      const char *(*Explain)(const Problem *); void (*Forget)(Problem *); sum_fn Sum, Other; int (*Code)(int code);
    } Api;
    const Api *get_api(int isTerse); int live(void); const char *code_text(int);`;
  const source = `${counting} struct Item { int size; };
    static Problem *open_(int size, Item **out) { if (size < 0) return make(1); (*out = make(4))->size = size; return 0; }
    static Problem *size_(const Item *item, int *size) { *size = item->size; return 0; }
    static const char *wordy(const Problem *it) { return "too small"; } static const char *terse(const Problem *it) { return "no"; }
    static int sum(const int *items, int n) { return n ? *items + sum(items + 1, n - 1) : 0; }
    const char *code_text(int code) { return "odd"; } static int same(int code) { return code; }
    const Api *get_api(int isTerse) {
      static Api all[2];
      all[isTerse] = (Api){ open_, (void *)drop, size_, isTerse ? terse : wordy, (void *)drop, sum, sum, same };
      return all + isTerse;
    }`;
  const rules = {
    handles: { Item: "Api.Close" },
    errors: {
      "Api.*": { when: "nonnull", message: "Api.Explain", free: "Api.Forget" },
      "Api.Explain": false,
      "Api.Code": { when: "negative", message: "code_text" },
    },
    results: ["Api.*(out)", "Api.Size(size)"],
    counts: { "Api.Sum(items)": "n" },
    async: ["Api.Size", "Api.Sum"],
  };

  it("take the rules that functions take", async () => {
    const { lib, module, unverified } = await opened(header, source, rules);
    const [api, { Open }] = [viewAt(module.Api, lib.get_api(0)), read(module.Api, lib.get_api(1))];
    const [closed, given] = [api.Open(5), Open(6)];
    expect([await api.Size(closed), await api.Sum([1, 2], 2), api.Other(Int32Array.of(4), 1), lib.live()]).toEqual([
      5, 3, 4, 2,
    ]);
    expect([api.Open, Open, api.Code].map((it) => thrownBy(() => it(-1))[0])).toEqual([
      "api_.Open failed: too small",
      "api_.Open failed: no",
      "api_.Code failed with -1: odd",
    ]);
    closed.close();
    api.Close(given);
    expect([given.closed, lib.live(), unverified()]).toEqual([true, 0, []]);
  });

  it("keep their parameters' names, and are out of a plain wildcard's reach", async () => {
    const { lib, module, source: text } = await opened(header, source, { errors: { "*": { when: "negative" } } });
    expect([viewAt(module.Api, lib.get_api(0)).Code(-1), text.includes("/* code */ c.int")]).toEqual([-1, true]);
    const outside = imported(header, { rules: { errors: { get_api: { when: "nonnull", free: "Api.Close" } } } });
    await expect(outside).rejects.toThrow("Close takes Item *, and not Api");
  });
});

withLibraries("import: text, views and handles", () => {
  it("reads UTF-16 and UTF-32", async () => {
    const header = `#include <stddef.h>
      #include <uchar.h>
      typedef unsigned short Unit; typedef unsigned Rune; typedef struct { Unit name[4]; const Rune *runes; int n; } Word;
      const wchar_t *tail(const wchar_t *); const char16_t *tail16(const char16_t *); int copy(Unit *to, int room, const Rune *from);
      Word word(void);`;
    const source = `const wchar_t *tail(const wchar_t *it) { return it + 1; } const char16_t *tail16(const char16_t *it) { return it + 1; }
      int copy(Unit *to, int room, const Rune *from) { to[0] = from[1]; to[1] = 0; return room; }
      Word word(void) { return (Word){ u"é€", U"😀ab", 2 }; }`;
    const rules = { text: ["Unit", "Rune"], counts: { "copy(to)": "room", "Word.runes": "n" }, out: "copy(to)" };
    const { lib, unverified } = await opened(header, source, rules);
    const to = {};
    lib.copy(to, 4, "😀ß");
    expect([lib.tail("a😀"), lib.tail16("a😀"), lib.tail16(Uint16Array.of(1, 98)), to.value]).toEqual([
      "😀",
      "😀",
      "b",
      "ß",
    ]);
    expect([lib.word(), unverified()]).toEqual([{ name: "é€", runes: "😀a", n: 2 }, []]);
  });

  it("views C's memory, and takes values for a pointer that C only reads", async () => {
    const header = `typedef struct { int n; void *data; } Value; float *samples(unsigned *n); int first(Value *key, char *name);
      void lend(short **out, int *n); void fill(void (*with)(char *bytes, int n)); float peek(void);`;
    const source = `static float all[2] = { 1, 2 }; float *samples(unsigned *n) { *n = 2; return all; } float peek(void) { return all[0]; }
      int first(Value *key, char *name) { return ((char *)key->data)[key->n - 1] + *name; }
      void lend(short **out, int *n) { static short few[] = { 3, 4 }; *out = few; *n = 1; }
      void fill(void (*with)(char *, int)) { with((char *)all, 4); }`;
    const counts = { "samples(return)": "n", "Value.data": "n", "lend(out)": "n", "fill.with(bytes)": "n" };
    const rules = { counts, views: Object.keys(counts), in: "first({key,name})", results: "lend(out)" };
    const { lib, unverified } = await opened(header, source, rules);
    const samples = lib.samples({ value: 0 });
    samples[0] = 7;
    expect([lib.peek(), lib.first({ data: Uint8Array.of(0, 2) }, "A"), lib.lend({ value: 0 })]).toEqual([
      7,
      67,
      Int16Array.of(3),
    ]);
    lib.fill((bytes) => bytes.fill(0));
    expect([samples, unverified()]).toEqual([Float32Array.of(0, 2), []]);
    await expect(imported(header, { rules: { views: "samples(return)" } })).rejects.toThrow(
      "it needs a rule in counts",
    );
  });

  it("leaves the header's annotations unused on request", async () => {
    const header = "void twice(int *value) __attribute__((access(read_write, 1)));";
    const modules = await Promise.all([true, false].map((annotations) => imported(header, { rules: { annotations } })));
    expect(modules.map(({ module }) => module.functions.twice.args[0].direction)).toEqual(["inout", undefined]);
  });

  it("has handles whose typedef is a pointer, with invalid values and bases", async () => {
    const header = `typedef void *File; typedef File *FilePlace; typedef struct { int kind; } Base; typedef struct Rec { Base base; } *Lib;
      #define NO_FILE ((File)-1)
      File file_open(long it); void file_close(File); void file_pair(FilePlace out); void lib_new(Lib *out); void lib_done(Lib);
      int kind_of(Base *); int live(void);`;
    const source = `${counting} File file_open(long it) { return it ? (File)it : make(1); } void file_close(File it) { drop(it); }
      void file_pair(FilePlace out) { *out = make(1); } void lib_new(Lib *out) { (*out = make(4))->base.kind = 9; }
      void lib_done(Lib it) { drop(it); } int kind_of(Base *it) { return it->kind; }`;
    const handles = { File: { close: "file_close", invalid: ["NO_FILE", -2] }, Lib: "lib_done" };
    const { lib, module, unverified } = await opened(header, source, {
      handles,
      owned: { "file_open(return)": true },
      results: "*(out)",
    });
    const all = [lib.file_open(0), lib.file_pair(), lib.lib_new()];
    using derived = alloc(module.Rec, { base: { kind: 4 } });
    expect([lib.file_open(-1), lib.file_open(-2), lib.kind_of(all[2]), lib.kind_of(derived), lib.live()]).toEqual([
      null,
      null,
      9,
      4,
      3,
    ]);
    expect(() => lib.kind_of(all[0])).toThrow("expected a pointer to Base, got a File handle");
    for (const handle of all) handle.close();
    expect([lib.live(), unverified()]).toEqual([0, []]);
  });
});
