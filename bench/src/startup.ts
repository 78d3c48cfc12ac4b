// Prints the milliseconds that importing offsetof with its backend, binding 1,000 functions and making the first call
// each take. Usage: startup LIBRARY numbers|data, where the library exports f0 to f999.
import type { Signature, Type } from "offsetof";

const marks = [performance.now()];
const { c, dlopen } = await import("offsetof");
marks.push(performance.now());

const Point = c.struct("Point", { x: c.int, y: c.double, name: c.string });
const Visit = c.fn({ args: [c.ptr(Point), c.address], returns: c.int });
const results = [c.int, c.u32, c.double, c.size_t, c.string, c.address, Point];
const types = [...results, c.out(c.int), c.ptr(Point), c.inout(Point), Visit, c.ptr(c.bytes())];
const table: Record<string, Signature> = {};
for (let nth = 0; nth < 1000; nth++) {
  table[`f${nth}`] = { args: types.slice(nth % 12, (nth % 12) + (nth % 5)), returns: results[nth % 7] as Type };
}
const { symbols } = dlopen(process.argv[2] ?? "", table);
marks.push(performance.now());
const [nth, ...args] =
  process.argv[3] === "data" ? [364, "text", null, { x: 1, y: 2, name: "a" }, { value: 0 }] : [1, 1];
if ((symbols[`f${nth}`] as (...values: unknown[]) => unknown)(...args) !== nth) throw new Error("the result is wrong");
marks.push(performance.now());
console.log(JSON.stringify(marks.slice(1).map((mark, index) => mark - (marks[index] as number))));
