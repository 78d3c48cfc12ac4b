// The objects that hold a record's members.
import { Fault } from "../fault.ts";
import { show } from "../show.ts";
import { type Access, type Holder, type Lifted, mismatch } from "./codec.ts";

export function isHolder(value: unknown): value is Holder {
  return typeof value === "object" && value !== null && Object.prototype.toString.call(value) === "[object Object]";
}

/** An array, a Map or a Block has none of the members, and would be written as zeros. */
export function expectHolder(value: unknown): Holder {
  if (!isHolder(value)) throw mismatch("an object", value);
  return value;
}

/** How a record is read as a value of its own: into the object that is there, or else into a new one. */
export function readingInto({ assign }: Lifted): Pick<Access, "read" | "update"> {
  const update: Access["update"] = (bytes, at, old, space, linked) => {
    const holder = isHolder(old) ? old : {};
    assign(bytes, at, holder, space, linked);
    return holder;
  };
  return { read: (bytes, at, space, linked) => update(bytes, at, undefined, space, linked), update };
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

/** With a member left out, a key that is no member is taken for a typo. */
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
