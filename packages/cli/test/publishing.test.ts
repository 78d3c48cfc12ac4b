// What a generated module is like for tsc, an editor and a bundler.
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import ts from "typescript";
import { beforeAll, describe, expect, it } from "vitest";
import { ifInstalled } from "../../../test/support/needs.ts";
import { emptyFolder, root, runtimes, tool } from "../../../test/support/processes.ts";

const { path, write, run } = emptyFolder();
mkdirSync(join(path, "node_modules"));
symlinkSync(root, join(path, "node_modules/offsetof"), "junction");
write("package.json", '{ "type": "module" }');

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("\n");
// Spelt out for each function, the record makes a table far longer than tsc will write.
write(
  "big.h",
  `typedef struct { ${many(100, (it) => `int member${it};`)} } Wide; typedef struct { char c; Wide wide; } Other;
  ${many(400, (it) => `int take${it}(Wide value);`)}
  Other *other(void); void move(Wide *where, int by); int find(int *out, const char *key, int function);
  struct chain { union { struct chain *next; struct chain *prev; }; union { int a; float b; }; };
  int sum(const int *items, int count);
  #ifdef __wasm__
  typedef long long number; typedef struct { int both, here; } part;
  #define LIMIT 1
  #else
  typedef int number; typedef struct { int both; } part;
  #define LIMIT 0x100000000
  #endif
  number get(part *); part whole(void);
  #define ANSWER 42
  #define shift(p) move(p, 1)`,
);
write(
  "offsetof.config.mjs",
  `export default { header: "big.h", output: "big.ts", library: "big", targets: ["wasm32-wasi", "win32-ia32"],
    results: "find(out)", errors: { find: { when: "nonzero" } }, counts: { "sum(items)": "count" } };`,
);
const uses = {
  "right.ts": `export * from "./big.js"; import { get, LIMIT, whole } from "./big.js";
    get(null) satisfies number | bigint; whole().both satisfies number;
    // @ts-expect-error it is a bigint on one target
    get(null) satisfies number;
    // @ts-expect-error and a number on the other
    get(null) satisfies bigint;
    // @ts-expect-error
    LIMIT satisfies number;
    // @ts-expect-error one target lacks it
    whole().here;`,
  "wrong.ts": 'import { move, other } from "./big.js"; move(other(), 1);',
};

describe.skipIf(!(await ifInstalled(loadClang)))("a generated module", () => {
  let program: ts.Program;
  const fileOf = (name) => program.getSourceFile(join(path, name));
  const errorsIn = (name) =>
    ts.getPreEmitDiagnostics(program, fileOf(name)).map((it) => ts.flattenDiagnosticMessageText(it.messageText, "\n"));

  beforeAll(() => {
    run(runtimes.node, [join(root, "dist/cli.mjs"), "import"]);
    for (const [name, text] of Object.entries(uses)) write(name, text);
    const options = {
      strict: true,
      declaration: true,
      skipLibCheck: true,
      noUnusedLocals: true,
      outDir: join(path, "out"),
    };
    const files = Object.keys(uses).map((it) => join(path, it));
    program = ts.createProgram(files, { ...options, module: ts.ModuleKind.NodeNext, types: [] });
  }, 120_000);

  it("has a declaration file, and types that hold on every target", () => {
    expect([...errorsIn("big.ts"), ...errorsIn("right.ts"), ...program.emit(fileOf("big.ts")).diagnostics]).toEqual([]);
    expect(readFileSync(join(path, "out/big.d.ts"), "utf8")).toContain("export declare let take399");
  });

  it("has a declaration file for interfaces that lead to each other", ({ skip }) => {
    if (!existsSync("/usr/x86_64-w64-mingw32/include")) skip("MinGW's headers are not installed");
    const flags = [
      "--target",
      "x86_64-windows-gnu",
      "--only",
      "IStorage,CoGetObject,PROPVARIANT",
      "--library",
      "ole32",
    ];
    run(runtimes.node, [join(root, "dist/cli.mjs"), "import", "objbase.h", ...flags, "-o", "com.ts"]);
    const com = ts.createProgram([join(path, "com.ts")], program.getCompilerOptions());
    const problems = [...com.getSemanticDiagnostics(), ...com.emit().diagnostics];
    expect(problems.map(({ messageText }) => messageText)).toEqual([]);
    expect(readFileSync(join(path, "out/com.d.ts"), "utf8")).not.toMatch(/\bany\b/);
  });

  it("names the two C types in a short error for a wrong pointer", () => {
    const [error] = errorsIn("wrong.ts");
    expect(error).toMatch(/^Argument of type '.{0,20}"Other".{0,20}' is not assignable to .{0,60}"Wide"/);
    expect(error.length).toBeLessThan(1000);
  });

  it("keeps the names of parameters", () => {
    const checker = program.getTypeChecker();
    const namesOf = (name) => {
      const symbol = checker.tryGetMemberInModuleExports(name, checker.getSymbolAtLocation(fileOf("big.ts")));
      const [signature] = checker.getTypeOfSymbol(symbol).getCallSignatures();
      return checker
        .signatureToSignatureDeclaration(signature, ts.SyntaxKind.FunctionType)
        .parameters.map((it) => it.name.text);
    };
    expect(["move", "shift", "find", "sum"].map(namesOf)).toEqual([
      ["where", "by"],
      ["p"],
      ["key", "function_"],
      ["items", "count"],
    ]);
  });

  it("leaves in a bundle only what is used", () => {
    const bundled = (name) => {
      write("app.ts", `import { ${name} } from "./big.ts"; console.log(${name});`);
      return run(tool("esbuild"), ["app.ts", "--bundle", "--minify", "--external:offsetof", "--format=esm"]);
    };
    expect(bundled("ANSWER").length).toBeLessThan(200);
    expect(bundled("shift")).toMatch(/member99.*"move"/);
    expect(bundled("shift")).not.toMatch(/take\d|Other/);
  });
});
