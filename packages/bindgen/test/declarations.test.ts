import { c, decode, layoutOf, sizeOf } from "@offsetof/layout-core";
import { expect, it } from "vitest";
import { imported, withLibclang } from "./importing.ts";

/** The module's text without comments, on one line. */
const code = ({ source }) => source.replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, "").replace(/\s+/g, " ");

withLibclang("import: declarations", () => {
  it("keeps portable names, and follows no pointer but text", async () => {
    const result = await imported(`
      #include <stddef.h>
      #include <stdint.h>
      #include <stdarg.h>
      typedef struct db db; typedef unsigned char uuid[16]; typedef int compare(const void *, const void *);
      typedef struct item { struct item *next; const char *name; char *buffer; size_t size; uint32_t id; } item;
      struct arrays { char text[8]; wchar_t wide[4]; uint8_t raw[3]; char __pad[2]; char grid[2][5]; char tail[]; };
      size_t strlen(const char *);
      int query(db **, const char sql[], const char key[32], uuid, int (*rows)[3], compare *, const unsigned char *);
      typedef union { item *one; db *other; } either __attribute__((transparent_union)); int take(either);
      int print(const char *, ...); int vprint(const char *, va_list);
      int renamed(void) __asm__("${process.platform === "darwin" ? "_" : ""}renamed_v2");`);
    for (const expected of [
      'db = made(() => c.opaque("db"))',
      "next: c.pointer(to$item), name: text, buffer: c.pointer(c.char), size: c.size_t, id: c.u32,",
      'text: c.chars(8), wide: c.chars(4, "wchar"), raw: c.bytes(3), __pad: c.bytes(2), grid: c.array(c.chars(5), 2), tail: c.bytes(),',
      '"strlen", () => ({ args: [text], returns: c.size_t })',
      "c.pointer(c.pointer(db)), text, c.pointer(c.chars(32), { const: true }), c.pointer(uuid), c.pointer(c.array(c.int, 3)), compare, c.pointer(c.uchar, { const: true })",
      '"print", () => ({ args: [text], variadic: [], returns: c.int',
      '"vprint", () => ({ args: [text, c.address], returns: c.int',
      '"take", () => ({ args: [c.pointer(to$item)]',
      '"renamed", () => ({ symbol: "renamed_v2"',
    ]) {
      expect(code(result)).toContain(expected);
    }
    expect(result.unverified()).toEqual([]);
  });

  it("reads packing and alignment as they were written", async () => {
    const { module, unverified } = await imported(`
      struct aligned { char a; _Alignas(int) char b; int c __attribute__((aligned(2 * sizeof(int)))); };
      #pragma pack(push, 4)
      struct no_effect_here { int a; };
      #pragma pack(pop)
      #define PACKED(name, body) _Pragma("pack(push, 2)") struct name { body }; _Pragma("pack(pop)")
      PACKED(by_macro, char a; int b;)
      typedef struct { int a; } raised __attribute__((aligned(16)));
      struct lifted { union { int i; struct { short lo, hi; }; }; int : 0; unsigned unnamed1 : 3; };`);
    expect(layoutOf(module.aligned).members.map(({ offset }) => offset)).toEqual([0, 4, 8]);
    expect([module.no_effect_here.pack, module.by_macro.pack, module.raised.align]).toEqual([4, 2, 16]);
    expect(layoutOf(module.lifted).members.map(({ name }) => name)).toEqual(["i", "lo", "hi", "unnamed1"]);
    expect(unverified()).toEqual([]);
  });

  it("gives Windows' typedefs their widths on every target", async () => {
    const header = "typedef unsigned long DWORD; typedef struct { DWORD size; long raw; } INFO;";
    const { module } = await imported(header, { target: "x86_64-windows-msvc" });
    expect(sizeOf(module.DWORD, "linux-x64")).toBe(4);
    expect(decode(module.INFO, Uint8Array.of(1, 0, 0, 0, 2, 0, 0, 0), "win32-x64")).toEqual({ size: 1, raw: 2n });
  });

  it("exports names that clash with each other or with JavaScript", async () => {
    const { module, unverified } = await imported(`
      typedef struct c { struct functions *f; int class, constructor; } c;
      struct functions { c held; void (*by_value)(struct functions); };
      enum { new, delete = 5, undefined, new_ }; typedef int string;
      struct stat { int a; }; int stat(struct stat *); int __proto__(void);
      struct node { int a; }; typedef struct node *node;
      struct both { int a; }; enum { both = 3 };
      typedef struct { int y; } *only_pointer;
      typedef unsigned char hidden;
      #define hidden int`);
    expect(module).toMatchObject({ new: 0, delete: 5, undefined: 6, new_: 7, both: 3 });
    const names = ["c", "struct_functions", "string", "stat", "node", "struct_node", "struct_both"];
    expect(names.map((name) => module[name].name)).toEqual([
      "c",
      "functions",
      "string",
      "stat",
      "node",
      "struct node",
      "both",
    ]);
    expect(Object.keys(module.functions)).toEqual(["stat", "__proto__"]);
    expect(unverified()).toEqual([]);
  });

  it("imports complex numbers, vectors, _Float16 and GCC's byte orders", async () => {
    const { module, reasons } = await imported(
      `
      typedef float four __attribute__((vector_size(16))); enum kind { ONE = 1 };
      struct numbers { _Complex double z; _Float16 half; four lanes; };
      _Complex float mix(four, _Float16);
      #define NETWORK __attribute__((scalar_storage_order("big-endian")))
      struct NETWORK packet { unsigned short ports[2]; enum kind kind; void *next; };
      struct NETWORK flags { int first : 1; };
      #pragma scalar_storage_order big-endian
      struct under { int n; };
      #pragma scalar_storage_order default
      struct after { int n; };`,
      { target: "x86_64-linux-gnu" },
    );
    const four = c.typedef("four", c.vector(c.float, 4));
    expect(module.numbers).toEqual(c.struct("numbers", { z: c.complex(c.double), half: c.float16, lanes: four }));
    expect(module.functions.mix).toMatchObject({
      args: [four, c.float16],
      returns: c.complex(c.float),
    });
    expect(module.packet).toEqual(
      c.struct("packet", { ports: c.array(c.bigEndian(c.ushort), 2), kind: c.bigEndian(c.u32), next: c.address }),
    );
    expect(reasons.flags).toBe("first: offsetof has no bit-fields in the other byte order");
    expect(reasons.under).toBe("a #pragma may set its byte order: describe it by hand, with c.bigEndian");
    expect(module.after).toEqual(c.struct("after", { n: c.int }));
  });

  it("lists what it skips, with the reason", async () => {
    const { reasons, module, source } = await imported(
      `
      struct quad { __float128 z; }; void by_value(struct quad); void by_pointer(struct quad *);
      typedef __bf16 four __attribute__((vector_size(8))); struct proto { int __proto__; };
      struct __attribute__((ms_struct)) foreign { char a : 1; int b : 1; char c : 1; };
      static inline int local(void) { return 1; } extern __thread int counter;
      void wide(float __attribute__((vector_size(32)))); int __attribute__((ms_abi)) windows(int);
      #define first(x) ((x)[0])
      #define alias by_value
      #define TODAY __DATE__`,
      { target: "x86_64-linux-gnu" },
    );
    expect(reasons).toEqual({
      quad: "z: offsetof has no __float128",
      by_value: "it needs quad, which was skipped",
      four: "offsetof has no vectors of __bf16",
      proto: expect.stringContaining("__proto__"),
      foreign: "its layout follows rules that offsetof lacks: clang has b at bit 32, not 1",
      local: expect.stringContaining("static"),
      counter: expect.stringContaining("thread-local"),
      wide: expect.stringContaining("-mavx"),
      windows: expect.stringContaining("calling convention"),
      first: "it reads memory, with [",
      alias: "it needs quad, which was skipped",
      TODAY: "it depends on __DATE__",
    });
    expect(Object.keys(module)).toEqual(["functions", "open", "variables"]);
    expect(module.functions.by_pointer.args).toEqual([c.address]);
    expect(source).toContain("// - macro first: it reads memory, with [\n");
  });

  it("evaluates constants, whatever their neighbours are", async () => {
    const { module, reasons, unverified } = await imported(
      String.raw`
      enum wide { LOW, HIGH = 1ULL << 40 }; static const unsigned long long FLAG = 1; static const int SMALL = -7;
      #define OPEN (
      #define UNSIGNED 0xFFFFFFFFu
      #define BRACE {
      #define INDIRECT BRACE
      #define ALL 0xFFFFFFFFFFFFFFFFULL
      #define COMMENT /##/
      #define LEAST (-2147483647 - 1)
      #define LIST 1, 2
      #define LETTER 'a'
      #define RATIO 1.5e3f
      #define TEXT "a\"b\\\n\0c" "é" "\xff"
      #define CAST ((const char *)"p")
      #define INSIDE ("abc" + 1)
      #define SIZE sizeof(enum wide)
      #define NONE ((void *)0)
      #define SPECIAL ((void *)1)
      #define WIDE L"é😀\x1234" "5"
      #define TWICE 1
      #undef TWICE
      #define TWICE 2`,
      // An enum of MSVC's is never wider than an int.
      { target: "x86_64-linux-gnu" },
    );
    const { functions, variables, open, wide, ...constants } = module;
    expect(constants).toEqual({
      ...{
        LOW: 0n,
        HIGH: 2n ** 40n,
        FLAG: 1n,
        SMALL: -7,
        UNSIGNED: 2 ** 32 - 1,
        ALL: 2n ** 64n - 1n,
        LEAST: -(2 ** 31),
      },
      ...{ LETTER: 97, RATIO: 1500, TEXT: 'a"b\\\n\0cé\udcff', CAST: "p", SIZE: 8, NONE: null, SPECIAL: 1n },
      ...{ WIDE: "é😀\u12345", TWICE: 2 },
    });
    expect(Object.keys(reasons)).toEqual(["OPEN", "BRACE", "INDIRECT", "COMMENT", "LIST", "INSIDE"]);
    expect(unverified()).toEqual([]);
  });

  it("keeps the comments that belong to a declaration", async () => {
    const { source } = await imported(
      [
        "/**\n * A point.\n *\n *   Indented.\n */\ntypedef struct {\n  int x; /**< Across. */\n  // Down.\n  int y;\n} point;",
        "int first(void);\n/* About first. */\n\nint second(void);",
        "/* Above. */\n#define A 1\n#define B 2 // Beside.\n#define C 3",
        "typedef void (*on_text)(const char *s, int len); struct span { const char *data; int size; };",
        "enum { /// One.\n ONE = 1 };",
      ].join("\n"),
    );
    expect(source).toContain("/**\n * A point.\n *\n *   Indented.\n */\nexport const point");
    expect(source).toContain("  /** Across. */\n  x: c.int,\n  /** Down. */\n  y: c.int,");
    expect(source).toContain(
      "/** Above. */\nexport const A = 1;\n/** Beside. */\nexport const B = 2;\nexport const C = 3;",
    );
    expect(source).toContain("/** One. */\nexport const ONE");
    expect(source).not.toContain("About first");
    expect(source).toContain('/** A pointer, until a rule says counts: { "span.data": "size" }');
  });
});
