// What the importer leaves to a person, and what it takes from the header's own words.
import { alloc, c, callback, read, sizeOf, stringAt } from "@offsetof/adapter-node";
import { targetOf } from "@offsetof/layout-core";
import { expect, it } from "vitest";
import { imported, opened, withLibraries } from "./importing.ts";

const isGnu = targetOf().compiler === "gcc";

withLibraries("import: text with a length beside it", () => {
  const header = `#include <stddef.h>
    typedef struct { const char *start; size_t n; } Slice;
    typedef struct { int keylen; int flags; const char *key; const char *label; int kind; } Entry;
    typedef struct { const char *begin, *end; } Range;
    typedef struct { const char *title; int tagCount; const int *tags; } Post;
    Slice slice(void); const char *blob(int id, unsigned *length); const char *name_of(int id);
    void next(const char **line, size_t *size); void each(void (*visit)(const char *word, int size));
    int take(const char *text, size_t length);`;
  const source = `Slice slice(void) { return (Slice){ "abcdef", 3 }; }
    const char *blob(int id, unsigned *length) { *length = 3; return "\\0ab"; }
    void next(const char **line, size_t *size) { *line = "one two"; *size = 3; }
    void each(void (*visit)(const char *, int)) { visit("red green", 3); }`;
  const results = "next(line)";

  it("stays a pointer, and each place is listed with its rule", async () => {
    const { lib, undecided, unverified } = await opened(header, source, { results });
    expect(undecided.map((it) => it.replace(/, or text: .*/, "")).sort()).toEqual([
      'counts: { "Entry.key": "keylen" }',
      'counts: { "Slice.start": "n" }',
      'counts: { "blob(return)": "length" }',
      'counts: { "each.visit(word)": "size" }',
      'counts: { "next(line)": "size" }',
      'notText: "Range.begin"',
      'notText: "Range.end"',
    ]);
    const pointers = [lib.slice().start, lib.blob(0, new Uint32Array(1)), lib.next(new BigUint64Array(1))];
    lib.each((word) => pointers.push(word));
    expect(pointers.map((it) => stringAt(it, 2))).toEqual(["ab", "\0a", "on", "re"]);
    expect(unverified()).toEqual([]);
  });

  it("is text once the listed rules are pasted", async () => {
    const { undecided } = await imported(header, { rules: { results } });
    const counts = undecided.flatMap((it) => Object.entries(JSON.parse(/\{.*\}/.exec(it)?.[0] ?? "{}")));
    const rules = { results, counts: Object.fromEntries(counts), notText: "Range.begin", text: "Range.end" };
    const ruled = await opened(header, source, rules);
    const texts = [ruled.lib.slice().start, ruled.lib.blob(0, { value: 0 }), ruled.lib.next({ value: 0 })];
    ruled.lib.each((word) => texts.push(word));
    expect([texts, ruled.undecided]).toEqual([["abc", "\0ab", "one", "red"], []]);
  });
});

withLibraries("import: what the header says", () => {
  it("ties a trailing array to its count", async () => {
    const header = `
      struct Open { short n; int items[] __attribute__((counted_by(n))); };
      struct One { double weight; short n; char name[1]; }; struct None { int n; unsigned char data[0]; };
      struct Open *open_run(void); struct One *one(void); int last(const struct One *);
      struct Real { long long n; double at[1]; }; double first(struct Real);`;
    const source = `struct Open *open_run(void) { static int all[] = { 2, 7, 8 }; return (void *)all; }
      struct One *one(void) { static struct { double w; short n; char name[16]; } it = { 1, 9, "eleven two" }; return (void *)&it; }
      int last(const struct One *it) { return it->name[it->n - 1]; }
      double first(struct Real it) { return it.at[0]; }`;
    const { lib, module, unverified } = await opened(header, source, {
      counts: { "One.name": "n", "None.data": "n", "Real.at": "n" },
    });
    expect([read(module.Open, lib.open_run()).items, read(module.One, lib.one()).name]).toEqual([[7, 8], "eleven tw"]);
    expect([sizeOf(module.One), lib.last({ name: "longer than one!" })]).toEqual([16, 33]);
    expect(lib.first({ at: [2.5] })).toBe(2.5);
    expect(unverified()).toEqual([]);
    const inner = imported("struct Row { int n; int items[1]; int after; };", {
      rules: { counts: { "Row.items": "n" } },
    });
    await expect(inner).rejects.toThrow("at the end of a struct");
  });

  it("takes lengths and directions from access", async () => {
    const header = `#define ACCESS(...) __attribute__((nothrow, access(__VA_ARGS__)))
      int access(const char *path, int mode);
      int total(int *items, int n) ACCESS(read_only, 1, 2); void label(int n, char *to) ACCESS(__write_only__, 2, 1);
      void twice(int *value) ACCESS(read_write, 1);`;
    const source = `int total(int *items, int n) { return n ? items[0] + total(items + 1, n - 1) : 0; }
      void label(int n, char *to) { to[0] = 'x'; to[1] = 0; } void twice(int *value) { *value *= 2; }`;
    const { lib, unverified } = await opened(header, source);
    const [text, number] = [{}, { value: 4 }];
    lib.label(8, text);
    lib.twice(number);
    expect([lib.total(Object.freeze([1, 2, 3]), 3), text.value, number.value]).toEqual([6, "x", 8]);
    expect(() => lib.total(Int32Array.of(1), 3)).toThrow("too short");
    expect(unverified()).toEqual([]);
    const undone = await opened(header, source, { counts: { "label(to)": false } });
    using room = alloc(c.chars(2));
    undone.lib.label(99, room.address);
    expect(room.read()).toBe("x");
  });

  it.runIf(isGnu)("frees what has a deallocator", async () => {
    const header = `#include <stdlib.h>
      typedef struct Box Box; void box_free(Box *); void text_free(void *); int live(void);
      #if __GNUC__ >= 11 && !defined __clang__
      #define FREED_BY(f) __attribute__((malloc, malloc(f, 1)))
      #endif
      FREED_BY(box_free) Box *box_new(void); FREED_BY(text_free) char *greet(void); FREED_BY(text_free) char *room(size_t);`;
    const source = `static int count; int live(void) { return count; }
      void text_free(void *it) { count--; free(it); } void box_free(Box *it) { text_free(it); }
      char *room(size_t size) { count++; return calloc(1, size); } Box *box_new(void) { return (Box *)room(1); }
      char *greet(void) { char *it = room(3); it[0] = 'h'; it[1] = 'i'; return it; }`;
    const { lib, unverified } = await opened(header, source);
    const [closed, given, room] = [lib.box_new(), lib.box_new(), lib.room(4)];
    expect([lib.greet(), lib.live()]).toEqual(["hi", 3]);
    closed.close();
    lib.box_free(given);
    lib.text_free(room);
    expect([given.closed, lib.live(), unverified()]).toEqual([true, 0, []]);
  });

  it("reads SAL annotations, also among a macro's arguments", async () => {
    const header = `${[
      "_In_",
      "_In_z_",
      "_Out_",
      "_Inout_",
      "_In_reads_bytes_(n)",
      "_Out_writes_to_(n, m)",
      "_Field_size_(n)",
      "_When_(a, b)",
    ]
      .map((it) => `#undef ${it.replace(/\(.*/, "")}\n#define ${it}\n`)
      .join("")}
      #define API(name, ...) int name(__VA_ARGS__)
      typedef struct { int count; _Field_size_(count) short *items; } List; typedef struct { int x; } Point;
      API(sum, _In_reads_bytes_(size) int *items /* not _Out_ */, int size);
      int name(_In_z_ char *prefix, _Out_writes_to_(room, return) char *to, int room, _Out_ int *length);
      int move(_Inout_ Point *point, _In_ List *list, _When_(list, _Out_) int *maybe);`;
    const source = `int sum(int *items, int size) { return items[size / 4 - 1]; }
      int name(char *prefix, char *to, int room, int *length) { to[0] = *prefix; to[1] = 0; return *length = 1; }
      int move(Point *point, List *list, int *maybe) { return point->x += list->items[list->count - 1] + *maybe; }`;
    const { lib, unverified } = await opened(header, source);
    const [text, length, point] = [{}, {}, { x: 1 }];
    lib.name("q", text, 4, length);
    lib.move(point, { items: [10, 20] }, Int32Array.of(300));
    expect([lib.sum([5, 6], 8), text.value, length.value, point.x]).toEqual([6, "q", 1, 321]);
    expect(() => lib.move(point, { items: [1] }, { value: 1 })).toThrow("args[2]");
    expect(unverified()).toEqual([]);
  });

  it("honours an attribute that changes the call, or skips the function", async () => {
    const header = `typedef union { signed char step; unsigned char raw; } Delta __attribute__((transparent_union));
      int widen(Delta by); int gone(void) __attribute__((unavailable)); extern int lost __attribute__((unavailable));
      int sized(char *const to __attribute__((pass_object_size(0))), int n);
      static inline double half(x, y) float x; short y; { return x / y; }`;
    const { lib, reasons, shim, unverified } = await opened(
      header,
      "int widen(Delta by) { return by.step; }",
      {},
      { shim: "shim.c" },
    );
    expect(lib.widen(-3)).toBe(-3);
    expect(reasons).toEqual({
      gone: expect.stringMatching("unavailable"),
      lost: expect.stringMatching("unavailable"),
      sized: expect.stringMatching("hidden parameter"),
    });
    expect(shim).toContain("(double offsetof_0, int offsetof_1)");
    expect(unverified()).toEqual([]);
  });

  it("gives a hidden function's name to its macro", async () => {
    const names = ["swapped", "plus", "other", "peeks", "checked", "quick", "cut", "renamed"];
    const header = `${names.map((it) => `int ${it}(int a, int b);`).join("")} extern int *table;
      #define swapped(a, b) swapped(b, a)
      #define plus(a, b) (plus(a, b) + 1)
      #define other(a, b) checked(b, a)
      #define cut(a, b) cut((char)(a), b)
      #define renamed checked
      #define peeks(a, b) table[a]
      #define checked(a, b) ({ __typeof__(a) first = (a); checked(first, (int)(b)); })
      #define quick(a, b) ((b) ? (quick)(a, b) : (a))`;
    const source = names.map((it) => `#undef ${it}\nint ${it}(int a, int b) { return a - b; }\n`).join("");
    const { lib, module, reasons } = await opened(header.replace("checked(b, a)", "(checked)(b, a)"), source);
    expect(Object.keys(module.functions).sort()).toEqual(
      [
        "cut_function",
        "renamed",
        "renamed_function",
        "checked",
        "other",
        "other_function",
        "peeks_function",
        "plus_function",
        "quick",
        "swapped_function",
      ].sort(),
    );
    expect([lib.other(5, 2), lib.swapped_function(5, 2), lib.quick(5, 2)]).toEqual([-3, 3, 3]);
    expect(reasons.swapped).toBe("a macro of its name does something else, so the function itself is swapped_function");
  });

  it("gives a macro's result the type of its cast", async () => {
    const header = `typedef struct { int kind; } Base; typedef struct { Base base; int width; } Window;
      typedef void (*Any)(void); Base *check(Base *); int width_of(Window *); int run(Any);
      #define WINDOW(it) ((Window *)(void *)check((Base *)(it)))
      #define ANY(f) ((Any)(f))`;
    const source = `Base *check(Base *it) { return it; } int width_of(Window *it) { return it->width; }
      int run(Any f) { return ((int (*)(int))f)(20); }`;
    const { lib, module, unverified } = await opened(header, source);
    using window = alloc(module.Window, { width: 7 });
    using twice = callback(c.fn({ args: [c.int], returns: c.int }), (it) => it * 2);
    expect([lib.width_of(lib.WINDOW(window)), lib.run(lib.ANY(twice))]).toEqual([7, 40]);
    expect([module.functions.WINDOW.returns.to(), module.Window.base]).toEqual([module.Window, "base"]);
    expect(unverified()).toEqual([]);
  });

  it.runIf(isGnu)("warns if it has to take clang's branches", async () => {
    const { module, warnings } = await imported("#if __GNUC__ > 4\n_Decimal32 price(void);\n#endif\n#define ONE 1");
    expect([module.ONE, warnings.get("__GNUC__")]).toEqual([1, expect.stringContaining("decimal")]);
  });

  it.runIf(isGnu)("reads a header as the target's compiler does, with the build's flags", async () => {
    const header = `#if __GNUC__ >= 5 && !defined __clang__
      typedef long long Count;
      #else
      typedef int Count;
      #endif
      enum Small { LAST = 200 }; struct Pair { enum Small one, two; }; char high(void); const char *word(void);`;
    const source = `char high(void) { return '\\xff'; } const char *word(void) { return "é"; }`;
    for (const [flag, high] of [
      ["-funsigned-char", 255],
      ["-fsigned-char", -1],
    ]) {
      const { lib, module, unverified } = await opened(header, source, {}, { cflags: `${flag} -fshort-enums` });
      expect([sizeOf(module.Count), sizeOf(module.Pair), lib.high(), lib.word()]).toEqual([8, 2, high, "é"]);
      expect(unverified()).toEqual([]);
    }
  });
});
