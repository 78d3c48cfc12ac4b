// What a library offers besides plain functions: other names, macros that call, inline functions and variables.
import { dirname, join } from "node:path";
import { alloc, c, dlopen, encode, read, sizeOf } from "@offsetof/adapter-node";
import { expect, it } from "vitest";
import { built, imported, saved, withLibclang } from "./importing.ts";

const opened = (header, source, table, options) =>
  dlopen(
    built({ "api.c": `#include <stdarg.h>\n#include <stdio.h>\n#include <string.h>\n${header}\n${source}` }),
    table,
    options,
  );

withLibclang("import: calling", () => {
  it("gives a renamed function and variable their public names", async () => {
    const header = `#define add __lib_add
      #define plus add
      #define sum(...) __lib_add(__VA_ARGS__)
      #define bits __lib_bits
      int add(int, int); extern const int bits;`;
    const { module, unverified } = await imported(header);
    const source = "EXPORT int add(int a, int b) { return a + b; } EXPORT const int bits = 64;";
    const { symbols, variables } = opened(header, source, module.functions, { variables: module.variables });
    expect([symbols.add(1, 2), symbols.plus(3, 4), symbols.sum(5, 6), variables.bits]).toEqual([3, 7, 11, 64]);
    expect(unverified()).toEqual([]);
  });

  it("calls through a macro as C does", async () => {
    const header = `typedef struct state { int top; } state;
      int set(state *, int index, const char *why, long long *unused); unsigned char narrow(unsigned char);
      const char *trace(void);
      #define pop(s, n) set(s, -(n) - 1, "pop", 0)
      #define twice(s, n) (set((s), (n), "first", (void *)0), pop(s, n))
      #define unless(s, n) (set(s, n, "test", 0) || set(s, 9, "else", 0))
      #define both(s, n) do { pop(s, n); pop(s, (n) * 2); } while (0)
      #define named(s, n) set(s, n, "" "v" "1.0", 0)
      #define quick(s, n) (__builtin_constant_p(n) && (n) == 0 ? ((s)->top < 0 ? -1 : 1) : pop(s, n))
      #define cut(s, n) set(s, narrow((unsigned char)((n) + 250)) == 4, "cut", 0)`;
    const names = ["pop", "twice", "unless", "both", "named", "quick", "cut"];
    const source = `static char text[200], shown[200];
      EXPORT int set(state *s, int index, const char *why, long long *unused) {
        sprintf(text + strlen(text), "%s %d %d;", why, index, !unused);
        return s->top = index;
      }
      EXPORT unsigned char narrow(unsigned char n) { return n; }
      EXPORT const char *trace(void) { strcpy(shown, text); *text = 0; return shown; }
      ${names.map((it) => `EXPORT int c_${it}(state *s, int n) { ${it === "both" ? "" : "return"} ${it}(s, n); }`).join("\n")}`;
    const { module, reasons } = await imported(header);
    expect(reasons).toEqual({});
    const inC = names.map((it) => [`c_${it}`, { args: [c.address, c.int], returns: it === "both" ? c.void : c.int }]);
    const { symbols } = opened(header, source, { ...module.functions, ...Object.fromEntries(inC) });
    const state = alloc(module.state);
    for (const name of names) {
      for (const n of [0, 1, 10, -3]) {
        const [ours, theirs] = [name, `c_${name}`].map((it) => [symbols[it](state, n), symbols.trace(), state.read()]);
        expect(ours, `${name}(${n})`).toEqual(theirs);
      }
    }
    expect(() => symbols.pop(state, 0.5)).toThrow(/pop.*args\[1\]/);
    expect(symbols.trace()).toBe("");
    const checked = opened(header, source, { ...module.functions, pop: { ...module.functions.pop, check() {} } });
    expect(() => checked.symbols.pop(state, 1)).toThrow("pop: a macro cannot have check");
    state.free();
  });

  it("gives an initialiser the bytes that C gives it", async () => {
    const header = `typedef struct { unsigned version; void (*notify)(void); } lib_hooks;
      typedef struct {
        unsigned version : 4; _Bool on; long long limit; double ratio; char name[6]; short pair[2]; void *none;
        lib_hooks hooks; union { int whole; float real; } either;
      } lib_diff_options;
      typedef struct { int x, y; } lib_diff; typedef struct { const char *text; } label;
      #define LIB_HOOKS_INIT { 1 }
      #define LIB_DIFF_OPTIONS_INIT { 2, 1, -1, 0.25, "abc", { 7 }, 0, LIB_HOOKS_INIT, { .real = 1.5f } }
      #define ORIGIN ((lib_diff){ .y = 3 })
      #define LABEL_INIT { "é" }
      #define UNKNOWN { 1, 2 }
      void hook(void);
      #define LIB_HOOKS_DEFAULT { 1, hook }`;
    const { module, reasons } = await imported(header);
    expect(Object.keys(reasons)).toEqual(["UNKNOWN", "LIB_HOOKS_DEFAULT"]);
    expect([module.ORIGIN, module.LABEL_INIT]).toEqual([{ x: 0, y: 3 }, { text: "é" }]);
    const type = module.initializers.LIB_DIFF_OPTIONS_INIT;
    expect(type).toBe(module.lib_diff_options);
    const library = opened(header, "EXPORT lib_diff_options expected = LIB_DIFF_OPTIONS_INIT;", {});
    const expected = read(c.bytes(sizeOf(type)), library.addressOf("expected"));
    expect(encode(type, module.LIB_DIFF_OPTIONS_INIT)).toEqual(expected);
  });

  it("wraps inline functions in a shim", async () => {
    const header = saved({
      "api.h": `typedef struct { int x, y; } point;
        static inline point moved(point p, int by) { return (point){ p.x + by * STEP, p.y }; }
        static inline void fill(int n, int items[n], int (*make)(int)) { while (n--) items[n] = make(n); }
        inline int c99(void) { return 99; }
        static inline int many(int n, ...) { return n; }
        #define nudged(p) moved(p, 1)`,
    });
    const options = { header, defines: ["STEP=10"], shim: join(dirname(header), "shim.c") };
    const { module, shim, reasons } = await imported("", options);
    expect(reasons).toEqual({ many: "it is inline and variadic, and C cannot pass a ... on" });
    const { symbols } = dlopen(built({ "shim.c": shim }, [`-I${dirname(header)}`]), module.inlines);
    const items = new Int32Array(3);
    symbols.fill(3, items, (n) => n * n);
    expect([symbols.moved({ x: 1, y: 2 }, 3), symbols.nudged({ x: 1 }), symbols.c99(), [...items]]).toEqual([
      { x: 31, y: 2 },
      { x: 11, y: 0 },
      99,
      [0, 1, 4],
    ]);
  });

  it("takes `int f();`, and a callback that hands its va_list on", async () => {
    const header = `#include <stdarg.h>
      int old(); typedef void (*logger)(const char *, va_list);
      void report(logger); int format(char *, const char *, va_list);`;
    const source = `EXPORT int old() { return 5; }
      static void say(logger log, const char *text, ...) { va_list list; va_start(list, text); log(text, list); va_end(list); }
      EXPORT void report(logger log) { say(log, "%d of %s, %.1f", 3, "four", 0.5); }
      EXPORT int format(char *to, const char *text, va_list list) { return vsprintf(to, text, list); }`;
    const { module, unverified } = await imported(header);
    const { old, report, format } = opened(header, source, module.functions).symbols;
    const line = Buffer.alloc(40);
    report((text, list) => void format(line, text, list));
    expect([old(), line.toString().split("\0")[0]]).toEqual([5, "3 of four, 0.5"]);
    expect(unverified()).toEqual([]);
  });

  it("reads and assigns variables", async () => {
    const header = `extern int level; extern const char version[]; extern const double ratio;
      extern int (*hook)(int); extern int table[]; int run(void);`;
    const source = `static int same(int n) { return n; }
      EXPORT int level = 2; EXPORT const char version[] = "1.2"; EXPORT const double ratio = 0.5;
      EXPORT int (*hook)(int) = same; EXPORT int run(void) { return hook(level); }`;
    const { module, reasons, unverified } = await imported(header);
    expect(Object.keys(reasons)).toEqual(["table"]);
    const { symbols, variables } = opened(header, source, module.functions, { variables: module.variables });
    variables.level = 7;
    expect([symbols.run(), variables.hook(4), variables.version, variables.ratio]).toEqual([7, 4, "1.2", 0.5]);
    expect(() => Object.assign(variables, { ratio: 1 })).toThrow(/ratio/);
    expect(unverified()).toEqual([]);
  });

  it("warns of a call that gcc and clang make differently", async () => {
    const header = `struct odd { float a; int : 8; }; void take(struct odd); void point(struct odd *);
      typedef struct odd (*maker)(void); struct hooks { void (*on)(struct odd); };`;
    const { warnings, source } = await imported(header, { target: "x86_64-linux-gnu" });
    expect([...warnings.keys()]).toEqual(["take", "maker", "hooks.on"]);
    expect(source).toMatch(/Warning: gcc and clang pass args\[0\] differently.*\nconst take =/);
    expect((await imported(header, { target: "x86_64-apple-darwin" })).warnings.size).toBe(0);
  });
});
