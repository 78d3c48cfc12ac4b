// Applies a configuration's rules to declarations as they are read, and says at the end which rules are wrong.
import type { Length } from "@offsetof/layout-core/types/model";
import type { ErrorCheck, ImportedFunction, Slot } from "../model.ts";
import type { Entry } from "../read/catalog.ts";
import type { Context } from "../read/context.ts";
import { aliasesAmong } from "../read/macros/aliases.ts";
import type { Definitions } from "../read/macros/definitions.ts";
import { scalarOfKind } from "../read/scalars.ts";
import { checkOf, type ErrorRule, expectCheckable } from "./errors.ts";
import { Handles } from "./handles.ts";
import { OwnFunctions } from "./own-functions.ts";
import { Misfit, namesPlace, Pattern, type Place, placeName } from "./pattern.ts";
import { isByte } from "./pointees.ts";
import type { RuleSet } from "./schema.ts";
import { type Knowledge, RuledSlot } from "./slot.ts";

type List = string | readonly string[] | undefined;
type Placed = readonly [RuledSlot, Place];

const listed = (option: string, list: List, isOfPlaces = true): Pattern[] =>
  [list ?? []].flat().map((pattern) => new Pattern(option, pattern, true, isOfPlaces));

const tabled = <Value>(
  option: string,
  table: Readonly<Record<string, Value>> = {},
  isOfPlaces = true,
): Pattern<Value>[] => Object.entries(table).map(([pattern, value]) => new Pattern(option, pattern, value, isOfPlaces));

function patternsOf(rules: RuleSet) {
  const text = [rules.text ?? []].flat();
  return {
    handles: tabled("handles", rules.handles, false),
    textTypes: listed(
      "text",
      text.filter((it) => !namesPlace(it)),
      false,
    ),
    text: listed("text", text.filter(namesPlace)),
    notText: listed("notText", rules.notText),
    counts: tabled("counts", rules.counts),
    results: listed("results", rules.results),
    out: listed("out", rules.out),
    inout: listed("inout", rules.inout),
    owned: tabled("owned", rules.owned),
    borrowed: listed("borrowed", rules.borrowed),
    errors: tabled("errors", rules.errors, false),
    async: listed("async", rules.async, false),
  };
}

function applyEach<Value>(
  patterns: readonly Pattern<Value>[],
  slots: readonly Placed[],
  work: (slot: RuledSlot, value: Value, isExact: boolean) => void,
): void {
  for (const pattern of patterns) {
    for (const [slot, place] of slots) pattern.apply(place, (value, isExact) => work(slot, value, isExact));
  }
}

/** `count` is a fixed length, as `16` or `"[16]"`, or else the name or index of one of `slots`. */
function setCount(slot: RuledSlot, count: string | number, slots: readonly Placed[]): void {
  const name = `${count}`;
  const fixed = typeof count === "number" ? name : /^\[(\d{1,15})\]$/.exec(name)?.[1];
  if (fixed) {
    slot.setCount(Number(fixed), undefined);
    return;
  }
  const [counter, place] =
    slots.find(([it, { index }]) => it.slot.name !== "return" && [it.slot.name, `${index}`].includes(name)) ?? [];
  if (!counter || !place || counter === slot) throw new Misfit(`nothing beside it is named ${name}`);
  const length: Length = place.index === undefined ? { member: name } : { arg: place.index };
  slot.setCount(length, counter);
}

export class Rules {
  readonly #patterns: ReturnType<typeof patternsOf>;
  readonly #textTypes = new Set<string>();
  readonly #checks = new Map<ErrorRule, ErrorCheck>();
  readonly #variants = new Map<ErrorCheck, Map<number, ErrorCheck>>();
  /** By a function's own name: the macros that rename it, and that rules name. */
  readonly #aliases = new Map<string, string[]>();
  #known!: Knowledge;

  /** Throws for a pattern that is not well formed. */
  constructor(rules: RuleSet) {
    this.#patterns = patternsOf(rules);
  }

  /** Looks up the types and functions that rules name. This comes before any declaration is read. */
  prepare(catalog: readonly Entry[], definitions: Definitions, at: Context): void {
    const { clang, target } = at;
    const typedefs = catalog.filter(({ kind }) => kind === "typedef");
    for (const pattern of this.#patterns.textTypes) {
      for (const name of ["uchar", "schar"])
        pattern.apply({ owners: [name === "uchar" ? "unsigned char" : "signed char"] }, () =>
          this.#textTypes.add(name),
        );
      for (const { name, cursor } of typedefs) {
        pattern.apply({ owners: [name] }, () => {
          const scalar = scalarOfKind(clang.api.clang_getCanonicalType(clang.api.clang_getCursorType(cursor)).kind);
          if (!scalar || !isByte(scalar, target)) throw new Misfit("it is no type of one byte");
          this.#textTypes.add(name);
        });
      }
    }
    this.#findAliases(catalog, definitions);
    const own = new OwnFunctions(catalog, definitions, at);
    const handles = new Handles(target);
    this.#known = { target, own, handles, isTextType: (names) => this.isTextType(names) };
    handles.declare(this.#patterns.handles, catalog, own, at);
    for (const pattern of this.#patterns.errors) {
      try {
        if (pattern.value) this.#checks.set(pattern.value, checkOf(pattern.value, own, at));
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
        pattern.contradict(error.message);
      }
    }
  }

  #findAliases(catalog: readonly Entry[], definitions: Definitions): void {
    const patterns = Object.values(this.#patterns).flat();
    const functions = new Set(catalog.flatMap(({ kind, name }) => (kind === "function" ? name : [])));
    const named = catalog.flatMap(({ kind, name }) =>
      kind === "macro" && !functions.has(name) && patterns.some((pattern) => pattern.mayName(name)) ? name : [],
    );
    for (const [alias, real] of aliasesAmong(named, definitions))
      this.#aliases.set(real, [...(this.#aliases.get(real) ?? []), alias]);
  }

  get ownFunctions(): ReadonlyMap<string, ImportedFunction> {
    return this.#known.own.used;
  }

  /** Whether a character type with these names, its typedefs' among them, holds text. */
  isTextType(names: readonly string[]): boolean {
    return names.some((name) => this.#textTypes.has(name));
  }

  /** The rules that hold for members and callbacks too: text, and counts. */
  #describe(slots: readonly Placed[]): void {
    applyEach(this.#patterns.text, slots, (slot) => slot.setText(true));
    applyEach(this.#patterns.notText, slots, (slot) => slot.setText(false));
    for (const pattern of this.#patterns.counts) {
      for (const [slot, place] of slots) {
        const hasApplied = pattern.apply(place, (count) => setCount(slot, count, slots));
        // A place names a parameter by its index, so a number here is easily taken for one too. Even a pattern with a
        // wildcard is refused, since to skip the place would silently leave it without a count.
        const count = pattern.value;
        const [rival] = slots.find(([it, { index }]) => index === count && it !== slot && it.canCount) ?? [];
        if (!hasApplied || !rival) continue;
        const cure = `write "${count}" for the ${rival.slot.spelling} in parameter ${count}, or "[${count}]" for a fixed length`;
        pattern.contradict(`${placeName(place)}: ${count} could mean two things: ${cure}`);
      }
    }
  }

  #placed(owners: readonly string[], parameters: readonly Slot[], result: Slot): Placed[] {
    return [
      ...parameters.map(
        (slot, index): Placed => [new RuledSlot(slot, "parameter", this.#known), { owners, slot, index }],
      ),
      [new RuledSlot(result, "return", this.#known), { owners, slot: result }],
    ];
  }

  /** A record's members, with the types that the rules give them. */
  forMembers(record: string, members: readonly Slot[]): Slot[] {
    const owners = [record.replace(/^(?:struct|union) /, "")];
    const slots = members.map(
      (slot): Placed => [new RuledSlot(slot, "member", this.#known), { owners, slot, isMember: true }],
    );
    this.#describe(slots);
    return slots.map(([{ slot, type }]) => ({ ...slot, type }));
  }

  /** The parameters of a callback's type, and last its result. */
  forCallback(name: string, parameters: readonly Slot[], result: Slot): Slot[] {
    const slots = this.#placed([name], parameters, result);
    this.#describe(slots);
    return slots.map(([it]) => ({ ...it.slot, type: it.isDescribed ? it.type : it.slot.type }));
  }

  #checkFor(owners: readonly string[], result: Slot): ErrorCheck | undefined {
    let chosen: ErrorCheck | undefined;
    for (const pattern of this.#patterns.errors) {
      pattern.apply({ owners }, (rule) => {
        const check = this.#checks.get(rule);
        if (check) expectCheckable(check, result, this.#known.target);
        chosen = check;
      });
    }
    return chosen;
  }

  /** `real` is the function's own name, where the entry has a macro's. A rule for any of its names holds for all. */
  forFunction(entry: ImportedFunction, real: string): ImportedFunction {
    const { results, out, inout, borrowed, owned } = this.#patterns;
    const owners = [...new Set([entry.name, real, ...(this.#aliases.get(real) ?? [])])];
    const slots = this.#placed(owners, entry.parameters, entry.result);
    const check = this.#checkFor(owners, entry.result);
    this.#describe(slots);
    applyEach(results, slots, (slot, _, isExact) => {
      const losesStatus = entry.result.type.kind !== "void" && (!check || check.allowed.length > 0);
      const isSecond = slots.some(([other]) => other !== slot && other.direction === "result");
      slot.setDirection(losesStatus || isSecond ? "out" : "result", isExact);
      if (!isExact || slot.direction === "result") return;
      const cure = isSecond
        ? "another parameter is the result"
        : "its status would be lost without a rule in errors that allows none";
      throw new Misfit(`${cure}: list it in out`);
    });
    applyEach(out, slots, (slot, _, isExact) => slot.setDirection("out", isExact));
    applyEach(inout, slots, (slot, _, isExact) => slot.setDirection("inout", isExact));
    // To call the closing function is to give the handle away.
    const [[first] = []] = slots;
    if (first && this.#known.handles.in(first.slot, 0)?.closer.name === real) first.setOwned(true);
    applyEach(owned, slots, (slot, releaser) => slot.setOwned(releaser));
    applyEach(borrowed, slots, (slot) => slot.setBorrowed());
    const async = this.#patterns.async.filter((pattern) => pattern.apply({ owners }, () => undefined)).length > 0;
    const ruled = slots.map(([{ slot, type }]) => ({ ...slot, type }));
    return {
      ...entry,
      parameters: ruled.slice(0, -1),
      result: ruled.at(-1) as Slot,
      check: this.#fitted(check, slots, async),
      async,
    };
  }

  /**
   * The check as one function can have it. It loses its message if the call has no handle to ask, or is async: the
   * library's last error may by then be another thread's or another call's.
   */
  #fitted(check: ErrorCheck | undefined, slots: readonly Placed[], async: boolean): ErrorCheck | undefined {
    if (typeof check?.message !== "object") return check;
    const { takes, handleNames } = check.message;
    if (takes !== "handle" && !(takes === "nothing" && async)) return check;
    const passed = slots.filter(([slot]) => slot.direction !== "result");
    const handleAt = async ? -1 : passed.findIndex(([slot]) => slot.lends(handleNames));
    const variants = this.#variants.get(check) ?? new Map<number, ErrorCheck>();
    this.#variants.set(check, variants);
    if (!variants.has(handleAt))
      variants.set(handleAt, handleAt < 0 ? { ...check, message: undefined } : { ...check, handleAt });
    return variants.get(handleAt);
  }

  /** Throws one error that names each rule that matched nothing, or that the header contradicts. */
  conclude(entries: readonly ImportedFunction[]): void {
    const macros = new Set(entries.flatMap(({ name, macro }) => (macro ? name : [])));
    const problems = Object.values(this.#patterns).flatMap((all) => all.flatMap((pattern) => pattern.problems(macros)));
    if (problems.length > 0) throw new Error(problems.join("\n"));
  }
}
