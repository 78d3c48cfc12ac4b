import { c, dlopen } from "offsetof";

const Div = c.struct("div_t", { quot: c.int, rem: c.int });
const { div } = dlopen({ name: "c" }, { div: { args: [c.int, c.int], returns: Div } }).symbols;

const { quot, rem } = div(7, 2);
console.log(`${quot} remainder ${rem}`);
