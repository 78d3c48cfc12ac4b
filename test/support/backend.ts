// What ffi-core asks of every `Backend`, tried on an adapter's source with nothing above it.
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { root } from "./processes.ts";
import { programFolder } from "./programs.ts";

const words = {
  i8: ["int8_t", "-128"],
  u8: ["uint8_t", "255"],
  i16: ["int16_t", "-32768"],
  u16: ["uint16_t", "65535"],
  i32: ["int32_t", "-2147483648"],
  u32: ["uint32_t", "4294967295"],
  i64: ["int64_t", "-9223372036854775808"],
  u64: ["uint64_t", "18446744073709551615"],
  f32: ["float", "-1.5"],
  f64: ["double", "0.1"],
  pointer: ["void *", "140737488355320"],
};

// A library of the system depends on the C library, through which a backend may look for `dlsym`.
const source = `#include <stdint.h>
#include <stdlib.h>
#ifdef _WIN32
#define API __declspec(dllexport)
#else
#define API
#endif
${Object.entries(words)
  .map(([word, [type]]) => `API ${type} echo_${word}(${type} value) { return value; }`)
  .join("\n")}

API void *own_bytes(void) { return calloc(4, 1); }
API uint8_t byte_at(const uint8_t *address) { return *address; }
API void call_twice(void (*callback)(void)) { callback(); callback(); }
`;

/** Declares the tests of the backend that `packages/adapter-<runtime>` exports as `name`. */
export function testBackend(runtime, name) {
  const folder = programFolder();
  const library = folder.library("backend", source);
  const adapter = join(root, "packages", `adapter-${runtime}`);
  const module = join(adapter, "node_modules/.cache/backend.cjs");
  buildSync({
    stdin: { contents: `export { ${name} as backend } from "./src/backend.ts";`, resolveDir: adapter },
    bundle: true,
    platform: "node",
    external: ["koffi", "bun:ffi"],
    outfile: module,
  });
  const using = (main) =>
    folder.program(
      runtime,
      `async ({ builtin, attempt }, { module, library, words }) => {
        const { backend } = (await builtin("node:module")).createRequire(module)(module);
        const bind = (symbol, args, returns) => backend.bind(backend.systemSymbol(library, symbol), args, returns);
        return (${main})({ backend, bind, attempt, words });
      }`,
      { module, library, words },
    );

  test("each scalar crosses at the edge of its range", () => {
    const echoed = using(({ bind, words }) =>
      Object.entries(words).map(([word, [, text]]) =>
        String(bind(`echo_${word}`, [word], word)(/^[iu]64$/.test(word) ? BigInt(text) : Number(text))),
      ),
    );
    expect(echoed).toEqual(Object.values(words).map(([, text]) => text));
  });

  test("C reads a view at its address, and JavaScript writes C's memory in place", () => {
    const seen = using(({ backend, bind }) => {
      const byteAt = bind("byte_at", ["pointer"], "u8");
      const view = Uint8Array.of(7, 8, 9).subarray(2);
      const address = Number(bind("own_bytes", [], "pointer")());
      const memory = new Uint8Array(backend.memoryAt(address, 4));
      memory[1] = 20;
      return [byteAt(backend.addressOf(view)), byteAt(address + 1), [...memory]];
    });
    expect(seen).toEqual([9, 20, [0, 20, 0, 0]]);
  });

  test("C calls an entry", () => {
    const calls = using(({ backend, bind }) => {
      let count = 0;
      bind("call_twice", ["pointer"])(backend.entryTo(() => void count++));
      return count;
    });
    expect(calls).toBe(2);
  });

  test("a symbol that is missing is an error", () => {
    expect(using(({ bind, attempt }) => attempt(() => bind("no_such_symbol", [])))).toMatch(/symbol/);
  });
}
