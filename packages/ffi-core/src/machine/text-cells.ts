/** What JavaScript and the Node-API functions for text tell each other. */
export const TextCells = {
  address: 0,
  /** The code units that there is room for, with the terminator; or those that are to be read. */
  room: 8,
  /** The code units that were written, or -1 if the text is refused. */
  size: 16,
  /** Not zero if the writing may have replaced something with U+FFFD, or met a NUL. */
  isInDoubt: 24,
  /** Not zero if text is to be freed once it is read. */
  frees: 28,
  /** For a crossing that converts its argument: the offsets in scratch of the text and of its pointer. */
  textAt: 32,
  slotAt: 36,
  /** Not zero if the crossing has not made its call. */
  isRefused: 40,
  /** For a crossing that passes a typed array: the bits that must be zero in its address. */
  misalignment: 44,
  total: 48,
} as const;
