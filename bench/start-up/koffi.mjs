import koffi from "koffi";

koffi.struct("div_t", { quot: "int", rem: "int" });
const div = koffi.load("libc.so.6").func("div_t div(int, int)");

const { quot, rem } = div(7, 2);
console.log(`${quot} remainder ${rem}`);
