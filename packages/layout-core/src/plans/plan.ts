// A call plan says where each byte of each argument travels. It is plain data: the same plan serves a call and a
// callback, and the plans of every convention can be made and tested on any machine.

export type Convention = "sysv-x64" | "win-x64" | "aapcs64" | "aapcs64-apple" | "aapcs64-windows";

/**
 * A register, by its place in the convention's order, or the stack.
 *
 * | Convention | `gpr` of arguments | `gpr` of results | `fpr` | Hidden result pointer |
 * |---|---|---|---|---|
 * | System V | rdi rsi rdx rcx r8 r9 | rax rdx | xmm0–7 | gpr 0 |
 * | Windows x64 | rcx rdx r8 r9 | rax | xmm0–3 | gpr 0 |
 * | AAPCS64 | x0–x7 | x0 x1 | v0–v7 | gpr 8 (x8) |
 *
 * `x87` is st0 or st1, in which System V returns a `long double`. A stack offset counts from the first stack argument, which on Windows x64 lies after the 32 bytes of home space.
 */
export type Place =
  | {
      readonly in: "gpr" | "fpr" | "x87";
      readonly index: number;
      /** Bytes from the register's low end, where that is not 0. */
      readonly skip?: number;
    }
  | { readonly in: "stack"; readonly offset: number };

/** `size` bytes of a value, from `offset`, lie at the low end of `place`: at most 8 in a gpr, 16 in an fpr, and 10 in x87. */
export interface Piece {
  readonly offset: number;
  readonly size: number;
  readonly place: Place;
}

/**
 * How one value travels: as its own bytes, or as a pointer to a copy that the caller makes. `void` and an ignored
 * record have no pieces. Two pieces may carry the same bytes, as for a variadic double on Windows x64.
 *
 * An integer narrower than its register is extended to all 64 bits by whoever executes the plan.
 */
export type Passing =
  { readonly by: "value"; readonly pieces: readonly Piece[] } | { readonly by: "reference"; readonly pointer: Place };

export interface CallPlan {
  readonly convention: Convention;
  /** The fixed arguments, then the variadic ones after C's default promotions. */
  readonly args: readonly Passing[];
  readonly result: Passing;
  /** Bytes of stack arguments: a multiple of 16. */
  readonly stackSize: number;
  /** What the address of the first stack argument must be a multiple of: 16 or more. */
  readonly stackAlign: number;
  /** Vector registers that carry arguments, which System V tells a variadic function in `al`. */
  readonly fprCount: number;
  /** x87 registers that carry the result. They form a stack, so exactly these must be popped, or pushed. */
  readonly x87Count: number;
}
