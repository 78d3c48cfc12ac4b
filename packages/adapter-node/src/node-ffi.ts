// `node:ffi`, which V8 calls straight from optimised code. From V8 12.6 such a call may run JavaScript and collect garbage.
import { bindByName, type NativeFunction, once, type Word } from "@offsetof/ffi-core";

interface NodeFfi {
  DynamicLibrary: new (
    path: string,
  ) => { getFunction(name: string, signature: object): NativeFunction & { readonly pointer?: bigint } };
}

/** Its warning that it is experimental is not for our users, who never asked for it and do not depend on it. */
const nodeFfi = once((): NodeFfi | false => {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return (process.getBuiltinModule?.("node:ffi") as NodeFfi | undefined) ?? false;
  } finally {
    process.emitWarning = emitWarning;
  }
});

/** Undefined where the module is absent, is forbidden, or does not do what we know it to do. */
export function nodeFfiEntry(routine: number, args: readonly Word[]): NativeFunction | undefined {
  // It wraps a function that takes anything else in checks, which cost more than our frame does.
  if (!args.every((word) => word === "f32" || word === "f64")) return undefined;
  try {
    const ffi = nodeFfi();
    if (!ffi) return undefined;
    return bindByName(routine, (path, name) => {
      const entry = new ffi.DynamicLibrary(path).getFunction(name, { arguments: args, return: "void" });
      return typeof entry === "function" && entry.pointer === BigInt(routine) ? entry : undefined;
    });
  } catch {
    return undefined;
  }
}
