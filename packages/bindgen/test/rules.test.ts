// Rules against a small library that counts what it has open, so that a leak or a double free shows.
import { c, read } from "@offsetof/adapter-node";
import { afterEach, expect, it } from "vitest";
import { expectConfig } from "../src/index.ts";
import { built, imported, withLibclang } from "./importing.ts";

const types = `#include <stddef.h>
  typedef struct db db; typedef struct row row; typedef void session; typedef unsigned char letter;
  typedef struct { int kind; char *message; } failure;
  typedef struct { char *name; const char *blob; const int *items; size_t count; } entry;
  typedef int (*visitor)(const char *data, size_t size);
  #define db_main(out) db_open(out, "main")
  #define db_total(items) db_sum(items, 2)
  enum { DB_DONE = -3 };`;
const prototypes = `
  int db_open(db **out, const char *name); void db_free(db *); int db_first(db *, row **out); void row_free(row **);
  int db_next(db *, int *value); int db_peek(db *, row **out); int db_size(const db *, size_t *size);
  char *db_name(const db *); void db_release(void *); int db_list(int **items, size_t *count);
  int db_sum(const int *items, size_t count); int db_fill(char *buffer, size_t size); int db_visit(visitor);
  int db_top(const int *items, int last);
  const letter *db_upper(const letter *); int db_entry(entry *out); void db_double(int *value);
  session *session_new(int isGood); void session_end(session *); unsigned db_flush(unsigned code); int db_system(void);
  const failure *last_failure(void); const char *status_text(unsigned); int open_count(void);`;

const header = types + prototypes;

const source = `${["errno", "stdio", "stdlib", "string"].map((it) => `#include <${it}.h>\n`).join("")}
  ${types} ${prototypes.replace(/[^;]+;/g, "EXPORT $&")}
  struct db { int left; char name[8]; };
  static int count; static failure last;
  static void *make(size_t size) { count++; return calloc(1, size); }
  void db_release(void *memory) { count--; free(memory); }
  int open_count(void) { return count; }
  int db_open(db **out, const char *name) {
    if (!*name) { last.message = "no name\\n"; return -2; }
    *out = make(sizeof(db)); (*out)->left = 2; strcpy((*out)->name, name); return 0;
  }
  void db_free(db *it) { db_release(it); }
  int db_first(db *it, row **out) { *out = make(1); return 0; }
  int db_peek(db *it, row **out) { *out = (row *)it; return 0; }
  void row_free(row **it) { db_release(*it); *it = 0; }
  int db_next(db *it, int *value) { return it->left ? (*value = it->left--, 0) : DB_DONE; }
  int db_size(const db *it, size_t *size) { *size = strlen(it->name); return 0; }
  char *db_name(const db *it) { return strcpy(make(8), it->name); }
  int db_list(int **items, size_t *n) { *items = make(8); (*items)[1] = 9; *n = 2; return 0; }
  int db_sum(const int *items, size_t n) { int sum = 0; while (n--) sum += items[n]; return sum; }
  int db_top(const int *items, int last) { return items[last]; }
  int db_fill(char *buffer, size_t size) { return snprintf(buffer, size, "filled"); }
  int db_visit(visitor visit) { return visit("abcdef", 3); }
  const letter *db_upper(const letter *text) { static letter upper[2]; upper[0] = *text - 32; return upper; }
  int db_entry(entry *out) { static const int items[] = { 4, 5 }; *out = (entry){ "name", "\\1\\0\\2", items, 2 }; return 0; }
  void db_double(int *value) { *value *= 2; }
  session *session_new(int isGood) { return isGood ? make(1) : 0; }
  void session_end(session *it) { db_release(it); }
  unsigned db_flush(unsigned code) { return code; }
  int db_system(void) { errno = ENOENT; return -1; }
  const failure *last_failure(void) { return &last; }
  const char *status_text(unsigned code) { return code == 7 ? "disk full" : 0; }`;

const negative = { when: "negative", message: "last_failure->message" };
const rules = {
  handles: { "{db,row}": "*_free", session: "session_end" },
  results: ["db_*(out)", "db_size(1)", "db_list(items)"],
  out: ["db_next(value)", "db_fill(buffer)", "db_list(count)"],
  inout: "db_double(int *)",
  borrowed: "db_peek(out)",
  owned: { "db_name(return)": "db_release", "db_list(items)": "db_release", "session_new(return)": true },
  counts: {
    "db_{sum,list}(items)": "count",
    "db_fill(buffer)": "size",
    "visitor(data)": "size",
    "entry.items": "count",
  },
  text: ["letter", "entry.name"],
  notText: "entry.blob",
  errors: {
    "db_*": negative,
    db_next: { ...negative, allow: ["DB_DONE"] },
    db_sum: false,
    db_flush: { when: "nonzero", message: "status_text" },
    db_system: { when: "negative", message: "errno" },
    session_new: { when: "null" },
  },
};

withLibclang("import: rules", async () => {
  const path = built({ "db.c": source });
  const { module, unverified } = await imported(header, { rules: { ...rules, library: path } });
  const lib = module.open().symbols;
  afterEach(() => expect(lib.open_count()).toBe(0));

  it("give a module that verifies", () => {
    expect(unverified().filter(({ status }) => status === "failed")).toEqual([]);
  });

  it("make handles that close once, by either way", () => {
    const [db, session] = [lib.db_open("one"), lib.session_new(1)];
    const row = lib.db_first(db);
    expect(lib.open_count()).toBe(3);
    expect(() => lib.db_free(session)).toThrow(/db_free args\[0\]/);
    expect(lib.db_peek(db)).toBe(db.address);
    for (const handle of [row, session, row]) handle.close();
    lib.db_free(db);
    db.close();
    expect(() => lib.db_size(db)).toThrow("use after close");
  });

  it("throw with the library's words and the status", () => {
    const thrown = (message, code) => expect.objectContaining({ message, code });
    expect(() => lib.db_open("")).toThrow(thrown("db_open failed with -2: no name", -2));
    expect(() => lib.db_flush(7)).toThrow(thrown("db_flush failed with 7: disk full", 7));
    expect(() => lib.db_flush(8)).toThrow(thrown("db_flush failed with 8", 8));
    expect(() => lib.db_system()).toThrow(thrown("db_system failed with errno 2", 2));
    expect(() => lib.session_new(0)).toThrow(thrown("session_new failed", null));
    expect([lib.db_flush(0), lib.db_sum([-5], 1)]).toEqual([0, -5]);
  });

  it("return results, and fill out parameters until an allowed status", () => {
    const [db, box, seen] = [lib.db_open("four"), { value: 0 }, []];
    while (lib.db_next(db, box) !== module.DB_DONE) seen.push(box.value);
    const twice = { value: 21 };
    lib.db_double(twice);
    expect([seen, lib.db_size(db), lib.db_name(db), twice.value]).toEqual([[2, 1], 4n, "four", 42]);
    db.close();
  });

  it.each([
    ["[1]", [7], 0],
    [2, [6, 7], 1],
  ])("take %j for a fixed length", async (count, right, last) => {
    const { module } = await imported(header, { rules: { counts: { "db_top(items)": count }, library: path } });
    const { db_top } = module.open().symbols;
    expect(db_top(right, last)).toBe(7);
    expect(() => db_top([...right, 0], last)).toThrow(/db_top args\[0\]/);
  });

  it("tie counts to their buffers", () => {
    const [text, pieces] = [{ value: "" }, []];
    lib.db_fill(text, 5);
    lib.db_visit((data) => pieces.push(data));
    expect([text.value, pieces, lib.db_list({ value: 0n }), lib.db_sum([1, 2, 3], 3)]).toEqual([
      "fill",
      ["abc"],
      [0, 9],
      6,
    ]);
    expect(() => lib.db_sum([1, 2], 3)).toThrow(/db_sum.*count/);
  });

  it("hold through the macros that call their functions", () => {
    const db = lib.db_main();
    expect([lib.db_name(db), lib.db_total([1, 2])]).toEqual(["main", 3]);
    expect(() => lib.db_total([1])).toThrow(/count/);
    db.close();
  });

  it("hold for a function and for each macro that renames it, whichever they name", async () => {
    const renaming = `${header}
      #define DB(name) db_ ## name
      #define total DB(sum)
      #define all(...) db_sum(__VA_ARGS__)
      #define finish DB(free)`;
    const named = { counts: { "total(0)": "1" }, errors: { all: { when: "negative" } }, handles: { db: "finish" } };
    const { module } = await imported(renaming, { rules: { ...named, out: "db_open(0)", library: path } });
    const [{ total, all, db_sum, db_open }, db] = [module.open().symbols, {}];
    for (const sum of [total, all, db_sum]) {
      expect(() => sum([1], 2)).toThrow(/the count is 2/);
      expect(() => sum([-1], 1)).toThrow(/failed with -1/);
    }
    db_open(db, "one");
    db.value.close();
  });

  it("say what is text", () => {
    const { name, blob, items } = lib.db_entry();
    expect([lib.db_upper("q"), name, items, [...read(c.bytes(3), blob)]]).toEqual(["Q", "name", [4, 5], [1, 0, 2]]);
  });

  it("leave out the words of another thread after an async call", async () => {
    const slow = { handles: { db: "db_free" }, results: "db_open(0)", errors: { db_open: negative }, async: "db_open" };
    const { db_open } = (await imported(header, { rules: slow })).module.open(path).symbols;
    (await db_open("x")).close();
    await expect(db_open("")).rejects.toMatchObject({ message: "db_open failed with -2" });
  });

  it("ask the call's own handle for the words, where it still has one", async () => {
    const declared = `typedef struct zip zip; zip *zip_new(void); int zip_free(zip *); const char *zip_error(const zip *);
      int zip_add(zip *, int code); int zip_size(int *out, int code, const zip *); int zip_init(void); int zip_slow(zip *);
      void *zip_find(zip *);`;
    const zip = built({
      "zip.c": `#include <stdio.h>\n#include <stdlib.h>
        ${declared.replace(/(?!typedef)\b(?:zip \*zip_|int zip_|const char|void \*zip_)/g, "EXPORT $&")}
        struct zip { char text[16]; };
        zip *zip_new(void) { return calloc(1, sizeof(zip)); }
        int zip_free(zip *it) { free(it); return -9; }
        const char *zip_error(const zip *it) { return it->text; }
        int zip_add(zip *it, int code) { if (it) sprintf(it->text, "bad %d", code); return code; }
        int zip_size(int *out, int code, const zip *it) { *out = 4; return code; }
        int zip_init(void) { return -1; }
        int zip_slow(zip *it) { return -1; }
        void *zip_find(zip *it) { return 0; }`,
    });
    const { module } = await imported(declared, {
      rules: {
        handles: { zip: "zip_free" },
        owned: { "zip_new(return)": true },
        results: "zip_size(out)",
        async: "zip_slow",
        errors: {
          "zip_*": { when: "negative", message: "zip_error" },
          zip_find: { when: "null", message: "zip_error" },
        },
      },
    });
    const { zip_new, zip_free, zip_add, zip_size, zip_init, zip_slow, zip_find } = module.open(zip).symbols;
    const saying = (message) => expect.objectContaining({ message });
    const [one, two] = [zip_new(), zip_new()];
    // Often enough for a function to get code of its own.
    for (let code = -1; code > -3000; code--)
      expect(() => zip_add(one, code)).toThrow(saying(`zip_add failed with ${code}: bad ${code}`));
    expect(() => zip_add(two.address, -5)).toThrow(saying("zip_add failed with -5: bad -5"));
    expect(() => zip_size(-1, two)).toThrow(saying("zip_size failed with -1: bad -5"));
    expect(() => zip_find(one)).toThrow(saying("zip_find failed: bad -2999"));
    expect(zip_size(0, one)).toBe(4);
    expect(() => zip_add(null, -1)).toThrow(saying("zip_add failed with -1"));
    expect(() => zip_init()).toThrow(saying("zip_init failed with -1"));
    await expect(zip_slow(one)).rejects.toEqual(saying("zip_slow failed with -1"));
    for (const handle of [one, two]) expect(() => zip_free(handle)).toThrow(saying("zip_free failed with -9"));
  });

  it.each([
    [{ counts: { "db_sum(0)": 1 } }, 'write "1" for the size_t in parameter 1, or "[1]" for a fixed length'],
    [{ counts: { "db_s*(items)": 1 } }, 'db_sum(items): 1 could mean two things: write "1" for the size_t'],
    [{ counts: { "db_list(0)": 1 } }, 'write "1" for the size_t * in parameter 1'],
    [{ counts: { "db_top(0)": 1 } }, 'write "1" for the int in parameter 1'],
    [
      { results: "db_opn(out)" },
      'results "db_opn(out)" matches nothing: nothing named db_opn is imported, but db_open is',
    ],
    [{ out: "db_next(valu)" }, 'out "db_next(valu)" matches nothing: db_next has 0, value'],
    [{ out: "db_{next,gone}(value)" }, "nothing named db_gone"],
    [{ out: "db_next" }, "expected function(parameter)"],
    [{ out: "db_sum(items)" }, "contradicts the header: db_sum(items): C does not write through const int *"],
    [{ out: "db_fill(buffer)" }, "char * is a buffer, so it needs a rule in counts"],
    [{ results: "db_size(size)" }, "its status would be lost"],
    [{ handles: { db: "row_free" } }, "row_free takes row **, and not db"],
    [{ handles: { db: "db_fre" } }, "declare no function db_fre, but db_free"],
    [{ counts: { "db_sum(items)": "size" } }, "nothing beside it is named size"],
    [{ counts: { "entry.items": "name" } }, "name is char *, which is no count"],
    [{ owned: { "db_sum(return)": true } }, "int is no pointer to data"],
    [{ errors: { db_flush: { when: "negative" } } }, "it returns unsigned int, which cannot be negative"],
    [{ errors: { db_next: { when: "negative", allow: ["DONE"] } } }, "DONE is no integer constant"],
    [{ errors: { db_next: { when: "negative", message: "open_count" } } }, "open_count returns int, which is no text"],
    [{ errors: { db_main: { when: "negative" } } }, "db_main is a macro, so name the functions that it calls"],
    [{ text: "failure" }, "it is no integer of 1, 2 or 4 bytes"],
  ])("name a wrong one: %j", async (wrong, message) => {
    await expect(imported(header, { rules: wrong })).rejects.toThrow(message);
  });
});

it.each([
  [{ header: "a.h", handle: {} }, 'unknown option "handle"'],
  [{ output: "a.ts" }, "header is missing"],
  [{ header: "a.h", results: [1] }, "results"],
  [{ header: "a.h", counts: { "f(a)": -1 } }, 'counts "f(a)": expected a name, a whole number or false'],
  [{ header: "a.h", errors: { f: { when: "odd" } } }, /errors "f".*when/],
])("refuses the configuration %j", (config, message) => {
  expect(() => expectConfig(config, "rules.ts")).toThrow(message);
});
