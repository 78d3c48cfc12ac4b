// `offsetof import` as a user meets it: a configuration file, a shim, and the types of the module.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import { targetOf } from "@offsetof/layout-core";
import { buildSharedLibrary, findCompiler, libraryFileName } from "@offsetof/toolchain";
import { describe, expect, it } from "vitest";
import { ifInstalled } from "../../../test/support/needs.ts";
import { emptyFolder, root, runtimes } from "../../../test/support/processes.ts";

const { path: cwd, write } = emptyFolder();
for (const folder of ["node_modules", "sub"]) mkdirSync(join(cwd, folder));
symlinkSync(root, join(cwd, "node_modules/offsetof"), "junction");
const node = (...args) => spawnSync(runtimes.node, args, { cwd, encoding: "utf8" });
const offsetof = (...args) => node(join(root, "dist/cli.mjs"), ...args);
const contentOf = (name) => readFileSync(join(cwd, name), "utf8");

write(
  "sub/shop.h",
  `#include <stddef.h>
  typedef struct shop shop; typedef struct cart cart;
  typedef struct { int x, y; } point; typedef struct line { point from; const point *to; struct line *next; } line;
  int shop_open(shop **out, const char *name); void shop_free(shop *); cart *shop_cart(shop *); size_t cart_size(cart *);
  int length(const line *); void move(point *); extern const int limit; int shop_secret(void);
  static inline int twice(int n) { return 2 * n; }
  #define LOW(x) ((x) & 0xff)`,
);
write(
  "sub/rules.ts",
  `import type { ImportConfig } from "offsetof";
  export default { header: "shop.h", output: "shop.ts", library: "shop", shim: "shim.c", exclude: "*secret",
    handles: { shop: "*_free" }, results: "shop_open(out)", errors: { shop_open: { when: "negative" } },
  } satisfies ImportConfig;`,
);

describe.skipIf(!(await ifInstalled(loadClang)))("offsetof import", () => {
  it("and verify read all from a configuration, whose paths start at the file", () => {
    const { status, stderr } = offsetof("import", "--config", "sub/rules.ts");
    expect(status, stderr).toBe(0);
    expect(stderr).toContain("Excluded 1 name.\nImported 2 records, 2 other types, 0 constants, 6 functions, 1 inline");
    expect(stderr).toMatch(/Build the shim with this command.*\n.* sub.shim\.c/);
    expect(contentOf("sub/shim.c")).toContain('#include "shop.h"');
    expect(offsetof("verify", "--config", "sub/rules.ts")).toMatchObject({ status: 0, stderr: "" });
    expect(offsetof("verify", "--config", "sub/rules.ts", "-D", "size_t=short").status).not.toBe(0);
  });

  it("writes types that refuse the wrong pointer, with rules and with --typed alone", () => {
    expect(offsetof("import", "sub/shop.h", "--typed", "-o", "typed.ts").status).toBe(0);
    write(
      "use.ts",
      `import { alloc, dlopen } from "offsetof";
      import "./sub/rules.ts";
      import { open } from "./sub/shop.ts";
      import * as h from "./typed.ts";
      const { symbols: typed, variables } = dlopen("shop", h.functions, { variables: h.variables });
      typed.length({ from: { x: 1 }, to: { y: h.LOW(variables.limit) } });
      typed.shop_open(null, new Uint8Array(1));
      typed.cart_size(typed.shop_cart(null)) satisfies bigint;
      h.LOW(1n) satisfies bigint;
      // @ts-expect-error a cart is no shop
      typed.shop_free(typed.shop_cart(null));
      typed.move(alloc(h.line));
      // @ts-expect-error a line starts with a point, but a point is no line
      typed.length(alloc(h.point));
      // @ts-expect-error C's change to a copy would be lost
      typed.move({ x: 1 });
      // @ts-expect-error it is const
      variables.limit = 1;
      const ruled = open().symbols;
      using shop = ruled.shop_open("name");
      ruled.cart_size(ruled.shop_cart(shop));
      // @ts-expect-error a shop is no cart
      ruled.cart_size(shop);`,
    );
    const strict = [
      "--ignoreConfig",
      "--strict",
      "--noEmit",
      "--noUnusedLocals",
      "--skipLibCheck",
      "--target",
      "esnext",
    ];
    const modules = ["--allowImportingTsExtensions", "--module", "preserve"];
    const tsc = node(join(root, "node_modules/typescript/bin/tsc"), ...strict, ...modules, "use.ts");
    expect(tsc).toMatchObject({ status: 0, stdout: "" });
  });

  it("finds a library by its path from the module, wherever the program runs", () => {
    const file = `a #1/${libraryFileName("shop", targetOf())}`;
    write(
      "shop.c",
      `${process.platform === "win32" ? "__declspec(dllexport)" : ""} int shop_secret(void) { return 7; }`,
    );
    buildSharedLibrary(findCompiler(), { sources: [join(cwd, "shop.c")], output: join(cwd, "sub", file) });
    write("sub/near.mjs", `export default { header: "shop.h", output: "../out/near.mjs", library: "./${file}" };`);
    expect(offsetof("import", "--config", "sub/near.mjs").status).toBe(0);
    const program = 'import("./out/near.mjs").then(({ open }) => console.log(open().symbols.shop_secret()))';
    expect(node("-e", program)).toMatchObject({ stdout: "7\n", stderr: "" });
    mkdirSync(join(cwd, "dist/out"), { recursive: true });
    write("dist/out/near.mjs", contentOf("out/near.mjs"));
    const moved = program.replace("./out", "./dist/out");
    expect(node("-e", moved)).toMatchObject({ stdout: "7\n", stderr: "" });
    rmSync(join(cwd, "sub", file));
    const { stderr } = node("-e", moved);
    for (const place of ["dist/sub", "sub"]) expect(stderr).toContain(join(cwd, place, file));
  });

  it("names every wrong rule, and then writes nothing", () => {
    const good = '{ header: "sub/shop.h", output: "good.js" }';
    const bad = '{ header: "sub/shop.h", output: "bad.js", out: ["mvoe(0)", "length(0)"] }';
    write("offsetof.config.mjs", `export default [${good}, ${bad}];`);
    const { status, stderr } = offsetof("import");
    expect([status, existsSync(join(cwd, "good.js"))]).toEqual([2, false]);
    expect(stderr).toMatch(/"mvoe\(0\)" matches nothing.*\n.*"length\(0\)" contradicts the header/);
  });
});
