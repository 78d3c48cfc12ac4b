// A declaration's text, which is written once for all the targets that agree on it.
import { servedBy } from "@offsetof/layout-core/target-table";
import { type Target, targetOf } from "@offsetof/layout-core/targets";
import type { Declaration, Merged, Variant } from "../merge.ts";
import { literal } from "./text.ts";

/** The shortest key of a table by target that names `group`, and no other of `all`. */
function keyFor(group: readonly Target[], all: readonly Target[]): string {
  const served = servedBy(group.map(({ name }) => name)).map((name) => targetOf(name));
  const others = all.filter((it) => !group.includes(it));
  const keys = served
    .filter((it) => !others.includes(it))
    .map(
      (target) =>
        target[(["os", "arch"] as const).find((part) => others.every((it) => it[part] !== target[part])) ?? "name"],
    );
  const key = [...new Set(keys)].join(", ");
  return /^\w+$/.test(key) ? key : literal(key);
}

/** Gives a variant's text. It is `bare` when it is only compared, and then has no comments or names of parameters. */
export type Render<Item> = (variant: Variant<Item>, indent: string, bare: boolean) => string;

export class Variants {
  /** The declarations that not all targets have alike. */
  readonly differing = new Map<Declaration, "differs" | "lacking">();
  readonly #targets: readonly Target[];

  constructor({ all }: Merged) {
    this.#targets = all.map(({ target }) => target);
  }

  /** The text that all targets share, or else what `wrap` makes of a table by target. */
  text<Item>(
    declaration: Declaration<Item>,
    render: Render<Item>,
    wrap: (table: string) => string,
    indent = "",
  ): string {
    const { variants } = declaration;
    const groups = new Map<string, [Variant<Item>, ...Variant<Item>[]]>();
    for (const variant of variants) {
      const key = variants.length > 1 ? render(variant, "", true) : "";
      groups.set(key, [...(groups.get(key) ?? []), variant] as never);
    }
    if (groups.size === 1 && variants.length === this.#targets.length)
      return render(variants[0] as Variant<Item>, indent, false);
    this.differing.set(declaration, groups.size > 1 ? "differs" : "lacking");
    const inner = `${indent}  `;
    const rows = Array.from(groups.values(), (group) => {
      const targets = group.map(({ of }) => of.target);
      return `${keyFor(targets, this.#targets)}: ${render(group[0], inner, false)}`;
    });
    const line = rows.join(", ");
    return wrap(
      line.length < 80 && !line.includes("\n")
        ? `{ ${line} }`
        : `{\n${rows.map((it) => `${inner}${it},\n`).join("")}${indent}}`,
    );
  }
}
