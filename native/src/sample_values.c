/*
 * For each sample NAME of type T in sample_values.h:
 *
 *   void fill_NAME(T *)                 sets its members, and leaves the padding alone
 *   T make_NAME(void)                   returns it by value, with junk in the padding
 *   const T *point_to_NAME(void)        the same, in the library's memory
 *   const char *check_NAME(const T *)   a line "path TAB expected TAB actual" for each member that differs
 *   const char *check_value_NAME(T)     the same, by value
 */
#include "sample_values.h"
#include "native.h"
#include "text.h"

#include <string.h>

#define FILL(kind, member, ...) FILL_##kind(member, __VA_ARGS__)
#define FILL_WHOLE(member, unused)
#define FILL_INT(member, value) r->member = value;
#define FILL_INT128 FILL_INT
#define FILL_BITS FILL_INT
#define FILL_REAL FILL_INT
#define FILL_TEXT FILL_INT
#define FILL_ADDRESS(member, value) r->member = (void *)(intptr_t)value;
#define FILL_POINTEE(member, name) r->member = (void *)point_to_##name();
#define FILL_CHARS(member, value)         \
  memset(r->member, 0, sizeof r->member); \
  memcpy(r->member, value, sizeof value);
#define FILL_FLEXIBLE(member, E, ...) memcpy(r->member, (E[]){__VA_ARGS__}, sizeof((E[]){__VA_ARGS__}));

static void print_integer(int positive, unsigned long long bits) {
  if (positive) native_print("%llu", bits);
  else native_print("%lld", (long long)bits);
}

static unsigned long unit_at(const void *text, size_t unit_size, size_t index) {
  const char *at = (const char *)text + index * unit_size;
  uint16_t narrow;
  uint32_t wide;
  if (unit_size == 1) return (unsigned char)*at;
  return unit_size == 2 ? (memcpy(&narrow, at, 2), narrow) : (memcpy(&wide, at, 4), wide);
}

static void print_units(const void *text, size_t unit_size, size_t most) {
  native_print(text ? "\"" : "NULL");
  for (size_t index = 0; text && index < most && unit_at(text, unit_size, index); index++) {
    unsigned long unit = unit_at(text, unit_size, index);
    if (unit >= ' ' && unit <= '~') native_print("%c", (int)unit);
    else native_print("\\x{%lx}", unit);
  }
  if (text) native_print("\"");
}

/* Compares up to the terminator, and reads no more than `most` units of `actual`. */
static void check_text(const char *prefix, const char *member, const void *expected, const void *actual,
                       size_t unit_size, size_t most) {
  for (size_t index = 0; actual && unit_at(expected, unit_size, index) == unit_at(actual, unit_size, index); index++) {
    if (!unit_at(expected, unit_size, index)) return;
  }
  native_print("%s%s\t", prefix, member);
  print_units(expected, unit_size, most);
  native_print("\t");
  print_units(actual, unit_size, most);
  native_print("\n");
}

#define CHECK(kind, member, ...) CHECK_##kind(member, __VA_ARGS__)
#define CHECK_WITH(print, member, value)     \
  if (r->member != (value)) {                \
    native_print("%s%s\t", prefix, #member); \
    print((value));                          \
    native_print("\t");                      \
    print(r->member);                        \
    native_print("\n");                      \
  }
#define PRINT_INT(x) print_integer(x > 0, (unsigned long long)x)
#define PRINT_INT128(x) native_print("0x%016llx%016llx", (unsigned long long)(x >> 64), (unsigned long long)x)
#define PRINT_REAL(x) native_print("%.17g", (double)x)
#define PRINT_ADDRESS(x) native_print("0x%llx", (unsigned long long)(uintptr_t)x)
#define CHECK_WHOLE(member, unused)
#define CHECK_INT(member, value) CHECK_WITH(PRINT_INT, member, value)
#define CHECK_BITS CHECK_INT
#define CHECK_INT128(member, value) CHECK_WITH(PRINT_INT128, member, value)
/* The cast drops the excess precision that x87 may give a constant. */
#define CHECK_REAL(member, value) CHECK_WITH(PRINT_REAL, member, (double)(value))
#define CHECK_ADDRESS(member, value) CHECK_WITH(PRINT_ADDRESS, member, (void *)(intptr_t)value)
#define CHECK_TEXT(member, value) check_text(prefix, #member, value, r->member, sizeof value[0], 200);
#define CHECK_CHARS(member, value) \
  check_text(prefix, #member, value, r->member, sizeof value[0], sizeof r->member / sizeof value[0]);
#define CHECK_POINTEE(member, name)                      \
  if (r->member) compare_##name(r->member, #member "."); \
  else native_print("%s%s\ta pointer\tNULL\n", prefix, #member);
#define CHECK_FLEXIBLE(member, E, ...)                                                             \
  const E elements[] = {__VA_ARGS__};                                                              \
  for (int at = 0; at < (int)(sizeof elements / sizeof(E)); at++) {                                \
    long long expected = elements[at], actual = r->member[at];                                     \
    if (expected != actual) native_print("%s%s[%d]\t%lld\t%lld\n", prefix, #member, at, expected, actual); \
  }

/* Junk in the padding shows a reader that takes a member for wider than it is. */
enum { JUNK = 0xa5 };

#define DEFINE_SAMPLE(T, name)                                                       \
  NATIVE_API void fill_##name(T *r) { SAMPLE_##name(FILL) }                          \
  NATIVE_API const T *point_to_##name(void) {                                        \
    static NATIVE_ROOM_FOR(T) room;                                                  \
    memset(&room, JUNK, sizeof room);                                                \
    fill_##name(&room.value);                                                        \
    return &room.value;                                                              \
  }                                                                                  \
  NATIVE_API T make_##name(void) { return *point_to_##name(); }                      \
  static void compare_##name(const T *r, const char *prefix) { SAMPLE_##name(CHECK) } \
  NATIVE_API const char *check_##name(const T *r) {                                  \
    native_begin();                                                                  \
    if ((uintptr_t)r % _Alignof(T)) native_print("\taligned to %d\t%p\n", (int)_Alignof(T), (const void *)r); \
    else compare_##name(r, "");                                                      \
    return native_text();                                                            \
  }                                                                                  \
  NATIVE_API const char *check_value_##name(T value) {                               \
    NATIVE_ROOM_FOR(T) room = {.bytes = {0}};                                        \
    memcpy(&room, &value, sizeof value);                                             \
    return check_##name(&room.value);                                                \
  }

NATIVE_SAMPLES(DEFINE_SAMPLE)

/* The bytes that C was given, in hex. */
NATIVE_API const char *native_bytes(const unsigned char *bytes, int size) {
  native_begin();
  for (int at = 0; at < size; at++) native_print(at ? " %02x" : "%02x", bytes[at]);
  return native_text();
}
