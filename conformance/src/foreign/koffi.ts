// koffi's own marshalling as a foreign adapter. It is also the example for authors of other adapters.
import type { Type } from "@offsetof/layout-core";
import koffi, { Union } from "koffi";
import type { AdapterKit, ForeignAdapter, ForeignLayout, ForeignSignature } from "./adapter.ts";
import { elementsOf, type KoffiType, koffiType } from "./koffi-types.ts";

type Library = ReturnType<typeof koffi.load>;

interface Parameter {
  readonly spec: Parameters<typeof koffi.type>[0];
  toKoffi(value: unknown): unknown;
  /** Brings what koffi wrote to `passed` back to the caller's `value`. */
  copyBack?(passed: unknown, value: unknown): void;
}

function parameterOf(given: Type, kit: AdapterKit): Parameter {
  const type = kit.describe(given);
  if (type.kind !== "pointer" || type.direction === "in") {
    const { type: spec, toKoffi } = koffiType(given, kit);
    return { spec, toKoffi };
  }
  const pointee = kit.describe(type.to());
  const inner = koffiType(pointee.kind === "array" ? pointee.element : pointee, kit);
  const to: KoffiType = pointee.kind === "array" ? elementsOf(inner, inner.type) : inner;
  const boxed = pointee.kind !== "array" && to.keys === undefined;
  const out = type.direction === "out";
  const empty = (): unknown => (to.type.primitive === "Union" ? new Union(to.type) : {});
  return {
    spec: (out ? koffi.out : koffi.inout)(koffi.pointer(to.type)),
    toKoffi(value): unknown {
      if (boxed) return [out ? null : to.toKoffi((value as { value: unknown }).value)];
      return out && to.keys ? empty() : to.toKoffi(value);
    },
    copyBack(passed, value): void {
      const read = boxed ? { value: to.fromKoffi((passed as unknown[])[0]) } : to.fromKoffi(passed);
      Object.defineProperties(value, Object.getOwnPropertyDescriptors(read));
    },
  };
}

function bind(library: Library, name: string, { args = [], returns }: ForeignSignature, kit: AdapterKit): unknown {
  const parameters = args.map((type) => parameterOf(type, kit));
  const result = returns && koffiType(returns, kit);
  const call = library.func(
    name,
    result?.type ?? "void",
    parameters.map(({ spec }) => spec),
  );
  return (...values: unknown[]): unknown => {
    const passed = parameters.map(({ toKoffi }, at) => toKoffi(values[at]));
    const returned = call(...passed);
    for (const [at, { copyBack }] of parameters.entries()) copyBack?.(passed[at], values[at]);
    return result?.fromKoffi(returned);
  };
}

export default function koffiAdapter(kit: AdapterKit): Required<ForeignAdapter> {
  // koffi unloads a library when its object is collected.
  const libraries = new Map<string, Library>();
  const read = (given: Type, address: bigint): unknown => {
    const { type, fromKoffi } = koffiType(given, kit);
    return fromKoffi(koffi.decode(address, type));
  };
  const write = (given: Type, address: bigint, value: unknown): void => {
    const { type, toKoffi } = koffiType(given, kit);
    koffi.encode(address, type, toKoffi(value));
  };
  return {
    name: `koffi ${koffi.version}`,
    dlopen(path, table): { symbols: object } {
      const library = libraries.get(path) ?? koffi.load(path);
      libraries.set(path, library);
      const bound = Object.entries(table).map(([name, signature]) => [name, bind(library, name, signature, kit)]);
      return { symbols: Object.fromEntries(bound) };
    },
    layoutOf(given): ForeignLayout {
      const { type } = koffiType(given, kit);
      const record = kit.describe(given);
      const named = "members" in record ? record.members.filter(({ anonymous }) => !anonymous) : [];
      const members = named.map(({ name }) => ({
        name,
        offset: record.kind === "union" ? 0 : koffi.offsetof(type, name),
      }));
      return { size: koffi.sizeof(type), align: koffi.alignof(type), members };
    },
    alloc(type, value): ReturnType<Required<ForeignAdapter>["alloc"]> {
      const address: bigint = koffi.alloc(koffiType(type, kit).type, 1);
      if (value !== undefined) write(type, address, value);
      return { address, read: () => read(type, address), free: () => koffi.free(address) };
    },
    read,
    write,
  };
}
