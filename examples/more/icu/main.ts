// Changes case and breaks words, in UTF-16. ICU reports through a parameter, which the rules pass and check.
import * as h from "./bindings.ts";

const icu = h.open().symbols;

console.log(icu.u_strToUpper(64, "Straße in İzmir 𐐨", -1, "de"));
console.log(icu.u_strToLower(64, "ISPARTA", -1, "tr"));

// Thai has no spaces between its words.
const text = "Don't panic: ภาษาไทยง่าย";
using words = icu.ubrk_open(h.UBRK_WORD, "th", text, text.length);
const found: string[] = [];
for (let [start, end] = [0, icu.ubrk_next(words)]; end !== h.UBRK_DONE; [start, end] = [end, icu.ubrk_next(words)]) {
  if (icu.ubrk_getRuleStatus(words) !== h.UBRK_WORD_NONE) found.push(text.slice(start, end));
}
console.log(found.join("|"));

try {
  icu.u_strToUpper(4, "Straße", -1, "de");
} catch (error) {
  console.log(`${error}`);
}
