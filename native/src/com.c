/* GUIDs and counted text, and off Windows stand-ins for the functions of ole32, oleaut32 and ntdll that the cases call. */
#include "native.h"
#include "objects.h"
#include "text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <winternl.h>
#else
#include <unistd.h>

typedef struct {
  uint16_t Length, MaximumLength;
  WCHAR *Buffer;
} UNICODE_STRING;
#endif

NATIVE_API GUID com_next_guid(GUID id) { return id.Data1++, id.Data2++, id.Data3++, id.Data4[7]++, id; }

typedef struct {
  DWORD first;
  uint8_t fixed[48];
  intptr_t pair[2];
  UNICODE_STRING name;
} Fixed;

/* Describes what it was given, then changes every member. The new name is not terminated. */
NATIVE_API const char *com_fixed(Fixed *given) {
  static WCHAR name[] = {'i', 'n', 'i', 't', '!', '!'};
  native_begin();
  native_print("%d %d %d %d/%d ", given->fixed[47], (int)given->pair[0], (int)given->pair[1], given->name.Length,
               given->name.MaximumLength);
  for (int at = 0; at < given->name.Length / 2; at++) native_print("%c", given->name.Buffer[at]);
  *given = (Fixed){sizeof *given, {[47] = 0xff}, {-1, INTPTR_MAX}, {8, sizeof name, name}};
  return native_text();
}

#ifndef _WIN32
NATIVE_API void *CoTaskMemAlloc(size_t size) { return malloc(size); }

NATIVE_API int32_t StringFromCLSID(const GUID *id, WCHAR **out) {
  char text[39];
  const uint8_t *tail = id->Data4;
  snprintf(text, sizeof text, "{%08X-%04X-%04X-%02X%02X-%02X%02X%02X%02X%02X%02X}", id->Data1, id->Data2, id->Data3,
           tail[0], tail[1], tail[2], tail[3], tail[4], tail[5], tail[6], tail[7]);
  *out = malloc(sizeof text * sizeof **out);
  for (size_t at = 0; at < sizeof text; at++) (*out)[at] = (WCHAR)text[at];
  return 0;
}

NATIVE_API int32_t IIDFromString(const WCHAR *wide, GUID *id) {
  char text[40] = "";
  uint8_t *tail = id->Data4;
  for (size_t at = 0; at < sizeof text - 1 && wide[at]; at++) text[at] = (char)wide[at];
  int fields = sscanf(text, "{%8x-%4hx-%4hx-%2hhx%2hhx-%2hhx%2hhx%2hhx%2hhx%2hhx%2hhx}", &id->Data1, &id->Data2,
                      &id->Data3, tail, tail + 1, tail + 2, tail + 3, tail + 4, tail + 5, tail + 6, tail + 7);
  return fields == 11 ? 0 : (int32_t)0x80070057u; /* E_INVALIDARG */
}

NATIVE_API WCHAR *SysAllocStringLen(const WCHAR *text, unsigned length) {
  uint32_t *start = malloc(sizeof *start + (length + 1) * sizeof *text);
  WCHAR *string = (WCHAR *)(start + 1);
  *start = length * sizeof *text;
  if (text) memcpy(string, text, *start);
  string[length] = 0;
  return string;
}

NATIVE_API unsigned SysStringLen(const WCHAR *string) { return string ? ((const uint32_t *)string)[-1] / 2 : 0; }
NATIVE_API void SysFreeString(WCHAR *string) { free(string ? (uint32_t *)string - 1 : NULL); }

NATIVE_API BOOL SysReAllocStringLen(WCHAR **string, const WCHAR *text, unsigned length) {
  SysFreeString(*string);
  return (*string = SysAllocStringLen(text, length)) != NULL;
}

/* The start of SYSTEM_PROCESS_INFORMATION. The rest of its 256 bytes is left zero. */
typedef struct {
  DWORD NextEntryOffset, NumberOfThreads;
  uint8_t Reserved1[48];
  UNICODE_STRING ImageName;
  int32_t BasePriority;
  HANDLE UniqueProcessId;
} ProcessStart;

/* Lists two processes: one with no name, as Windows' idle process, and this one. */
NATIVE_API int32_t NtQuerySystemInformation(int kind, char *list, DWORD size, DWORD *needed) {
  enum { ENTRY = 256 };
  static const WCHAR name[] = {'s', 'e', 'l', 'f'};
  *needed = 2 * ENTRY + sizeof name;
  if (kind != 5 || size < *needed) return (int32_t)0xc0000004u; /* STATUS_INFO_LENGTH_MISMATCH */
  memset(list, 0, *needed);
  ((ProcessStart *)list)->NextEntryOffset = ENTRY;
  ProcessStart *self = (ProcessStart *)(list + ENTRY);
  self->ImageName = (UNICODE_STRING){sizeof name, sizeof name, memcpy(list + 2 * ENTRY, name, sizeof name)};
  self->UniqueProcessId = (HANDLE)(intptr_t)getpid();
  return 0;
}
#endif
