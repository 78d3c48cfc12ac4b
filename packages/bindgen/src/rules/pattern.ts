// One rule: the places that its pattern stands for, and how it has fared against the header.
import { nearName } from "@offsetof/toolchain/verify/near-name";
import { alternativesOf, globTest } from "../glob.ts";
import { type Named, type Place, placeName } from "../model/places.ts";

/** A rule cannot hold for a place. The message says why. */
export class Misfit extends Error {}

/** Runs `work`, which is no rule of the user's, so a `Misfit` only means that it does not apply. */
export function ifItFits(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
  }
}

/** A whole function or type, for {@link Pattern.apply}. */
export const whole = (...names: string[]): Named => ({ holder: { names } });

interface Choice {
  readonly text: string;
  test(place: Named): boolean;
  /** The first reason for which it did not fit, or true once it has. */
  outcome?: string | true;
}

const isWild = (text: string): boolean => /[*?[]/.test(text);
const bare = (type: string): string => type.replace(/\b(?:struct|union|enum) /g, "").trim();

function ownerChoice(text: string): Choice {
  const matches = globTest(bare(text));
  // A wildcard does not reach into a table: only `record.member` names a function pointer there.
  const isMember = text.includes(".");
  return { text, test: ({ holder }) => holder.names.some((name) => name.includes(".") === isMember && matches(name)) };
}

function slotChoice(text: string): Choice {
  if (/^\d+$/.test(text)) return { text, test: ({ index }) => index === Number(text) };
  const [, base, stars] = /^(.*\S) +(\*+)$/.exec(text) ?? [];
  const matches = globTest(bare(base ?? text));
  if (base === undefined)
    return { text, test: ({ slot }) => (slot?.name === "return" ? text === "return" : matches(slot?.name ?? "")) };
  const test = ({ slot }: Named): boolean => {
    const [, own = "", ownStars] = /^(.*?) ?(\*+)(?:const|restrict)?$/.exec(slot?.spelling ?? "") ?? [];
    return slot?.name !== "return" && ownStars === stars && matches(bare(own));
  };
  return { text, test };
}

/** Whether a parameter is the one that a name, an index or a pointer type stands for. */
export function slotTest(pattern: string): (place: Named) => boolean {
  const choices = alternativesOf(pattern.replace(/ *(\*+)$/, " $1")).map(slotChoice);
  return (place) => choices.some(({ test }) => test(place));
}

export const namesPlace = (pattern: string): boolean => /[.(]/.test(pattern);

export class Pattern<Value = true> {
  readonly value: Value;
  readonly #label: string;
  readonly #owners: readonly Choice[];
  readonly #slots: readonly Choice[];
  readonly #isMember: boolean;
  readonly #contradictions = new Set<string>();
  /** For a message, where the pattern matches nothing: the owners that were met, and the slots of those that match. */
  readonly #seen = { owners: new Set<string>(), slots: new Set<string>() };

  constructor(option: string, pattern: string, value: Value, isOfPlaces: boolean) {
    this.value = value;
    this.#label = `${option} ${JSON.stringify(pattern)}`;
    const form = isOfPlaces ? /^([^()]+?)(?: *\(([^()]+)\)|\.([^.()]+))$/ : /^([^()]+)$/;
    const [, owners, parameters, members] = form.exec(pattern.trim()) ?? [];
    if (owners === undefined) {
      const expected = isOfPlaces ? "function(parameter), function(return) or record.member" : "a pattern for names";
      throw new Error(`the rule ${this.#label}: expected ${expected}`);
    }
    this.#owners = alternativesOf(owners).map(ownerChoice);
    this.#slots = isOfPlaces ? alternativesOf(parameters ?? members ?? "").map(slotChoice) : [];
    this.#isMember = members !== undefined;
  }

  /**
   * Runs `work` if the pattern matches the place, and tells whether that succeeded. A `Misfit` from it is a
   * contradiction if the pattern has the owner's very name, and else only means that the rule is not for this place.
   */
  apply(place: Named, work: (value: Value, isExact: boolean) => void): boolean {
    if (this.#isMember !== (place.role === "member")) return false;
    for (const name of place.holder.names) this.#seen.owners.add(name);
    const owners = this.#owners.filter(({ test }) => test(place));
    if (owners.length === 0) return false;
    const slots = this.#slots.filter(({ test }) => test(place));
    if (place.slot && this.#seen.slots.size < 12) this.#seen.slots.add(place.slot.name || `${place.index}`);
    if (this.#slots.length > 0 && slots.length === 0) return false;
    const isNamed = (choices: readonly Choice[]): boolean =>
      choices.length === 0 || choices.some(({ text }) => !isWild(text.replace(/ +\*+$/, "")));
    const isExact = isNamed(owners) && isNamed(slots);
    try {
      work(this.value, isExact);
      for (const choice of [...owners, ...slots]) choice.outcome = true;
      return true;
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      const reason = `${placeName(place)}: ${error.message}`;
      if (isExact) this.#contradictions.add(reason);
      for (const choice of [...owners, ...slots]) choice.outcome ??= reason;
      return false;
    }
  }

  /** Records that the rule is wrong, wherever it may match. */
  contradict(reason: string): void {
    this.#contradictions.add(reason);
  }

  /** What is wrong with the rule, once all places have been tried. `macros` are the entries that call others. */
  problems(macros: ReadonlySet<string>): string[] {
    const contradiction = (reason: string): string => `the rule ${this.#label} contradicts the header: ${reason}`;
    if (this.#contradictions.size > 0) return [...this.#contradictions].map(contradiction);
    const failed = [...this.#owners, ...this.#slots].find(({ outcome }) => outcome !== true);
    if (!failed) return [];
    if (typeof failed.outcome === "string") return [contradiction(failed.outcome)];
    const isMacro = this.#owners.includes(failed) && macros.has(failed.text);
    const hint = isMacro ? `: ${failed.text} is a macro, so name the functions that it calls` : this.#hintFor(failed);
    return [`the rule ${this.#label} matches nothing${hint}`];
  }

  #hintFor(failed: Choice): string {
    const { owners, slots } = this.#seen;
    const isOwner = this.#owners.includes(failed);
    if (isOwner && !failed.test({ holder: { names: [...owners] } })) {
      const near = nearName(failed.text, owners);
      return `: nothing named ${failed.text} is imported${near ? `, but ${near} is` : ""}`;
    }
    const isSingle = this.#owners.length === 1 && !isWild(this.#owners[0]?.text ?? "");
    return isSingle ? `: ${this.#owners[0]?.text} has ${[...slots].join(", ")}` : ` for ${failed.text}`;
  }
}

/** The patterns of one import. Each is kept, so that the wrong ones can be named at the end. */
export class Patterns {
  /** By option and text, so that all targets share each. */
  readonly all = new Map<string, Pattern<unknown>>();

  /** The patterns of an option that is a table. They are of places, unless `form` is "names". */
  table<Value>(option: string, table: Readonly<Record<string, Value>> = {}, form?: "names"): Pattern<Value>[] {
    return Object.entries(table).map(([text, value]) => {
      const key = `${option} ${text}`;
      if (!this.all.has(key)) this.all.set(key, new Pattern(option, text, value, !form));
      return this.all.get(key) as Pattern<Value>;
    });
  }

  /** The same for an option that is a list. */
  list(option: string, list: string | readonly string[] = [], form?: "names"): Pattern[] {
    return this.table(option, Object.fromEntries([list].flat().map((text) => [text, true as const])), form);
  }
}

/** Runs `work` for each pattern in turn, on each place that it matches. */
export function applyEach<Value>(
  patterns: readonly Pattern<Value>[],
  places: readonly Place[],
  work: (place: Place, value: Value, isExact: boolean) => void,
): void {
  for (const pattern of patterns) {
    for (const place of places) pattern.apply(place, (value, isExact) => work(place, value, isExact));
  }
}
