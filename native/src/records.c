/* Records, arrays and numbers in the shapes that other bindings get wrong. */
#include "native.h"
#include "text.h"
#include "win32_types.h"

#include <stdbool.h>
#include <string.h>

/* The bytes at an address, in hexadecimal. */
NATIVE_API const char *rec_bytes(const uint8_t *bytes, int size) {
  native_begin();
  for (int at = 0; at < size; at++) native_print("%02x", bytes[at]);
  return native_text();
}

NATIVE_API void rec_set_bytes(void *bytes, int value, int size) { memset(bytes, value, (size_t)size); }
NATIVE_API uint64_t rec_same64(uint64_t value) { return value; }
NATIVE_API uint32_t rec_same32(uint32_t value) { return value; }
NATIVE_API int16_t rec_same16(int16_t value) { return value; }
NATIVE_API bool rec_not(bool value) { return !value; }
NATIVE_API HANDLE rec_invalid_handle(void) { return (HANDLE)(intptr_t)-1; }
NATIVE_API uint32_t rec_all_ones(void) { return 0xffffffffu; }

/* Leaves a third in `value`, and in `rounded` what C makes of that as a double. */
NATIVE_API void rec_third(long double *value, double *rounded) { *rounded = (double)(*value /= 3); }

typedef struct {
  int x, y;
} Point;

/* Adds 1 to each coordinate, and gives the sum from before. NULL gives -1. */
NATIVE_API int rec_shift(Point *points, int count) {
  int sum = 0;
  for (int at = 0; points && at < count; at++) sum += points[at].x++ + points[at].y++;
  return points ? sum : -1;
}

/* Writes at most `*count` squares, and leaves there how many it wrote. */
NATIVE_API void rec_squares(int *values, int *count) {
  if (*count > 4) *count = 4;
  for (int at = 0; at < *count; at++) values[at] = at * at;
}

#ifdef _WIN32
#pragma pack(push, 8)
#else
#pragma pack(push, 4)
#endif
typedef struct {
  int32_t a;
  uint64_t b;
  uint8_t c;
} Versioned;
#pragma pack(pop)

NATIVE_API Versioned rec_versioned(Versioned given) { return (Versioned){given.a - 1, given.b - 1, given.c - 1}; }

typedef struct {
  int kind;
  void *handle;
  union {
    const char *text;
    int code;
  } data;
} Notice;

NATIVE_API Notice rec_notice(const char *text) {
  Notice notice;
  memset(&notice, 0, sizeof notice);
  if (text) notice.kind = 1, notice.data.text = text;
  else notice.data.code = 7;
  return notice;
}

NATIVE_API int rec_notice_code(const Notice *notice) { return notice->data.code; }

typedef union {
  int number;
  double real;
} Number;

NATIVE_API void rec_number(int kind, Number *number) {
  if (kind == 1) number->number += 1;
  else number->real += 0.5;
}

#ifndef _WIN32
typedef struct {
  DWORD type;
  union {
    struct {
      int32_t dx, dy;
      DWORD mouseData, dwFlags, time;
      ULONG_PTR dwExtraInfo;
    } mi;
    struct {
      WORD wVk, wScan;
      DWORD dwFlags, time;
      ULONG_PTR dwExtraInfo;
    } ki;
  };
} INPUT;
#endif

/* As SendInput, it refuses any size but its own. */
NATIVE_API uint64_t rec_input(const INPUT *inputs, int size) {
  return size == sizeof *inputs ? inputs[0].mi.dwExtraInfo + inputs[1].ki.wVk : 0;
}

typedef struct {
  uint16_t n;
  char data[];
} Packet;

NATIVE_API Packet *rec_reversed(const Packet *packet) {
  Packet *reversed = native_alloc(sizeof *packet + packet->n);
  reversed->n = packet->n;
  for (int at = 0; at < packet->n; at++) reversed->data[at] = packet->data[packet->n - 1 - at];
  return reversed;
}

typedef struct {
  int64_t a : 7;
  signed char b : 2;
} Narrow;

NATIVE_API int rec_negate(Narrow *narrow) {
  narrow->a = -narrow->a, narrow->b = (signed char)-narrow->b;
  return sizeof *narrow;
}

typedef struct {
  uint32_t cbSize, ticks;
} Idle;

NATIVE_API bool rec_idle(Idle *idle) { return idle->cbSize == sizeof *idle && (idle->ticks = 1234) != 0; }

#ifndef _MSC_VER
typedef struct {
} Empty;

NATIVE_API Empty rec_empty(int value, int *out) { return *out = value, (Empty){}; }
#endif

typedef struct {
  int count;
  Point points[1000];
} Outline;

NATIVE_API Outline rec_outline(Outline outline) { return rec_shift(outline.points, outline.count), outline; }
