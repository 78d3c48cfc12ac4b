// `text` and `notText`: the character types and the places that hold text, and those that only seem to.
import { c } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { type Bindings, type Slot, Unsupported } from "../model/bindings.ts";
import { holdersIn, placesIn } from "../model/places.ts";
import { encodingBySize, encodingOf, isInteger, namesIn, pointeeIn } from "../model/pointees.ts";
import { applyEach, Misfit, namesPlace, type Pattern, whole } from "./pattern.ts";
import { expectPointee, list, type Rule, type RuleSet } from "./rule.ts";

const typePatterns = ({ text = [] }: RuleSet): string[] => [text].flat().filter((it) => !namesPlace(it));

function addTextTypes(pattern: Pattern, { lookups, textTypes, target }: Bindings): void {
  pattern.apply(whole("unsigned char"), () => textTypes.add("uchar").add("u8"));
  pattern.apply(whole("signed char"), () => textTypes.add("schar").add("i8"));
  for (const { name, type } of lookups.types) {
    pattern.apply(whole(name), () => {
      if (!type || type instanceof Unsupported || !isInteger(type, target) || !encodingBySize(type, target))
        throw new Misfit("it is no integer of 1, 2 or 4 bytes");
      textTypes.add(namesIn(type)[0] ?? name);
    });
  }
}

/** A wildcard takes no `int *` for text: its units must be bytes, or of a character type. */
function expectCharacters(slot: Slot, isExact: boolean, bindings: Bindings): void {
  const { target } = bindings;
  const stored = storageOf(slot.type, target);
  const to = stored.kind === "array" ? undefined : expectPointee(slot, target);
  const unit = to ? (pointeeIn(to, target) ?? to) : stored.kind === "array" ? stored.element : c.void;
  const encoding = encodingBySize(unit, target);
  if (!encoding || !(isExact || encoding === "utf8" || encodingOf(unit, bindings)))
    throw new Misfit(`${slot.spelling} has no characters`);
}

export const textRule: Rule = {
  options: { text: list, notText: list },
  needs: (config) => ({ types: typePatterns(config) }),
  apply(bindings, config, patterns) {
    for (const pattern of patterns.list("text", typePatterns(config), "names")) addTextTypes(pattern, bindings);
    const places = placesIn(holdersIn(bindings));
    const texts = new Set<Slot>();
    applyEach(patterns.list("text", [config.text ?? []].flat().filter(namesPlace)), places, ({ slot }, _, isExact) => {
      expectCharacters(slot, isExact, bindings);
      texts.add(slot);
      slot.isText = true;
    });
    applyEach(patterns.list("notText", config.notText), places, ({ slot }, _, isExact) => {
      expectCharacters(slot, isExact, bindings);
      if (texts.has(slot)) throw new Misfit("text and notText both name it");
      slot.isText = false;
    });
  },
};
