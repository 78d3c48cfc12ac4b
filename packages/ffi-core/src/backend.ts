import { once } from "./once.ts";

/**
 * A scalar that a backend passes by itself. A `pointer` goes in as a number. `i64` and `u64` go in as bigints or safe
 * integers, and come back as bigints.
 */
export type Word = "i8" | "u8" | "i16" | "u16" | "i32" | "u32" | "i64" | "u64" | "f32" | "f64" | "pointer";

/** A `pointer` comes back as anything that `Number()` turns into the address. */
export type NativeFunction = (...args: (number | bigint)[]) => number | bigint | null | undefined;

/** How another thread wakes this one. */
export interface Doorbell {
  /** A C function that any thread may call as `f(argument, 0, 0)`. It must not block. */
  readonly address: number;
  /** The rings take these in turn. */
  readonly arguments: readonly [number, number];
  /** Whether the event loop waits for it. At first it does not. */
  keepAlive(on: boolean): void;
}

/** A runtime's Node-API. */
export interface NodeApiAccess {
  /** A `napi_env` of this thread. */
  readonly env: number;
  /** The address of one of its functions. */
  addressOf(name: string): number;
  /** Runs the routine `napi_value f(napi_env)`, and gives that value. Without this, the routine has to throw it. */
  evaluate?(routine: number): unknown;
}

/** Calls a function of up to four integers or pointers. The result is the whole register, signed. */
export type RegisterCall = (address: number, ...args: readonly (number | bigint)[]) => bigint;

/**
 * All that ffi-core needs of a runtime. No record, string or variadic call ever reaches it: those go through our own
 * machine code, which it calls as a function of no arguments.
 */
export interface Backend {
  /** The address of a symbol in a library of the system. It throws if there is none. */
  systemSymbol(library: string, name: string): number;
  bind(address: number, args: readonly Word[], returns?: Word): NativeFunction;
  /** Offers our own way to call, once it is ready, to a backend whose `bind` is slower. */
  useRegisterCall?(call: RegisterCall): void;
  /**
   * As `bind`, for a call that costs less than one through Node-API and runs on the thread's own stack. It may decline.
   * There is no result: V8 aborts if a callback invalidates the optimised code that is waiting for a fast call's result.
   */
  fastEntry?(routine: number, args: readonly Word[]): NativeFunction | undefined;
  /** Whether passing scalars through `bind` costs less than storing them in memory. */
  readonly passesScalarsCheaply: boolean;
  /** Where a view's bytes are. They must stay there while the view lives. */
  addressOf(view: ArrayBufferView): number;
  /** Native memory, uncopied. Nothing may touch it before we do: parts of it may be unmapped. */
  memoryAt(address: number, size: number): ArrayBuffer;
  /** A C function `void f(void)` that runs `run`, for calls on this thread. It lasts as long as the thread. */
  entryTo(run: () => void): number;
  /** With it, calls and callbacks do not pass through the backend, and the next three are not needed. */
  nodeApi?(): NodeApiAccess;
  /** `ring` runs on this thread, from the event loop, some time after each call of the doorbell. */
  doorbell?(ring: () => void): Doorbell;
  /** Has the C function `void f(void *)` called once this thread's JavaScript has ended, with an argument that is not 0. */
  atThreadEnd?(address: number, argument: number): void;
  /** The same, but before any of the thread's buffers is freed. */
  beforeBuffersAreFreed?(address: number, argument: number): void;
}

/** The backend in use. An adapter sets it before anything else can run. */
export let backend: Backend;

/** The backend's Node-API, which is asked for only once. */
export const nodeApiAccess: () => NodeApiAccess | undefined = once(() => backend.nodeApi?.());

export function useBackend(chosen: Backend): void {
  backend = chosen;
}
