/* Text in every form in which C takes and gives it. */
#ifndef _WIN32
#define _DEFAULT_SOURCE
#endif
#include "native.h"
#include "text.h"
#include "win32_types.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#ifndef _WIN32
#include <sys/mman.h>
#endif

/* The code units before the terminator, in hexadecimal. */
NATIVE_API const char *str_units(const void *text, int unit) {
  if (!text) return NULL;
  native_begin();
  for (size_t at = 0;; at++) {
    unsigned value = unit == 1   ? ((const uint8_t *)text)[at]
                     : unit == 2 ? ((const uint16_t *)text)[at]
                                 : ((const uint32_t *)text)[at];
    if (!value) return native_text();
    native_print(at ? " %x" : "%x", value);
  }
}

NATIVE_API const char *str_utf8(void) { return "h\xc3\xa9 \xf0\x9f\x98\x80"; }
NATIVE_API const char *str_invalid(void) { return "a\xff\xc3("; }
NATIVE_API const char *str_gbk(void) { return "\xd6\xd0\xce\xc4"; }
NATIVE_API const char *str_cp1252(void) { return "\x80 caf\xe9"; }
NATIVE_API const wchar_t *str_wide(void) { return L"h\u00e9 \U0001F600"; }
NATIVE_API int str_is_wide(const wchar_t *text) { return wcscmp(text, str_wide()) == 0; }
NATIVE_API const char *str_after(const char *text, int skip) { return text + skip; }

NATIVE_API const WCHAR *str_utf16(void) {
  static const WCHAR text[] = {'h', 0xe9, ' ', 0xd83d, 0xde00, 0};
  return text;
}

/* Each says which of the spellings was bound. */
NATIVE_API char str_both(void) { return '-'; }
NATIVE_API char str_bothA(void) { return 'A'; }
NATIVE_API char str_bothW(void) { return 'W'; }
NATIVE_API const char *str_spellA(const char *text) { return str_units(text, 1); }
NATIVE_API const char *str_spellW(const WCHAR *text) { return str_units(text, 2); }

static const char name[] = "workstation";

/* `capacity` counts the terminator. */
NATIVE_API int str_name(char *buffer, int capacity) { return snprintf(buffer, (size_t)capacity, "%s", name); }

/* `most` does not, so this may write one byte more. */
NATIVE_API void str_name_plus_one(char *buffer, int most) { str_name(buffer, most + 1); }

/* As GetComputerNameW: fails with the size that it needs, or succeeds with the length that it wrote. */
NATIVE_API BOOL str_name_sized(WCHAR *buffer, DWORD *size) {
  if (!buffer || *size < sizeof name) return *size = sizeof name, 0;
  for (size_t at = 0; at < sizeof name; at++) buffer[at] = (WCHAR)name[at];
  return *size = sizeof name - 1, 1;
}

typedef struct {
  char tag[4], form[4];
} Chunk;

NATIVE_API Chunk str_swap(Chunk chunk) {
  Chunk swapped;
  memcpy(swapped.tag, chunk.form, 4);
  memcpy(swapped.form, chunk.tag, 4);
  return swapped;
}

NATIVE_API const char *str_list(void) { return "one\0two\0three\0"; }

NATIVE_API void str_list_into(char *buffer, int capacity) {
  if (capacity >= 15) memcpy(buffer, str_list(), 15);
}

NATIVE_API const char *str_join_list(const char *list) {
  native_begin();
  for (; *list; list += strlen(list) + 1) native_print("<%s>", list);
  return native_text();
}

NATIVE_API const char *const *str_vector(void) {
  static const char *const vector[] = {"ls", "", "-l", NULL};
  return vector;
}

NATIVE_API const char *str_join_vector(const char *const *vector) {
  native_begin();
  for (; *vector; vector++) native_print("<%s>", *vector);
  return native_text();
}

/* `length` times 'x' and a terminator, which is the last thing before a page that cannot be read. */
NATIVE_API const void *str_at_edge(int length, int unit) {
  enum { HALF = 1 << 16 };
  static char *pages;
  if (!pages) {
#ifdef _WIN32
    pages = VirtualAlloc(VirtualAlloc(NULL, 2 * HALF, MEM_RESERVE, PAGE_NOACCESS), HALF, MEM_COMMIT, PAGE_READWRITE);
#else
    pages = mmap(NULL, 2 * HALF, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (mprotect(pages, HALF, PROT_READ | PROT_WRITE) != 0) abort();
#endif
  }
  char *text = pages + HALF - (length + 1) * unit;
  memset(text, 0, (size_t)(length + 1) * (size_t)unit);
  for (int at = 0; at < length; at++) text[at * unit] = 'x';
  return text;
}
