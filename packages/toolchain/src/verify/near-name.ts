// The name that was probably meant.

type Names = ReadonlySet<string> | ReadonlyMap<string, unknown>;

/** A name without its case, underscores, keyword and `_t`, then that with each one letter left out. */
function formsOf(name: string): string[] {
  const plain = name.toLowerCase().replace(/^(?:struct|union|enum) |_t$|_/g, "");
  const hasTypos = plain.length > 3 && plain.length < 64;
  return [plain, ...(hasTypos ? Array.from(plain, (_, at) => plain.slice(0, at) + plain.slice(at + 1)) : [])];
}

const indexes = new WeakMap<Names, Map<string, string>>();

/** One of `names` that differs from `wanted` in style, or by one slip of the hand. */
export function nearName(wanted: string, names: Names): string | undefined {
  const index = indexes.get(names) ?? new Map<string, string>();
  if (!indexes.has(names)) {
    for (const name of names.keys()) {
      for (const [at, form] of formsOf(name).entries()) if (at === 0 || !index.has(form)) index.set(form, name);
    }
    indexes.set(names, index);
  }
  return formsOf(wanted)
    .map((form) => index.get(form))
    .find((name) => name !== undefined && name !== wanted);
}
