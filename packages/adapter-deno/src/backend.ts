import { type Backend, bindByName, type NativeFunction, once, type RegisterCall, type Word } from "@offsetof/ffi-core";
import { deno } from "./deno.ts";
import { nodeApiOf } from "./node-api.ts";
import { posixLoader, windowsLoader } from "./system.ts";
import { addressIn, addressOf, bindPointer, definitionOf, pointerTo } from "./words.ts";

const loader = once(() => (process.platform === "win32" ? windowsLoader() : posixLoader()));

let registerCall: RegisterCall | undefined;

/** What a whole register is as each result of the system's functions. */
const fromRegister: Partial<Record<Word | "void", (register: bigint) => number | bigint | undefined>> = {
  void: () => undefined,
  i32: (register) => Number(BigInt.asIntN(32, register)),
  i64: (register) => register,
  pointer: (register) => register,
};

/** Deno takes a microsecond to call through a pointer, so `malloc` and its like go through our own routine. */
function bind(address: number, args: readonly Word[], returns?: Word): NativeFunction {
  const slowly = bindPointer(address, args, returns);
  const narrow = fromRegister[returns ?? "void"];
  if (!narrow || args.length > 4 || args.some((word) => word.startsWith("f"))) return slowly;
  return (...values) => (registerCall ? narrow(registerCall(address, ...values)) : slowly(...values));
}

export const denoBackend: Backend = {
  systemSymbol(library, name) {
    const address = loader().symbol(library, name);
    if (address) return address;
    throw new Error(`${library} has no symbol ${name}`);
  },
  bind,
  useRegisterCall(call) {
    registerCall = call;
  },
  passesScalarsCheaply: false,
  addressOf,
  memoryAt: (address, size) => deno.UnsafePointerView.getArrayBuffer(pointerTo(address), size),
  entryTo: (run) => addressIn(new deno.UnsafeCallback(definitionOf([]), run).pointer),
  nodeApi: () => nodeApiOf(loader()),
  fastEntry: (routine, args) =>
    bindByName(routine, (path, name) => deno.dlopen(path, { [name]: definitionOf(args) }).symbols[name]),
};
