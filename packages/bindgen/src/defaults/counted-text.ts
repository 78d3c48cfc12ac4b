// A `const char *` that comes with a length may lack a NUL. Only a person can tell, so the module says where to look.
import { c } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings, Slot } from "../model/bindings.ts";
import { addNote, declaredCallbacks } from "../model/notes.ts";
import { pointeeIn } from "../model/pointees.ts";

export function adviseOnCountedText(bindings: Bindings): void {
  const { target, members, signatures } = bindings;
  const advise = (slots: readonly Slot[], commented?: { comment?: string }): void => {
    for (const [index, slot] of slots.entries()) {
      const length = slots[index + 1]?.name ?? "";
      const isText = slot.isConst && storageOf(pointeeIn(slot.type, target) ?? c.void, target) === c.char;
      if (!isText || !/len(?:gth)?$|size$|bytes$|^n$/i.test(length)) continue;
      const cure = `If \`${length}\` is its length and it may lack one, make it a \`c.address\`.`;
      addNote(commented ?? slot, `\`${slot.name || "const char *"}\` is read up to a NUL. ${cure}`);
    }
  };
  for (const slots of members.values()) advise(slots);
  for (const { type, commented } of declaredCallbacks(bindings))
    advise(signatures.get(type)?.parameters ?? [], commented);
}
