// One parameter, result or member, as rules refine it. Each method throws a `Misfit` if the header says otherwise.
import { c, type Target, type Type } from "@offsetof/layout-core";
import type { Description, Length } from "@offsetof/layout-core/types/model";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import type { Slot } from "../model.ts";
import { textOrBytes } from "../read/scalars.ts";
import type { Handles } from "./handles.ts";
import type { NamedAllocator, OwnFunctions } from "./own-functions.ts";
import { Misfit } from "./pattern.ts";
import { expectPointee, handleNames, isByte, isInteger, namesIn, pointeeIn } from "./pointees.ts";

export type Direction = "out" | "inout" | "result";

export interface Knowledge {
  readonly target: Target;
  readonly handles: Handles;
  readonly own: OwnFunctions;
  isTextType(names: readonly string[]): boolean;
}

export class RuledSlot {
  readonly slot: Slot;
  readonly #role: "parameter" | "return" | "member";
  readonly #known: Knowledge;
  #isText: boolean | undefined;
  #length: Length;
  /** C also says how many elements there are, through a pointer. */
  #isCountedByC = false;
  /** It is such a pointer. */
  #countsThroughPointer = false;
  #owner: { allocator: NamedAllocator | undefined } | "library" | undefined;
  direction: Direction | undefined;

  constructor(slot: Slot, role: "parameter" | "return" | "member", known: Knowledge) {
    this.slot = slot;
    this.#role = role;
    this.#known = known;
  }

  get #pointee(): Type {
    return expectPointee(this.slot, this.#known.target);
  }

  #kindOf(type: Type): string {
    return storageOf(type, this.#known.target).kind;
  }

  #isCharacter(type: Type | undefined): boolean {
    if (!type || !(isByte(type, this.#known.target) || this.#kindOf(type) === "void")) return false;
    return this.#isText ?? (storageOf(type, this.#known.target) === c.char || this.#known.isTextType(namesIn(type)));
  }

  setText(isText: boolean): void {
    const { target } = this.#known;
    const kind = this.#kindOf(this.slot.type);
    if (kind !== "chars" && kind !== "bytes") {
      const unit = pointeeIn(this.#pointee, target) ?? this.#pointee;
      if (!isByte(unit, target) && this.#kindOf(unit) !== "void")
        throw new Misfit(`${this.slot.spelling} has no characters`);
    }
    if (this.#isText === !isText) throw new Misfit("text and notText both name it");
    this.#isText = isText;
  }

  /** A parameter may hold a count behind a pointer. */
  get #countBehind(): Type | undefined {
    return this.#role === "parameter" ? pointeeIn(this.slot.type, this.#known.target) : undefined;
  }

  get canCount(): boolean {
    return isInteger(this.#countBehind ?? this.slot.type, this.#known.target);
  }

  setCount(length: Length, counter: RuledSlot | undefined): void {
    if (this.#kindOf(this.#pointee) === "opaque")
      throw new Misfit("it points to an incomplete type, which has no size");
    const behind = counter ? counter.#countBehind : undefined;
    if (counter && !counter.canCount)
      throw new Misfit(`${counter.slot.name} is ${counter.slot.spelling}, which is no count`);
    this.#length = length;
    this.#isCountedByC = behind !== undefined;
    if (counter && behind) counter.#countsThroughPointer = true;
  }

  setDirection(direction: Direction, isExact: boolean): void {
    const { slot } = this;
    if (this.#role !== "parameter") throw new Misfit("only a parameter has a direction");
    const [to, kind] = [this.#pointee, this.#kindOf(this.#pointee)];
    if (slot.isConst) throw new Misfit(`C does not write through ${slot.spelling}`);
    if (this.#known.handles.in(slot, 0)) throw new Misfit("it is a handle");
    if (this.#length === undefined) {
      // One byte of room would be overrun, where C takes the pointer for a buffer.
      const isBuffer = isByte(to, this.#known.target) && (!isExact || this.#isCharacter(to));
      if (kind === "opaque") throw new Misfit("it points to an incomplete type, which has no size");
      if (kind === "void" || isBuffer) throw new Misfit(`${slot.spelling} is a buffer, so it needs a rule in counts`);
    }
    this.direction = direction;
  }

  /** Whether the pointer that changes hands lies behind the slot's own. */
  get #depth(): 0 | 1 {
    const isList = this.#length === undefined || this.#isCountedByC;
    return this.direction && isList && isPointer(storageOf(this.#pointee, this.#known.target)) ? 1 : 0;
  }

  setBorrowed(): void {
    if (!this.direction || !this.#known.handles.in(this.slot, 1))
      throw new Misfit("it is no result or out parameter of a handle");
    this.#owner = "library";
  }

  setOwned(releaser: string | true): void {
    const { handles, own, target } = this.#known;
    const depth = this.#depth;
    if (this.#role === "member" || (this.direction && depth === 0)) throw new Misfit("no pointer changes hands there");
    const handle = this.#length === undefined ? handles.in(this.slot, depth) : undefined;
    const to = depth === 0 ? this.#pointee : pointeeIn(this.#pointee, target);
    const isCopied = to && (this.#isCharacter(to) || this.#length !== undefined);
    if (!handle && !isCopied)
      throw new Misfit(`${this.slot.spelling} is no text, and no rule makes it a handle or gives it a count`);
    if (
      !handle &&
      releaser !== true &&
      this.#role === "parameter" &&
      this.direction !== "out" &&
      this.direction !== "result"
    )
      throw new Misfit("memory for C to keep can only come from the C runtime: write true");
    const named = releaser === true ? handle?.closer : own.releaser(releaser, handle?.names ?? []);
    this.#owner = { allocator: named?.use() };
  }

  #elements(element: Type): Type {
    const length = this.#length;
    if (this.#isCharacter(element))
      return c.chars(length, { terminated: this.direction !== undefined && this.#depth === 0 });
    const isRaw = this.#kindOf(element) === "void" || isByte(element, this.#known.target);
    return isRaw ? c.bytes(length) : c.array(this.#withText(element), length);
  }

  /** A pointer to characters as text, or as an address, where a rule says which. */
  #withText(pointer: Type): Type {
    const to = this.#isText === undefined ? undefined : pointeeIn(pointer, this.#known.target);
    if (!to) return pointer;
    const isConst = this.#kindOf(pointer) === "string";
    if (this.#isCharacter(to)) return textOrBytes;
    if (pointeeIn(to, this.#known.target)) return c.pointer(this.#withText(to), { const: this.slot.isConst ?? false });
    return isConst ? c.pointer(c.char, { const: true }) : pointer;
  }

  /** The pointer that is passed, returned or written by C, with its count and its owner. */
  #pointer(pointer: Type, depth: 0 | 1): Type {
    const { handles, target } = this.#known;
    const to = pointeeIn(pointer, target);
    const handle = this.#length === undefined && this.#role !== "member" ? handles.in(this.slot, depth) : undefined;
    // By custom, what C gives through a `T **` is the caller's.
    const isGiven = handle && depth === 1 && !(storageOf(pointer, target) as { isConst?: boolean }).isConst;
    const owner = this.#owner ?? (isGiven ? { allocator: handle.closer.use() } : "library");
    if (handle)
      return owner !== "library" ? c.owned(handle.type, owner.allocator) : handle.isUntyped ? handle.type : pointer;
    const counted = to && this.#length !== undefined ? c.ptr(this.#elements(to)) : undefined;
    if (owner === "library") return counted ?? this.#withText(pointer);
    return c.owned(counted ?? c.string, owner.allocator);
  }

  /** Whether C may write into an array that no rule gives a direction. `const T *items[]` is meant to be read. */
  get #isWritable(): boolean {
    const element = storageOf(this.#pointee, this.#known.target);
    const isOfConstants = element.kind === "string" || (element.kind === "address" && element.isConst);
    return this.#role === "parameter" && !this.slot.isConst && !isOfConstants && !this.#owner;
  }

  /** Whether the argument is the address of one of these types, which the caller still has after the call. */
  lends(typeNames: readonly string[]): boolean {
    const { handles, target } = this.#known;
    if (this.#role !== "parameter" || this.direction || this.#owner || this.isDescribed) return false;
    if (!handleNames(this.slot, 0, target).some((name) => typeNames.includes(name))) return false;
    // For a `const` record the argument may be a plain object, which has no address.
    return !this.slot.isConst || handles.in(this.slot, 0) !== undefined || this.#kindOf(this.#pointee) === "opaque";
  }

  /** Whether a rule about text or counts holds for it. */
  get isDescribed(): boolean {
    return this.#isText !== undefined || this.#length !== undefined || this.#countsThroughPointer;
  }

  /** The type, with all that the rules said. */
  get type(): Type {
    const { type } = this.slot;
    const inline = storageOf(type, this.#known.target) as Description;
    if (this.#isText !== undefined && (inline.kind === "chars" || inline.kind === "bytes"))
      return this.#isText ? c.chars(inline.length) : c.bytes(inline.length);
    if (inline.kind !== "address" && inline.kind !== "string") return type;
    if (this.#role === "member" && !this.isDescribed) return type;
    if (this.#countsThroughPointer) this.direction ??= "inout";
    if (this.#length !== undefined && this.#isWritable) this.direction ??= "inout";
    if (!this.direction) return this.#pointer(type, 0);
    const to = this.#pointee;
    const inner = this.#depth === 1 ? this.#pointer(to, 1) : this.#length === undefined ? to : this.#elements(to);
    return this.direction === "result" ? c.result(inner) : this.direction === "out" ? c.out(inner) : c.inout(inner);
  }
}
