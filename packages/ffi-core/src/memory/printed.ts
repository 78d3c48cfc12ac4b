// How `console.log` shows a Block, a Handle or a Callback. It reads no native memory, which may be gone.

/** The key that Node, Bun and Deno look for. */
export const inspect: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** As `[Block Point at 0x1f40, 8 bytes]`. A freed or closed value is shown without an address. */
export function printed(what: string, address: number | bigint | undefined, state?: string): string {
  return `[${what}${address === undefined ? "" : ` at 0x${address.toString(16)}`}${state ? `, ${state}` : ""}]`;
}
