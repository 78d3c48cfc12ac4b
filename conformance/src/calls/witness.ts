// The part of the C that all generated signatures share: it checks values and keeps a log for JavaScript to take.

/** The most bytes of one wrong value that the log keeps. */
const seenSize = 8192;
/** Bytes in the log: four `int`s, then what was seen. */
export const logSize = 16 + seenSize;

const complaints = ["bytes", "size", "alignment", "extension", "stack"] as const;

/** What C has found since the log was last taken. */
export interface Log {
  readonly checked: number;
  /** The first value that was wrong; a misaligned one only if there is nothing worse. */
  readonly wrong?: {
    readonly index: number;
    readonly complaint: (typeof complaints)[number];
    /** C's size, the misalignment, or the integer as it was extended. */
    readonly detail: number;
    readonly seen: Uint8Array;
  };
}

/** Reads the bytes of `calls_log`. */
export function readLog(bytes: Uint8Array): Log {
  const word = (index: number): number => new DataView(bytes.buffer, bytes.byteOffset).getInt32(index * 4, true);
  const complaint = complaints[word(1) - 1];
  const wrong = complaint && { complaint, index: word(2), detail: word(3), seen: bytes.subarray(16) };
  return { checked: word(0), ...(wrong && { wrong }) };
}

/** Takes the log out through `calls_next_word`. */
export function drainLog(nextWord: () => number): Log {
  const head = [nextWord(), nextWord(), nextWord(), nextWord()];
  const seen = Array.from({ length: head[1] ? seenSize / 4 : 0 }, () => nextWord());
  return readLog(new Uint8Array(Int32Array.from([...head, ...seen]).buffer));
}

/** The log of a call from C to C. GCC aligns its own copies to 16 bytes at most, and that is no disagreement. */
export function withoutAlignment(log: Log): Log {
  return log.wrong?.complaint === "alignment" ? { checked: log.checked } : log;
}

/** Needs no C library, so it compiles for any target without a sysroot. */
export const witnessSource = `#include <stdarg.h>
#if defined(_WIN32) && !defined(CALLS_STATIC)
#define EXPORT __declspec(dllexport)
#else
#define EXPORT
#endif
#if defined(_MSC_VER) && !defined(__clang__)
#define APART __declspec(noinline)
#else
#define APART __attribute__((noinline))
#endif

/* No mask means that every bit counts. */
typedef struct { size_t size, align; const char *bytes, *mask; } calls_value;
enum { ${complaints.map((name, index) => `WRONG_${name.toUpperCase()} = ${index + 1}`).join(", ")} };
struct { int checked, complaint, index, detail; unsigned char seen[${seenSize}]; } calls_log;

static APART void copy(void *to, const void *from, size_t size) {
  for (size_t at = 0; at < size; at++) ((volatile char *)to)[at] = ((const char *)from)[at];
}

static APART void complain(int complaint, int index, int detail, const void *seen, size_t size) {
  if (calls_log.complaint && calls_log.complaint != WRONG_ALIGNMENT) return;
  calls_log.complaint = complaint;
  calls_log.index = index;
  calls_log.detail = detail;
  copy(calls_log.seen, seen, size < sizeof calls_log.seen ? size : sizeof calls_log.seen);
}

static APART void fill(const calls_value *values, int index, void *to, size_t size) {
  if (size == values[index].size) copy(to, values[index].bytes, size);
  else complain(WRONG_SIZE, index, (int)size, 0, 0);
}

static APART void check(const calls_value *values, int index, const void *got, size_t size) {
  const calls_value *want = values + index;
  _Alignas(16) char local = 0;
  volatile uintptr_t stack = (uintptr_t)&local, address = (uintptr_t)got;
  calls_log.checked++;
  if (size != want->size) {
    complain(WRONG_SIZE, index, (int)size, 0, 0);
    return;
  }
  for (size_t at = 0; at < size; at++) {
    if ((((const char *)got)[at] ^ want->bytes[at]) & (want->mask ? want->mask[at] : -1)) {
      complain(WRONG_BYTES, index, 0, got, size);
    }
  }
  if (address % want->align) complain(WRONG_ALIGNMENT, index, (int)(address % want->align), 0, 0);
  if (stack % 16) complain(WRONG_STACK, index, (int)(stack % 16), 0, 0);
}

/* Optimised code may count on the other side having extended a narrow integer to 32 bits. */
static APART void check_extended(int index, int got, int want) {
  if (got != want) complain(WRONG_EXTENSION, index, got, 0, 0);
}

#ifndef CALLS_STATIC
/* Any FFI can call this. The log is cleared once its last word has been read. */
EXPORT int calls_next_word(void) {
  static size_t at;
  int word;
  copy(&word, (char *)&calls_log + at, sizeof word);
  at += sizeof word;
  if (at == (calls_log.complaint ? sizeof calls_log : 4 * sizeof word)) at = calls_log.checked = calls_log.complaint = 0;
  return word;
}
#endif
`;
