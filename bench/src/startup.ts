// Prints the milliseconds that importing offsetof and binding 1,000 functions add to loading the backend.
// Usage: startup LIBRARY, where the library exports f0 to f999.
import type { Signature } from "offsetof";

await import(process.versions.bun ? "bun:ffi" : "koffi");
const start = performance.now();
const { c, dlopen } = await import("offsetof");

const records = Array.from({ length: 20 }, (_, nth) => c.struct(`S${nth}`, { a: c.int, b: c.double, c: c.string }));
const types = [
  c.int,
  c.u32,
  c.double,
  c.size_t,
  c.string,
  c.address,
  c.out(c.int),
  ...records.map((type) => c.ptr(type)),
];
const table: Record<string, Signature> = {};
for (let nth = 0; nth < 1000; nth++) {
  const args = Array.from(
    { length: nth % 6 },
    (_, index) => types[(nth * 7 + index * 3) % types.length] as typeof c.int,
  );
  table[`f${nth}`] = {
    args: nth % 50 === 1 ? [records[nth % 20] as never] : args,
    returns: nth % 3 ? c.int : c.address,
  };
}
dlopen(process.argv[2] ?? "", table);
console.log(performance.now() - start);
