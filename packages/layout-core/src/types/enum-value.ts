// Whether an enum is read as a `number` or a `bigint`, worked out from its literals as layout/scalars.ts does at run time.

type IsGreater<A extends string, B extends string> = "9876543210" extends `${string}${A}${string}${B}${string}`
  ? true
  : false;

/** Compares two runs of decimal digits. `Ahead` is what the first digits that differ have said. */
type Exceeds<A, B, Ahead = undefined> = A extends `${infer DigitA}${infer RestA}`
  ? B extends `${infer DigitB}${infer RestB}`
    ? Exceeds<
        RestA,
        RestB,
        Ahead extends undefined ? (DigitA extends DigitB ? undefined : IsGreater<DigitA, DigitB>) : Ahead
      >
    : true
  : [B, Ahead] extends ["", true]
    ? true
    : false;

/** A value that is computed has no literal, and then its own type is taken for the answer. */
type IsWide<Value extends number | bigint, Most> = Value extends unknown
  ? bigint extends Value
    ? true
    : number extends Value
      ? false
      : `${Value}` extends `-${infer Digits}`
        ? Exceeds<Digits, "2147483648">
        : Exceeds<`${Value}`, Most>
  : never;

type MostOf<Value extends number | bigint> = [Extract<`${Value}`, `-${string}`>] extends [never]
  ? "4294967295"
  : "2147483647";

/** What an enum with these values and no base is read as. */
export type EnumValue<Value extends number | bigint> = true extends IsWide<Value, MostOf<Value>> ? bigint : number;
