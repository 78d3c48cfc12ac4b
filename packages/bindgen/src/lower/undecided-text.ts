// Text from C with a length beside it may have no NUL, or NULs inside. Only a person can tell, so with no rule it
// stays a pointer.
import { c } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings, ImportedFunction } from "../model/bindings.ts";
import { addNote } from "../model/notes.ts";
import { holdersIn, isCalled, type Place, placeName, placesIn } from "../model/places.ts";
import { depthOf, encodingOf, isByte, isInteger, namesIn, pointeeIn } from "../model/pointees.ts";

const lengthWord = /^(?:n|l|len|length|size|sz|n?bytes|n?chars|count|cnt|num|cb|cch|cc)$/;
/** Words for a number that is no length, whatever its type. */
const positionWord = /^(?:index|idx|i|pos|position|offset|line|lineno|column|number|id|steps)$/;
/** Words that say nothing of which pointer is meant. */
const idleWord = /^(?:p|pp|lp|psz|ptr|pcb|pcch|pn|dw|i|u|of|in|out|ret|max|total)$/;

/** The words of a name such as `cchTextMax`, `key_len` or `keylen`. */
const wordsOf = (name: string): string[] =>
  name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .replace(/(len|length|size)(?![a-z])/g, "_$1")
    .match(/[a-z]+/g) ?? [];

const stemOf = ({ slot }: Place): string =>
  wordsOf(slot.name)
    .filter((word) => !lengthWord.test(word) && !idleWord.test(word))
    .join("");

/** Whether a place is an integer, or points to one, whose name or type speaks of a length. */
function isLength({ slot, role }: Place, bindings: Bindings): boolean {
  const { target } = bindings;
  const number = (role === "parameter" && pointeeIn(slot.type, target)) || slot.type;
  const isNumber = isInteger(number, target) && storageOf(number, target).kind !== "enum";
  const isElements =
    number !== slot.type && (slot.isConst || encodingOf(number, bindings) || (!slot.name && isByte(number, target)));
  if (role === "return" || !isNumber || isElements) return false;
  if (positionWord.test(wordsOf(slot.name).at(-1) ?? "")) return false;
  // It holds the size of its own record.
  if (/^(?:cb_?size|dw_?size|struct(?:ure)?_?size|size_?of_?struct)$/i.test(slot.name)) return false;
  return (
    !slot.name ||
    namesIn(number).some((it) => /size(?:_t)?$/i.test(it)) ||
    wordsOf(slot.name).some((it) => lengthWord.test(it))
  );
}

/** The place beside some text that may tell its length. */
function lengthBeside(text: Place, bindings: Bindings): Place | undefined {
  const { target } = bindings;
  const { places } = text.holder;
  const pointers = places.filter((it) => pointeeIn(it.slot.type, target) && !isLength(it, bindings));
  /** How likely a place is the length, from 0 for not at all. */
  const rankOf = (length: Place, index: number): number => {
    if (!isLength(length, bindings)) return 0;
    const { name, type, spelling = "" } = length.slot;
    // A lone `int n` that the caller passes is more often an index.
    if (text.role === "return") return pointeeIn(type, target) ? 2 : Number(/size/.test(spelling) || name.length > 1);
    const stem = stemOf(length);
    const named = pointers.filter((it) => stem !== "" && stemOf(it).startsWith(stem));
    if (named.length > 0) return named.includes(text) ? 4 : 0;
    const distance = index - places.indexOf(text);
    if (distance === 1) return 3;
    const isNearest = pointers.findLast((it) => places.indexOf(it) < index) === text;
    return name && distance === -1 ? 2 : Number(isNearest && /len|bytes/i.test(name));
  };
  const ranks = places.map(rankOf);
  const best = Math.max(...ranks);
  return best > 0 ? places[ranks.indexOf(best)] : undefined;
}

/** Whether a place is one end of a range, as in `{ const char *begin, *end; }`. */
function isInRange(text: Place): boolean {
  const { places } = text.holder;
  const isEnd = (it: Place | undefined): boolean =>
    it !== undefined &&
    it.slot.spelling === text.slot.spelling &&
    /^(?:end|limit|stop)$/.test(wordsOf(it.slot.name).at(-1) ?? "");
  const at = places.indexOf(text);
  return isEnd(places[at + 1]) || (isEnd(text) && places[at - 1]?.slot.spelling === text.slot.spelling);
}

/** Whether a place would be read as text up to a NUL. */
function isReadAsText(place: Place, bindings: Bindings): boolean {
  const [{ slot, role, holder }, { target }] = [place, bindings];
  if (slot.isText !== undefined || slot.length !== undefined || slot.owner) return false;
  const isBehind = depthOf(place, target) === 1;
  if (role === "parameter" && isCalled(holder) && !isBehind) return false;
  const pointer = storageOf((isBehind && pointeeIn(slot.type, target)) || slot.type, target);
  return (
    pointer.kind === "address" &&
    pointer.isConst === true &&
    encodingOf(pointer.to?.() ?? c.void, bindings) !== undefined
  );
}

export function leaveUndecidedText(bindings: Bindings): void {
  for (const place of placesIn(holdersIn(bindings))) {
    if (!isReadAsText(place, bindings)) continue;
    const { slot, holder } = place;
    const length = lengthBeside(place, bindings);
    if (!length && !isInRange(place)) continue;
    slot.isText = false;
    const name = JSON.stringify(placeName(place));
    const rule = length ? `counts: { ${name}: "${length.slot.name || length.index}" }` : `notText: ${name}`;
    const cure = `${rule}, or text: ${name} if a NUL ends it`;
    if (holder.names.length > 0) bindings.undecided.set(slot, cure);
    if (holder.kind !== "callback")
      addNote(
        holder.kind === "record" ? slot : (holder.subject as ImportedFunction),
        `A pointer, until a rule says ${cure}.`,
      );
  }
}
