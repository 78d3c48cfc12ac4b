/** What we refuse rather than attempt. Each is far above real use; below them, cost is linear. */
export const limits = Object.freeze({
  /** Types inside types. A pointer given as a function starts a new count. */
  nestingDepth: 256,
  /** Members of one record, or names of one enum. */
  members: 65_536,
  /** Bytes in one type, or in one buffer that is copied. */
  typeSize: 2 ** 31 - 1,
  /** Elements of an array that is copied to or from JavaScript. */
  arrayLength: 2 ** 26,
  /** Bytes in one string. */
  stringSize: 2 ** 28,
  /** Pointers to self-referring types that one value may follow. */
  pointerChain: 2 ** 22,
  /** Parameters of one function. */
  parameters: 1024,
  /** Bytes of arguments that one call passes on the stack. */
  stackArguments: 2 ** 18,
});
