// The library's functions that rules call: to close or free something, and to word an error.
import { c, type Type } from "@offsetof/layout-core";
import type { Allocator, RecordType } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { nearName } from "@offsetof/toolchain/verify/near-name";
import type { ImportedFunction, MessageSource, Slot } from "../model.ts";
import type { Entry } from "../read/catalog.ts";
import type { Context } from "../read/context.ts";
import { asUnsupported } from "../read/declarations.ts";
import { functionOf, isExternal } from "../read/functions.ts";
import { aliasesAmong } from "../read/macros/aliases.ts";
import type { Definitions } from "../read/macros/definitions.ts";
import { variableOf } from "../read/variables.ts";
import { Misfit } from "./pattern.ts";
import { handleNames, isByte, isInteger, pointeeIn } from "./pointees.ts";

/** An allocator as the module will have it: `free` there calls the library's function of this name. */
export interface NamedAllocator extends Allocator {
  readonly name: string;
}

const retyped = (slot: Slot, type: Type): Slot => ({ name: slot.name, type });

export class OwnFunctions {
  /** Those that are used, each with the signature that the rules' code needs. */
  readonly used = new Map<string, ImportedFunction>();
  readonly #declared: ReadonlyMap<string, Entry>;
  readonly #definitions: Definitions;
  readonly #at: Context;

  constructor(catalog: readonly Entry[], definitions: Definitions, at: Context) {
    const callable = catalog.filter(({ kind }) => kind === "function" || kind === "variable");
    this.#declared = new Map(callable.map((entry) => [entry.name, entry]));
    this.#definitions = definitions;
    this.#at = at;
  }

  /** A function, or a variable that points to one, as libxml2's `xmlFree` does. A macro may rename it. */
  #find(given: string): ImportedFunction {
    const entry =
      this.#declared.get(this.#definitions.renamed(given)) ??
      this.#declared.get(given) ??
      this.#declared.get(aliasesAmong([given], this.#definitions).get(given) ?? "");
    if (!entry) {
      const near = nearName(given, this.#declared);
      throw new Misfit(`the headers declare no function ${given}${near ? `, but ${near}` : ""}`);
    }
    if (!isExternal(entry.cursor, this.#at)) throw new Misfit(`${given} is static, so no library exports it`);
    try {
      return entry.kind === "function" ? functionOf(entry.cursor, this.#at) : this.#pointedTo(entry);
    } catch (error) {
      throw error instanceof Misfit
        ? error
        : new Misfit(`${given} cannot be imported: ${asUnsupported(error).message}`);
    }
  }

  #pointedTo({ name, cursor }: Entry): ImportedFunction {
    const { type, symbol } = variableOf(cursor, this.#at);
    const stored = storageOf(type, this.#at.target);
    if (stored.kind !== "fn") throw new Misfit(`${name} is a variable, and points to no function`);
    const parameters = stored.args.map((it) => ({ name: "", type: it }));
    const result = { name: "return", type: stored.returns };
    return { name, symbol, parameters, result, variadic: false, comment: "", isVariable: true };
  }

  #use(found: ImportedFunction, args: readonly Type[], returns: Type = found.result.type): void {
    const parameters = found.parameters.map((slot, index) => retyped(slot, args[index] as Type));
    this.used.set(found.name, { ...found, comment: "", parameters, result: retyped(found.result, returns) });
  }

  /**
   * Checks that a function can release a pointer to one of the named types, or to any if there are none. It may take
   * the pointer's address, as `av_frame_free` does. What it gives marks the function as used when it is called.
   */
  releaser(name: string, typeNames: readonly string[]): { name: string; use(): NamedAllocator } {
    const { target } = this.#at;
    const found = this.#find(name);
    const [only, ...more] = found.parameters;
    const to = only && pointeeIn(only.type, target);
    if (!only || !to || more.length > 0 || found.variadic) throw new Misfit(`${name} does not take just one pointer`);
    const takes = (depth: 0 | 1): boolean => handleNames(only, depth, target).some((it) => typeNames.includes(it));
    const isAny = storageOf(to, target).kind === "void";
    const isIndirect = !takes(0) && takes(1);
    if (typeNames.length > 0 && !takes(0) && !isIndirect && !isAny)
      throw new Misfit(`${name} takes ${only.spelling}, and not ${typeNames[0]}`);
    const use = (): NamedAllocator => {
      this.#use(found, [isIndirect ? c.ptr(c.address) : c.address]);
      return { name: found.name, free: () => undefined };
    };
    return { name: found.name, use };
  }

  /** Reads `strerror`, `sqlite3_errmsg` or `last_error->message`. */
  messageSource(text: string): MessageSource {
    const { target } = this.#at;
    const [, name = text, member] = /^([^\s(-]+)(?:\([^)]*\))?(?:->(\S+))?$/.exec(text) ?? [];
    const found = this.#find(name);
    const [status, buffer, size, ...more] = found.parameters.map(({ type }) => type);
    const isText = (type: Type | undefined): boolean => isByte((type && pointeeIn(type, target)) ?? c.void, target);
    const fills = status && size && isText(buffer) && isInteger(size, target) && more.length === 0;
    const [first] = found.parameters;
    const names =
      first && !buffer && !isText(status) ? handleNames(first, 0, target).filter((it) => it !== "void") : [];
    if ((status && !isInteger(status, target) && names.length === 0) || (buffer && !fills))
      throw new Misfit(`${name} should take nothing, a handle, a status, or a status with a buffer and its size`);
    const args = names.length > 0 ? [c.address] : status ? [status] : [];
    const source: MessageSource = {
      callee: found.name,
      takes: fills ? "buffer" : names.length > 0 ? "handle" : status ? "status" : "nothing",
      handleNames: names,
      member,
    };
    if (fills) {
      // GNU's strerror_r may return the text, and leave the buffer alone.
      if (isText(found.result.type)) throw new Misfit(`${name} may not fill its buffer, since it returns text`);
      this.#use(found, [status, c.out(c.chars({ arg: 2 })), size]);
    } else if (member === undefined) {
      if (!isText(found.result.type)) throw new Misfit(`${name} returns ${found.result.spelling}, which is no text`);
      this.#use(found, args, c.string);
    } else {
      const record = storageOf(pointeeIn(found.result.type, target) ?? c.void, target);
      const type = "members" in record ? record.members.find((it) => it.name === member)?.type : undefined;
      const isInline = type && storageOf(type, target).kind === "chars";
      if (!isInline && !isText(type)) throw new Misfit(`${name} does not return a struct with the text ${member}`);
      this.#use(found, args, c.ptr(withTextIn(record as RecordType, member, isInline ? type : c.string)));
    }
    return source;
  }
}

/** A record in which one member is read as text. */
function withTextIn({ kind, name, members, pack, packed }: RecordType, member: string, text: Type): Type {
  const entries = members.map(({ name: key, type, ...options }) => [
    key,
    c.member(key === member ? text : type, options),
  ]);
  const make = kind === "union" ? c.union : c.struct;
  return make(name, Object.fromEntries(entries), { ...(pack && { pack }), ...(packed && { packed }) });
}
