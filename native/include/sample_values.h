/*
 * A sample value of each record, and of each arm of a union, as a list of M(kind, member, value).
 * Filling, checking, the layout table and the cross compilers' byte images all expand these lists.
 *
 *   INT, INT128, REAL, BITS  a number; BITS is a bit-field
 *   CHARS                    text in an array
 *   TEXT                     a pointer to text
 *   ADDRESS                  a pointer that is not followed
 *   POINTEE                  a pointer to the sample of the given name
 *   FLEXIBLE                 a flexible array: its element type, then its elements
 *   WHOLE                    a nested record or array, listed for its offset and size
 */
#ifndef NATIVE_SAMPLE_VALUES_H
#define NATIVE_SAMPLE_VALUES_H

#include "feature_types.h"
#include "interop_types.h"
#include "win32_types.h"

#include <float.h>

/* The bytes of a floating member that hold its value: x87 leaves all but ten as padding. */
#define NATIVE_REAL_SIZE(member) \
  _Generic(member, long double: LDBL_MANT_DIG == 64 ? 10 : sizeof(member), default: sizeof(member))
/* A T with space after it, for a flexible array. */
#define NATIVE_ROOM_FOR(T) union { unsigned char bytes[sizeof(T) + 64]; T value; }
#define NATIVE_128(high, low) ((native_u128)high << 64 | low)

#define FIND_TIMES(M) \
  M(WHOLE, ftCreationTime, 0) M(INT, ftCreationTime.dwLowDateTime, 0x11223344) \
  M(INT, ftCreationTime.dwHighDateTime, 0x01d00001) M(WHOLE, ftLastAccessTime, 0) \
  M(INT, ftLastAccessTime.dwLowDateTime, 0x55667788) M(INT, ftLastAccessTime.dwHighDateTime, 0x01d00002) \
  M(WHOLE, ftLastWriteTime, 0) M(INT, ftLastWriteTime.dwLowDateTime, 0x99aabbcc) \
  M(INT, ftLastWriteTime.dwHighDateTime, 0x01d00003)
#define FIND_SIZES(M) \
  M(INT, nFileSizeHigh, 1) M(INT, nFileSizeLow, 0xfffffffe) M(INT, dwReserved0, 7) M(INT, dwReserved1, 8)

#define SAMPLE_MYPERSON(M) M(TEXT, first, "Mark") M(TEXT, last, "Lee")
#define SAMPLE_MYPERSON2(M) M(POINTEE, person, MYPERSON) M(INT, age, 30)
#define SAMPLE_MYPERSON3(M) \
  M(WHOLE, person, 0) M(TEXT, person.first, "John") M(TEXT, person.last, "Evans") M(INT, age, 27)
#define SAMPLE_MYARRAYSTRUCT(M) \
  M(INT, flag, false) M(WHOLE, vals, 0) M(INT, vals[0], 1) M(INT, vals[1], 4) M(INT, vals[2], 9)
#define SAMPLE_MYPOINT(M) M(INT, x, 3) M(INT, y, -4)
#define SAMPLE_MYSTRSTRUCT2(M) M(TEXT, buffer, "***") M(INT, size, 4)
#define SAMPLE_MYUNION_number(M) M(INT, number, 99)
#define SAMPLE_MYUNION_d(M) M(REAL, d, 99.99)
#define SAMPLE_MYUNION2_i(M) M(INT, i, 99)
#define SAMPLE_MYUNION2_str(M) M(CHARS, str, "*** string ***")
#define SAMPLE_STRRET_pOleStr(M) M(INT, uType, 0) M(TEXT, pOleStr, u"wide \u00e9")
#define SAMPLE_STRRET_uOffset(M) M(INT, uType, 1) M(INT, uOffset, 0x80000010)
#define SAMPLE_STRRET_cStr(M) M(INT, uType, 2) M(CHARS, cStr, "inline")
#define SAMPLE_SYSTEMTIME(M) \
  M(INT, wYear, 2024) M(INT, wMonth, 2) M(INT, wDayOfWeek, 4) M(INT, wDay, 29) M(INT, wHour, 23) M(INT, wMinute, 58) \
  M(INT, wSecond, 59) M(INT, wMilliseconds, 999)
#define SAMPLE_FILETIME(M) M(INT, dwLowDateTime, 0xd53e8000) M(INT, dwHighDateTime, 0x019db1de)
#define SAMPLE_OSVERSIONINFOA(M) \
  M(INT, dwOSVersionInfoSize, 148) M(INT, dwMajorVersion, 6) M(INT, dwMinorVersion, 1) M(INT, dwBuildNumber, 7601) \
  M(INT, dwPlatformId, 2) M(CHARS, szCSDVersion, "Service Pack 1")
#define SAMPLE_WIN32_FIND_DATAA(M) \
  M(INT, dwFileAttributes, 0x20) FIND_TIMES(M) FIND_SIZES(M) M(CHARS, cFileName, "report.txt") \
  M(CHARS, cAlternateFileName, "REPORT~1.TXT")
#define SAMPLE_WIN32_FIND_DATAW(M) \
  M(INT, dwFileAttributes, 0x20) FIND_TIMES(M) FIND_SIZES(M) M(CHARS, cFileName, u"\u6587\U0001f4c4.txt") \
  M(CHARS, cAlternateFileName, u"FILE~1.TXT")
#define SAMPLE_FIND_DATA_FLAT(M) \
  M(INT, dwFileAttributes, 0x20) M(INT, creationLow, 0x11223344) M(INT, creationHigh, 0x01d00001) \
  M(INT, accessLow, 0x55667788) M(INT, accessHigh, 0x01d00002) M(INT, writeLow, 0x99aabbcc) \
  M(INT, writeHigh, 0x01d00003) FIND_SIZES(M) M(CHARS, cFileName, u"\u6587\U0001f4c4.txt") \
  M(CHARS, cAlternateFileName, u"FILE~1.TXT")
#define SAMPLE_OVERLAPPED_Offset(M) \
  M(INT, Internal, 0x103) M(INT, InternalHigh, 5) M(INT, Offset, 0x89abcdef) M(INT, OffsetHigh, 1) \
  M(ADDRESS, hEvent, -1)
#define SAMPLE_OVERLAPPED_Pointer(M) \
  M(INT, Internal, 0) M(INT, InternalHigh, 0) M(ADDRESS, Pointer, 0x1234) M(ADDRESS, hEvent, 0)
#define SAMPLE_Scalars(M) \
  M(INT, i8, -128) M(REAL, f64, -0.1) M(INT, u16, 0xfedc) M(INT, i64, -0x123456789abcdef0) M(INT, flag, true) \
  M(INT, signed_long, -2) M(INT, u8, 255) M(REAL, f32, 1.5f) M(INT, i16, -300) M(INT, size, 0xf1020304) \
  M(INT, u32, 0xffffffff) M(INT, u64, 0xfedcba9876543211)
#define SAMPLE_PlainChar(M) M(INT, byte, (char)0xe9) M(INT, widened, (char)0xe9)
#define SAMPLE_WideChars(M) \
  M(INT, tag, 1) M(INT, all_ones, (wchar_t)-1) M(INT, widened, (wchar_t)-1) M(CHARS, text, L"a\u00e9\U0001f600")
#define SAMPLE_LongDouble(M) M(INT, tag, 1) M(REAL, value, -1234.5625L)
#define SAMPLE_Int128(M) \
  M(INT, tag, 1) M(INT128, negative, -(native_i128)NATIVE_128(0x0102030405060708, 0x090a0b0c0d0e0f10)) \
  M(INT128, large, NATIVE_128(0xf1f2f3f4f5f6f7f8, 0xe1e2e3e4e5e6e7e8))
#define SAMPLE_Enums(M) M(INT, tag, 1) M(INT, shade, SHADE_DARK) M(INT, access, ACCESS_ALL)
#define SAMPLE_SizedEnums(M) M(INT, level, LEVEL_HIGH) M(INT, reach, REACH_FAR)
#define SAMPLE_Bits(M) M(BITS, ready, 1) M(BITS, delta, -11) M(BITS, count, 0xabcde) M(BITS, spills, 0x155)
#define SAMPLE_BitsMixed(M) M(BITS, a, -37) M(BITS, b, -2) M(BITS, c, 0x5a5) M(BITS, d, true) M(BITS, e, 0xf123456789)
#define SAMPLE_BitsUnnamed(M) M(BITS, a, 5) M(BITS, b, 2) M(BITS, c, 9)
#define SAMPLE_BitsUnion_narrow(M) M(BITS, narrow, -3)
#define SAMPLE_BitsUnion_wide(M) M(BITS, wide, 0x1a2b3)
#define SAMPLE_BitsUnion_whole(M) M(INT, whole, 0x81020304)
#define SAMPLE_BitsPacked(M) M(INT, tag, 1) M(BITS, a, 0x1234) M(BITS, b, -0x12345678)
#define SAMPLE_Pack1(M) M(INT, tag, 1) M(INT, value, -0x12345678)
#define SAMPLE_Pack2(M) M(INT, tag, 1) M(REAL, value, 99.99) M(INT, tail, -2)
#define SAMPLE_PackedRecord(M) M(INT, tag, 1) M(REAL, value, 99.99)
#define SAMPLE_PackedMember(M) M(INT, tag, 1) M(INT, value, -0x12345678) M(INT, tail, -2)
#define SAMPLE_AlignedMember(M) M(INT, tag, 1) M(INT, value, -0x12345678)
#define SAMPLE_AlignedRecord(M) M(INT, value, -300)
#define SAMPLE_AlignedTypedef(M) M(INT, tag, 1) M(INT, value, -300) M(INT, tail, -2)
#define SAMPLE_Anonymous_x(M) M(INT, kind, 1) M(INT, x, -300) M(INT, y, 400) M(INT, tail, 200)
#define SAMPLE_Anonymous_extra(M) M(INT, kind, 2) M(INT, extra, 0xf1020304) M(INT, tail, 200)
#define SAMPLE_Flexible(M) M(INT, count, 3) M(FLEXIBLE, items, int32_t, 10, -20, 30)
#define SAMPLE_Matrix(M) \
  M(INT, tag, 1) M(WHOLE, cells, 0) M(INT, cells[0][0], 11) M(INT, cells[0][1], 12) M(INT, cells[0][2], 13) \
  M(INT, cells[1][0], -21) M(INT, cells[1][1], -22) M(INT, cells[1][2], -23) M(WHOLE, pairs, 0) \
  M(INT, pairs[0].id, -5) M(INT, pairs[0].on, 6) M(INT, pairs[1].id, 7) M(INT, pairs[1].on, 8)
#define SAMPLE_ExplicitOffsets(M) M(INT, magic, 0xcafe) M(INT, length, 0x81020304) M(INT, flags, 0x80)
#define SAMPLE_PerTarget(M) M(INT, a, -1) M(INT, b, 0xfedcba9876543211) M(INT, c, 3)

/* Every sample, as S(type, name). */
#define NATIVE_SAMPLES(S) \
  S(MYPERSON, MYPERSON) S(MYPERSON2, MYPERSON2) S(MYPERSON3, MYPERSON3) S(MYARRAYSTRUCT, MYARRAYSTRUCT) \
  S(MYPOINT, MYPOINT) S(MYSTRSTRUCT2, MYSTRSTRUCT2) S(MYUNION, MYUNION_number) S(MYUNION, MYUNION_d) \
  S(MYUNION2, MYUNION2_i) S(MYUNION2, MYUNION2_str) S(STRRET, STRRET_pOleStr) S(STRRET, STRRET_uOffset) \
  S(STRRET, STRRET_cStr) S(SYSTEMTIME, SYSTEMTIME) S(FILETIME, FILETIME) S(OSVERSIONINFOA, OSVERSIONINFOA) \
  S(WIN32_FIND_DATAA, WIN32_FIND_DATAA) S(WIN32_FIND_DATAW, WIN32_FIND_DATAW) S(FIND_DATA_FLAT, FIND_DATA_FLAT) \
  S(OVERLAPPED, OVERLAPPED_Offset) S(OVERLAPPED, OVERLAPPED_Pointer) S(Scalars, Scalars) S(PlainChar, PlainChar) \
  S(WideChars, WideChars) S(LongDouble, LongDouble) NATIVE_IF_INT128(S(Int128, Int128)) S(Enums, Enums) \
  NATIVE_IF_GNU(S(SizedEnums, SizedEnums)) S(Bits, Bits) S(BitsMixed, BitsMixed) S(BitsUnnamed, BitsUnnamed) \
  S(BitsUnion, BitsUnion_narrow) S(BitsUnion, BitsUnion_wide) S(BitsUnion, BitsUnion_whole) \
  S(BitsPacked, BitsPacked) S(Pack1, Pack1) S(Pack2, Pack2) NATIVE_IF_GNU(S(PackedRecord, PackedRecord)) \
  NATIVE_IF_GNU(S(PackedMember, PackedMember)) S(AlignedMember, AlignedMember) S(AlignedRecord, AlignedRecord) \
  S(AlignedTypedef, AlignedTypedef) S(Anonymous, Anonymous_x) S(Anonymous, Anonymous_extra) S(Flexible, Flexible) \
  S(Matrix, Matrix) S(ExplicitOffsets, ExplicitOffsets) S(PerTarget, PerTarget)

#endif
