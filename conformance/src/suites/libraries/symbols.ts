import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { c } from "@offsetof/layout-core";
import type { Case } from "../../case.ts";
import { named } from "../binding.ts";

export const symbolCases = (path: string): Case[] =>
  named({
    "symbols: a library calls its own function, though the runtime has one of that name"({ api }) {
      const { symbols } = api.dlopen(path, {
        by_name: { args: [c.uint], returns: c.uint },
        by_table: { args: [c.int, c.uint], returns: c.uint },
      });
      assert.deepEqual([symbols.by_name(10), symbols.by_table(0, 10), symbols.by_table(1, 10)], [1112, 11, 12]);
    },

    "symbols: so does its constructor"({ api, target, notRun }) {
      if (target.os === "windows") notRun("a DLL's calls to itself never pass through the loader");
      assert.equal(api.dlopen(path, {}, { variables: { at_load: c.uint } }).variables.at_load, 42);
    },

    "symbols: it shares the C library's variables with the process"({ api, target, notRun }) {
      if (target.os !== "linux") notRun("only on Linux does a program hold copies of them");
      const { symbols } = api.dlopen(path, {
        environ_address: { returns: c.address },
        timezone_address: { returns: c.address },
        count_environment: { returns: c.int },
      });
      const libc = api.dlopen({ name: "c" }, { setenv: { args: [c.string, c.string, c.int], returns: c.int } });
      assert.equal(libc.addressOf("environ"), symbols.environ_address());
      assert.equal(libc.addressOf("timezone"), symbols.timezone_address());
      const before = symbols.count_environment();
      libc.symbols.setenv("OFFSETOF_NEW_VARIABLE", "1", 1);
      assert.equal(symbols.count_environment(), before + 1);
    },

    "names: the C library, with its mathematics"({ api }) {
      const { symbols } = api.dlopen(
        { name: "c" },
        { strlen: { args: [c.string], returns: c.size_t }, cos: { args: [c.double], returns: c.double } },
      );
      assert.deepEqual([symbols.strlen("four"), symbols.cos(0)], [4n, 1]);
    },

    "names: a base name and a version"({ api, target }) {
      const file = { windows: "absent-3.dll", darwin: "libabsent.3.dylib" }[target.os as string] ?? "libabsent.so.3";
      assert.throws(
        () => api.dlopen({ name: "absent", version: 3 }, {}),
        ({ message }: Error) => message.includes(`  ${file}: `),
      );
      assert.throws(() => api.dlopen({ name: "lib/z" }, {}), /name must be a base name/);
    },

    "names: a file URL, as an object or as the text that import.meta.resolve gives"({ api, folder }) {
      const copy = join(folder(), `with space é#${extname(path)}`);
      copyFileSync(path, copy);
      for (const url of [pathToFileURL(copy), pathToFileURL(copy).href]) {
        const library = api.dlopen(url, { bump: { returns: c.int } });
        assert(library.symbols.bump() > 7);
        library.close();
      }
    },

    "errno is the C library's, and is refused for a DLL that shares none"({ api, target }) {
      const strtod = { args: [c.string, c.address], returns: c.double, errno: true } as const;
      api.dlopen({ name: "c" }, { strtod }).symbols.strtod("1e999", null);
      assert.equal(api.lastError(), /* ERANGE */ 34);
      if (target.os !== "windows") return;
      const call = (): unknown => api.dlopen("kernel32.dll", { GetTickCount: { errno: true } }).symbols.GetTickCount();
      assert.throws(call, /GetTickCount: errno cannot be captured: .* imports no C runtime/);
    },

    "a DataView passes in place, from its own offset"({ api }) {
      const { memset } = api.dlopen({ name: "c" }, { memset: { args: [c.address, c.int, c.size_t] } }).symbols;
      const bytes = new Uint8Array(4);
      memset(new DataView(bytes.buffer, 1, 2), 9, 2);
      assert.deepEqual([...bytes], [0, 9, 9, 0]);
    },
  });
