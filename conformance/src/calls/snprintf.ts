// The C library's own variadic function, with seeded formats. What it should print is worked out without it.
import assert from "node:assert/strict";
import type { Type } from "@offsetof/layout-core/types/model";
import { type Random, seeded } from "@offsetof/toolchain/fuzz/random";
import type { Api, Case } from "../case.ts";

/** Gives the address, since Windows has `snprintf` only in its headers. */
export const snprintfSource = `#include <stdio.h>
typedef int print(char *, size_t, const char *, ...);
#ifdef _WIN32
__declspec(dllexport)
#endif
print *address_of_snprintf(void) { return snprintf; }
`;

type Conversion = readonly [format: string, type: Type, value: number | bigint | string];

function conversion({ c }: Api, { pick, between }: Random): Conversion {
  // An odd number of eighths prints the same in C and in JavaScript, and a float holds it exactly.
  const eighths = (between(-9999, 9999) * 2 + 1) / 8;
  return pick<Conversion>([
    ["%d", c.int, between(-(2 ** 31), 2 ** 31 - 1)],
    ["%d", c.i8, between(-128, 127)],
    ["%d", c.u16, between(0, 65_535)],
    ["%lld", c.longlong, BigInt(between(-(2 ** 30), 2 ** 30)) * 0x1_2345_6789n],
    ["%.3f", c.double, eighths],
    ["%.3f", c.float, eighths],
    ["%s", c.string, `text${between(0, 999)}`],
  ]);
}

/** Calls `snprintf` with from none to 40 variadic arguments. */
export function snprintfCase(library: string, seed: number): Case {
  return {
    name: "snprintf",
    declaration: "int snprintf(char *text, size_t size, const char *format, ...);",
    run({ api, target }): void {
      const { c } = api;
      const opened = api.dlopen(library, { address_of_snprintf: { args: [], returns: c.address } }, { target });
      const address = opened.symbols.address_of_snprintf() as bigint;
      for (let count = 0; count <= 40; count++) {
        const random = seeded(seed, count);
        const conversions = random.list(count, () => conversion(api, random));
        const variadic = conversions.map(([, type]) => type);
        const snprintf = api.functionAt(address, { args: [c.address, c.size_t, c.string], variadic, returns: c.int });
        const text = Buffer.alloc(1024);
        const format = conversions.map(([each]) => each).join("|");
        const length = snprintf(text, text.length, format, ...(conversions.map(([, , value]) => value) as never[]));
        const expected = conversions.map(([, , value]) => value).join("|");
        assert.equal(
          text.toString("latin1", 0, length),
          expected,
          `snprintf printed ${text.subarray(0, length)} for ${format}, not ${expected}`,
        );
      }
      opened.close();
    },
  };
}
