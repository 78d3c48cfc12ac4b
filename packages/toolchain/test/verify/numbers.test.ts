// Complex numbers, vectors and long doubles, beside the types of the same size that are easily taken for them.
import { c, targetOf } from "@offsetof/layout-core";
import { expect, it } from "vitest";
import { withEachCompiler } from "./against.ts";

const { complex, vector, array, struct, float, double, longdouble } = c;
const pairOf = (part, length = 2) => struct("Pair", { dat: array(part, length) });
const returnsInX87 = targetOf().longDouble.format === "x87" && targetOf().os !== "windows";
/** Windows x64 returns any record of 16 bytes through a pointer, whatever its members. */
const returnsInMemory = targetOf().os === "windows" && targetOf().arch === "x86_64";

/** A result in C, the types that are right for it, and those that are wrong. */
const results = [
  ["double _Complex", [complex(double), pairOf(double)], [complex(c.i64), pairOf(float, 4), vector(double, 2)]],
  ["float _Complex", [complex(float)], [double, complex(double), struct("Z", { im: float, re: float })]],
  ["long double _Complex", [complex(longdouble)], [complex(float), ...(returnsInX87 ? [pairOf(longdouble)] : [])]],
  ["unsigned short _Complex", [complex(c.ushort)], [complex(c.int), complex(c.u8), float]],
  ["long double", [longdouble], [float, complex(float)]],
  ["Quad", [vector(float, 4)], [vector(c.i32, 4), vector(double, 2), vector(float, 2), pairOf(float, 4)]],
  ["Shorts", [vector(c.i16, 8)], [vector(c.u16, 8), vector(c.i32, 4)]],
  ["Floats", [pairOf(float, 4)], returnsInMemory ? [] : [struct("Pair", { dat: vector(float, 4) })]],
];

withEachCompiler("numbers", (check) => {
  it("tells each type from its look-alikes", () => {
    const cases = results.flatMap(([inC, right, wrong]) => [
      ...right.map((returns, index) => ({ inC, returns, index, status: "passed" })),
      ...wrong.map((returns, index) => ({ inC, returns, index, status: "failed" })),
    ]);
    const header = `
      typedef float Quad __attribute__((vector_size(16))); typedef short Shorts __attribute__((vector_size(16)));
      typedef struct { float dat[4]; } Floats;
      ${cases.map(({ inC }, at) => `${inC} f${at}(void);`).join("\n")}`;
    const functions = Object.fromEntries(cases.map(({ returns }, at) => [`f${at}`, { returns }]));
    const found = check(header, { functions });
    expect(cases.map(({ inC, index, status }, at) => [inC, index, status, found[at].status])).toEqual(
      cases.map(({ inC, index, status }) => [inC, index, status, status]),
    );
  });
});
