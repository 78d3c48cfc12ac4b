// The objects that hold a record's members.
import { Fault } from "../fault.ts";
import { show } from "../show.ts";
import { type Access, type Holder, type Lifted, mismatch } from "./codec.ts";

export function isHolder(value: unknown): value is Holder {
  return typeof value === "object" && value !== null && Object.prototype.toString.call(value) === "[object Object]";
}

/** Refuses an array, a Map or a Block, which has none of a record's members and would be written as zeros. */
export function expectHolder(value: unknown): Holder {
  if (!isHolder(value)) throw mismatch("an object", value);
  return value;
}

/** A record's `read` and `update`: its members go into the old object if there is one, or else into a new one. */
export function readingInto({ assign }: Lifted): Pick<Access, "read" | "update"> {
  const update: Access["update"] = (bytes, at, old, scope, linked) => {
    const holder = isHolder(old) ? old : {};
    assign(bytes, at, holder, scope, linked);
    return holder;
  };
  return { read: (bytes, at, scope, linked) => update(bytes, at, undefined, scope, linked), update };
}

/** A member's value. What every object inherits, such as `constructor`, counts as left out. */
export function memberOf(holder: Holder, key: string): unknown {
  const value = holder[key];
  return typeof value === "function" && key in Object.prototype && !Object.hasOwn(holder, key) ? undefined : value;
}

/** An object's own member, unless reading it would run a getter. */
export const storedIn = (holder: object, key: string): unknown => Object.getOwnPropertyDescriptor(holder, key)?.value;

export function listKeys(keys: Iterable<string>): string {
  const all = [...keys];
  return all.length > 12 ? `${all.slice(0, 12).join(", ")}, ...` : all.join(", ");
}

/** Call this when a member was left out. A key that is not a member is then most likely a typo of it. */
export function refuseUnknownKeys(holder: Holder, known: ReadonlySet<string>): void {
  for (const key of Object.keys(holder)) {
    if (!known.has(key)) throw new Fault(`unknown member ${show(key)}: the members are ${listKeys(known)}`);
  }
}

/** Makes `console.log` show the values of an object's enumerable getters. */
export const printable: PropertyDescriptorMap = {
  [Symbol.for("nodejs.util.inspect.custom")]: {
    configurable: true,
    value(this: Holder): Holder {
      const shown: Holder = {};
      for (const key of Object.keys(this)) {
        try {
          shown[key] = this[key];
        } catch (error) {
          shown[key] = `<${error instanceof Error ? error.message : error}>`;
        }
      }
      return shown;
    },
  },
};
