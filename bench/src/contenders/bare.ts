// Each runtime's backend with nothing on top: scalars only, and pointers as plain numbers.

type Word = "i32" | "f32" | "f64" | "pointer";
export type Bare = (...args: number[]) => number;

export interface BareBackend {
  bind(name: string, args: Word[], returns?: Word): Bare;
  addressOf(buffer: ArrayBuffer): number;
  /** `int (*)(const void *, const void *)` */
  comparator(run: (a: number, b: number) => number): number;
}

export async function bareBackend(path: string): Promise<BareBackend> {
  if (process.versions.bun) {
    const { dlopen, JSCallback, ptr } = await import("bun:ffi");
    return {
      bind: (name, args, returns) =>
        dlopen(path, { [name]: { args, returns: returns ?? "void" } }).symbols[name] as unknown as Bare,
      addressOf: (buffer) => ptr(buffer),
      comparator: (run) => Number(new JSCallback(run, { args: ["ptr", "ptr"], returns: "i32" }).ptr),
    };
  }
  const { default: koffi } = await import("koffi");
  const library = koffi.load(path);
  const types = { i32: "int32_t", f32: "float", f64: "double", pointer: "uintptr_t" };
  return {
    bind: (name, args, returns) =>
      library.func(
        name,
        returns ? types[returns] : "void",
        args.map((word) => types[word]),
      ),
    addressOf: (buffer) => Number(koffi.address(buffer)),
    comparator: (run) => Number(koffi.register(run, koffi.pointer(koffi.proto("int", ["uintptr_t", "uintptr_t"])))),
  };
}
