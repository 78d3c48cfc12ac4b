/* A record for each rule of layout on which platforms, or FFIs, differ. */
#ifndef NATIVE_FEATURE_TYPES_H
#define NATIVE_FEATURE_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What MSVC has no way to write is left out under its ABI, whichever compiler this is. */
#ifdef _MSC_VER
#define NATIVE_ALIGNED(n) __declspec(align(n))
#define NATIVE_IF_GNU(...)
#else
#define NATIVE_ALIGNED(n) __attribute__((aligned(n)))
#define NATIVE_IF_GNU(...) __VA_ARGS__
#endif

typedef struct {
  int8_t i8;
  double f64;
  uint16_t u16;
  int64_t i64;
  bool flag;
  long signed_long;
  uint8_t u8;
  float f32;
  int16_t i16;
  size_t size;
  uint32_t u32;
  uint64_t u64;
} Scalars;

/* `widened` holds `byte` after C's own conversion, so that the sign of char shows in the bytes. */
typedef struct {
  char byte;
  int widened;
} PlainChar;

typedef struct {
  char tag;
  wchar_t all_ones;
  long long widened;
  wchar_t text[6];
} WideChars;

typedef struct {
  char tag;
  long double value;
} LongDouble;

#if defined(__SIZEOF_INT128__) && !defined(_MSC_VER)
#define NATIVE_IF_INT128(...) __VA_ARGS__
__extension__ typedef __int128 native_i128;
__extension__ typedef unsigned __int128 native_u128;
typedef struct {
  char tag;
  native_i128 negative;
  native_u128 large;
} Int128;
#else
#define NATIVE_IF_INT128(...)
#endif

typedef enum { SHADE_DARK = -1, SHADE_LIGHT = 1 } Shade;
typedef enum { ACCESS_READ = 1, ACCESS_ALL = 0x7fffffff } Access;
typedef struct {
  char tag;
  Shade shade;
  Access access;
} Enums;

typedef struct {
  unsigned ready : 1;
  int delta : 5;
  unsigned count : 20;
  unsigned spills : 9;
} Bits;

/* MSVC opens a new storage unit when the declared type changes size; GCC fills the old one. */
typedef struct {
  int64_t a : 7;
  signed char b : 2;
  uint16_t c : 11;
  bool d : 1;
  uint64_t e : 40;
} BitsMixed;

typedef struct {
  uint8_t a : 3;
  uint8_t : 2;
  uint8_t b : 2;
  int : 0;
  uint8_t c : 4;
} BitsUnnamed;

typedef union {
  int narrow : 3;
  unsigned wide : 17;
  uint32_t whole;
} BitsUnion;

#pragma pack(push, 1)
typedef struct {
  uint8_t tag;
  uint32_t a : 13;
  int32_t b : 30;
} BitsPacked;

typedef struct {
  int8_t tag;
  int32_t value;
} Pack1;
#pragma pack(pop)

#pragma pack(push, 2)
typedef struct {
  int8_t tag;
  double value;
  int8_t tail;
} Pack2;
#pragma pack(pop)

typedef struct {
  int8_t tag;
  _Alignas(16) int32_t value;
} AlignedMember;

typedef struct NATIVE_ALIGNED(32) {
  int16_t value;
} AlignedRecord;

typedef NATIVE_ALIGNED(8) int16_t AlignedShort;
typedef struct {
  int8_t tag;
  AlignedShort value;
  int8_t tail;
} AlignedTypedef;

#ifndef _MSC_VER
typedef struct __attribute__((packed)) {
  int8_t tag;
  double value;
} PackedRecord;

typedef struct {
  int8_t tag;
  int32_t value __attribute__((packed));
  int16_t tail;
} PackedMember;

typedef enum __attribute__((packed)) { LEVEL_LOW = 1, LEVEL_HIGH = 200 } Level;
__extension__ typedef enum { REACH_FAR = 0x123456789 } Reach;
typedef struct {
  Level level;
  Reach reach;
} SizedEnums;
#endif

typedef struct {
  uint32_t kind;
  union {
    struct {
      int16_t x, y;
    };
    uintptr_t extra;
  };
  uint8_t tail;
} Anonymous;

typedef struct {
  uint8_t count;
  int32_t items[];
} Flexible;

typedef struct {
  uint8_t tag;
  int16_t cells[2][3];
  struct {
    int32_t id;
    uint8_t on;
  } pairs[2];
} Matrix;

/* C has no explicit offsets: the fillers stand for them, and the spec leaves those out. */
typedef struct {
  uint16_t magic;
  uint8_t filler1[6];
  uint32_t length;
  uint8_t filler2[3];
  uint8_t flags;
  uint8_t filler3[8];
} ExplicitOffsets;

#ifdef _WIN32
#pragma pack(push, 8)
#else
#pragma pack(push, 4)
#endif
typedef struct {
  int32_t a;
  uint64_t b;
  uint8_t c;
} PerTarget;
#pragma pack(pop)

#endif
