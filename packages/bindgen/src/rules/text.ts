// `text` and `notText`: the character types and the places that hold text, and those that only seem to.
import { c } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { type Bindings, type Slot, Unsupported } from "../model/bindings.ts";
import { holdersIn, placesIn } from "../model/places.ts";
import { isByte, namesIn, pointeeIn } from "../model/pointees.ts";
import { applyEach, Misfit, namesPlace, type Pattern, whole } from "./pattern.ts";
import { expectPointee, list, type Rule, type RuleSet } from "./rule.ts";

const typePatterns = ({ text = [] }: RuleSet): string[] => [text].flat().filter((it) => !namesPlace(it));

function addTextTypes(pattern: Pattern, { lookups, textTypes, target }: Bindings): void {
  pattern.apply(whole("unsigned char"), () => textTypes.add("uchar").add("u8"));
  pattern.apply(whole("signed char"), () => textTypes.add("schar").add("i8"));
  for (const { name, type } of lookups.types) {
    pattern.apply(whole(name), () => {
      if (!type || type instanceof Unsupported || !isByte(type, target)) throw new Misfit("it is no type of one byte");
      textTypes.add(namesIn(type)[0] ?? name);
    });
  }
}

function expectCharacters(slot: Slot, { target }: Bindings): void {
  const stored = storageOf(slot.type, target);
  const to = stored.kind === "array" ? undefined : expectPointee(slot, target);
  const unit = to ? (pointeeIn(to, target) ?? to) : stored.kind === "array" ? stored.element : c.void;
  if (!isByte(unit, target) && storageOf(unit, target).kind !== "void")
    throw new Misfit(`${slot.spelling} has no characters`);
}

export const textRule: Rule = {
  options: { text: list, notText: list },
  needs: (config) => ({ types: typePatterns(config) }),
  apply(bindings, config, patterns) {
    for (const pattern of patterns.list("text", typePatterns(config), "names")) addTextTypes(pattern, bindings);
    const places = placesIn(holdersIn(bindings));
    const texts = new Set<Slot>();
    applyEach(patterns.list("text", [config.text ?? []].flat().filter(namesPlace)), places, ({ slot }) => {
      expectCharacters(slot, bindings);
      texts.add(slot);
      slot.isText = true;
    });
    applyEach(patterns.list("notText", config.notText), places, ({ slot }) => {
      expectCharacters(slot, bindings);
      if (texts.has(slot)) throw new Misfit("text and notText both name it");
      slot.isText = false;
    });
  },
};
