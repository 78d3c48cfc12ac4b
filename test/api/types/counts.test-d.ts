// A count parameter that is tied to an argument is optional, and no other is.
import { c, dlopen } from "@offsetof/adapter-node";

const Letters = c.convert(c.array(c.u8, { arg: 1 }), { read: (codes) => codes.join(), write: (_: string) => [] });
const { last, middle, afterResult, converted, untied, allocated } = dlopen("any", {
  last: { args: [c.ptr(c.bytes({ arg: 1 })), c.size_t] },
  middle: { args: [c.ptr(c.chars({ arg: 1 })), c.int, c.int] },
  afterResult: { args: [c.result(c.int), c.inout(c.array(c.int, { arg: 2 })), c.int] },
  converted: { args: [c.ptr(Letters), c.int] },
  untied: { args: [c.ptr(c.bytes()), c.int] },
  allocated: { args: [c.size_t], returns: c.ptr(c.bytes({ arg: 0 })) },
}).symbols;

last(new Uint8Array(1));
last(new Uint8Array(1), 1);
middle("text", undefined, 0);
afterResult([1, 2]);
converted("a");
// @ts-expect-error: only a count at the end may be left off
middle("text");
// @ts-expect-error: the parameter after the count is not optional
middle("text", 4, undefined);
// @ts-expect-error: nothing ties this count
untied(new Uint8Array(1));
// @ts-expect-error: a result cannot tell its own count
allocated();
