/* The library's report on itself: its compiler, its target, and the layout and bytes of each sample. */
#include "native.h"
#include "sample_values.h"
#include "text.h"

#include <string.h>

#define QUOTE_(x) #x
#define QUOTE(x) QUOTE_(x)

#if defined(__clang__)
#define COMPILER "clang " QUOTE(__clang_major__) "." QUOTE(__clang_minor__) "." QUOTE(__clang_patchlevel__)
#elif defined(__GNUC__)
#define COMPILER "gcc " QUOTE(__GNUC__) "." QUOTE(__GNUC_MINOR__) "." QUOTE(__GNUC_PATCHLEVEL__)
#elif defined(_MSC_VER)
#define COMPILER "msvc " QUOTE(_MSC_FULL_VER)
#else
#define COMPILER "unknown"
#endif

#if defined(__x86_64__) || defined(_M_X64)
#define ARCH "x86_64"
#elif defined(__aarch64__) || defined(_M_ARM64)
#define ARCH "aarch64"
#elif defined(__i386__) || defined(_M_IX86)
#define ARCH "i686"
#else
#define ARCH "unknown"
#endif

#if defined(__MINGW32__)
#define SYSTEM "windows-gnu"
#elif defined(_WIN32)
#define SYSTEM "windows-msvc"
#elif defined(__APPLE__)
#define SYSTEM "apple-darwin"
#elif defined(__linux__)
#define SYSTEM "linux-gnu"
#else
#define SYSTEM "unknown"
#endif

/* For the sample in hand: which bytes hold a value, how far its members reach, and how many have been printed. */
static bool compared[1024];
static size_t reach;
static int member_count;

/* `used` bytes from the member's first one hold a value that is the same in every process. */
static void row(const char *path, const char *kind, size_t bit_offset, size_t bit_size, size_t used) {
  native_print("%s{\"path\":\"%s\",\"kind\":\"%s\",\"bitOffset\":%d,\"bitSize\":%d}", member_count++ ? "," : "", path,
               kind, (int)bit_offset, (int)bit_size);
  for (size_t at = bit_offset / 8; at < bit_offset / 8 + used; at++) compared[at] = true;
  if (bit_offset / 8 + used > reach) reach = bit_offset / 8 + used;
}

/* A bit-field has no offsetof: it lies where its ones show. Every target that runs this is little-endian. */
static void bit_row(const char *path, const char *kind, const unsigned char *ones, size_t size) {
  size_t last = 0, width = 0;
  for (size_t bit = 0; bit < size * 8; bit++) {
    if (ones[bit / 8] >> bit % 8 & 1) last = bit, width++;
  }
  size_t first = last + 1 - width;
  row(path, kind, first, width, last / 8 - first / 8 + 1);
}

static void print_image(const unsigned char *bytes) {
  for (size_t at = 0; at < reach; at++) {
    if (at) native_print(" ");
    if (compared[at]) native_print("%02x", bytes[at]);
    else native_print("..");
  }
}

/* What an integer is shows in what becomes of 2 and -1. This leaves the member all ones. */
static volatile int two = 2, minus_one = -1;
#define INTEGER_KIND(member)                                 \
  (r->member = two, is_bool = r->member == 1, r->member = minus_one, \
   is_bool ? "bool" : r->member > 0 ? "unsigned" : "signed")

#define DESCRIBE(kind, member, ...) DESCRIBE_##kind(member, __VA_ARGS__)
#define ROW(member, kind, used) row(#member, kind, offsetof(Record, member) * 8, sizeof r->member * 8, used);
#define DESCRIBE_WHOLE(member, value) ROW(member, "whole", 0)
#define DESCRIBE_INT(member, value) ROW(member, INTEGER_KIND(member), sizeof r->member)
#define DESCRIBE_INT128 DESCRIBE_INT
#define DESCRIBE_REAL(member, value) ROW(member, "float", NATIVE_REAL_SIZE(r->member))
#define DESCRIBE_CHARS(member, value) ROW(member, "whole", sizeof r->member)
#define DESCRIBE_TEXT(member, value) ROW(member, "pointer", 0)
#define DESCRIBE_ADDRESS DESCRIBE_TEXT
#define DESCRIBE_POINTEE DESCRIBE_TEXT
#define DESCRIBE_FLEXIBLE(member, E, ...) \
  row(#member, "whole", offsetof(Record, member) * 8, 0, sizeof((E[]){__VA_ARGS__}));
#define DESCRIBE_BITS(member, value) \
  memset(&room, 0, sizeof room);     \
  bit_row(#member, INTEGER_KIND(member), room.bytes, sizeof *r);

#define DEFINE_DESCRIBER(T, name)                                                                \
  NATIVE_API void fill_##name(T *);                                                              \
  static void describe_##name(void) {                                                            \
    typedef T Record;                                                                            \
    static NATIVE_ROOM_FOR(T) room;                                                              \
    _Static_assert(sizeof room <= sizeof compared, #T " is too large");                          \
    Record *r = &room.value;                                                                     \
    bool is_bool = false;                                                                        \
    native_print("\"size\":%d,\"align\":%d,\"members\":[", (int)sizeof(T), (int)_Alignof(T));    \
    reach = sizeof(T);                                                                           \
    SAMPLE_##name(DESCRIBE)                                                                      \
    (void)is_bool;                                                                               \
    memset(&room, 0, sizeof room);                                                               \
    fill_##name(r);                                                                              \
    native_print("],\"image\":\"");                                                              \
    print_image(room.bytes);                                                                     \
  }
NATIVE_SAMPLES(DEFINE_DESCRIBER)

#define TABLE_ROW(T, name) {#T, #name, describe_##name},
static const struct {
  const char *type, *name;
  void (*describe)(void);
} samples[] = {NATIVE_SAMPLES(TABLE_ROW)};

/* The table as JSON, so that reading it needs nothing of an FFI but a string. */
NATIVE_API const char *native_report(void) {
  native_begin();
  native_print("{\"compiler\":\"" COMPILER "\",\"target\":\"" ARCH "-" SYSTEM "\",\"samples\":[");
  for (size_t at = 0; at < sizeof samples / sizeof *samples; at++) {
    memset(compared, 0, sizeof compared);
    member_count = 0;
    native_print("%s{\"type\":\"%s\",\"name\":\"%s\",", at ? "," : "", samples[at].type, samples[at].name);
    samples[at].describe();
    native_print("\"}");
  }
  native_print("]}");
  return native_text();
}
