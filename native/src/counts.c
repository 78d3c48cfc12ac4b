/* Records with counts, buffers that may have no room, and callers that keep what a callback gives them. */
#include "native.h"

#include <string.h>

typedef struct { int n; int *items; } CountedList;
typedef struct { int n; int *xs, *ys; } CountedPairs;

NATIVE_API int count_total(const CountedList *list) {
  int total = 0;
  for (int i = 0; i < list->n; i++) total += list->items[i];
  return total;
}

NATIVE_API int count_pop(CountedList *list) { return list->items[--list->n]; }

typedef struct {
  int size;
  unsigned flag : 1, n : 7;
  struct { short x, y; } origin;
  int *items;
  size_t length;
  char *text;
} CountedMixture;

NATIVE_API int count_mix(CountedMixture *it) {
  it->flag ^= 1, it->origin.x += it->origin.y;
  for (unsigned i = 0; i < it->n; i++) it->items[i]++;
  if (it->length > 0) it->length--;
  return it->size == sizeof *it;
}

typedef struct { int n; unsigned char items[]; } CountedRun;

/* Doubles the items that count, then takes `dropped` of them away. */
NATIVE_API void count_double(CountedRun *run, int dropped) {
  for (int i = 0; i < run->n; i++) run->items[i] *= 2;
  run->n -= dropped;
}

NATIVE_API int count_dot(const CountedPairs *pairs) {
  int total = 0;
  for (int i = 0; i < pairs->n; i++) total += pairs->xs[i] * (pairs->ys ? pairs->ys[i] : 1);
  return total;
}

NATIVE_API const CountedList *count_sample(void) {
  static int items[] = {1, 2};
  static const CountedList list = {2, items};
  return &list;
}

NATIVE_API int count_offer(void (*edit)(CountedList *)) {
  int items[] = {1, 2};
  CountedList list = {2, items};
  edit(&list);
  return count_total(&list);
}

NATIVE_API void count_upper(char *text, int count) {
  for (int i = 0; i < count; i++) text[i] &= ~0x20;
}

/* Writes `wanted` numbers whatever room there is, and then reads its other argument. */
NATIVE_API int count_fill(int *values, int *count, int wanted, const char *other) {
  for (int i = 0; i < wanted; i++) values[i] = i + 1;
  if (count) *count = wanted;
  return other ? (int)strlen(other) : 0;
}

NATIVE_API void count_fill_behind(int *const *values, int wanted) { count_fill(*values, 0, wanted, 0); }

NATIVE_API void *count_ask(void *(*source)(void)) { return source(); }

/* Cuts the text at each space, in place. */
NATIVE_API int count_words(char *(*source)(void)) {
  int words = 1;
  for (char *next = source(); (next = strchr(next, ' ')); words++) *next++ = 0;
  return words;
}

/* The length that a record's text has after a callback, through the pointer that it had before. */
NATIVE_API int count_length_after(const char *const *record, void (*between)(void)) {
  const char *text = *record;
  between();
  return (int)strlen(text);
}

NATIVE_API void count_copy(unsigned char *to, const unsigned char *from, int n) {
  for (int i = 0; i < n; i++) to[i] = from[i];
}

NATIVE_API int count_seen(const char *text, int n) {
  if (n < 0) for (n = 0; text[n];) n++;
  return n;
}

NATIVE_API const int *count_items(unsigned *n) {
  static const int items[] = {1, 2};
  if (n) *n = 2;
  return items;
}

/* Writes text with a NUL inside, and counts its terminator. Gives the room that it had. */
NATIVE_API int count_name(unsigned char *text, int *size) {
  if (!size) return -1;
  int room = *size;
  count_copy(text, (const unsigned char *)"a\0b", *size = 4);
  return room;
}
