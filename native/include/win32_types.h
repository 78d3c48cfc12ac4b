/* The samples' Win32 types. On Windows they are the SDK's own; elsewhere they are written out with its widths. */
#ifndef NATIVE_WIN32_TYPES_H
#define NATIVE_WIN32_TYPES_H

#include <stddef.h>
#include <stdint.h>

#if defined(_WIN32) && __STDC_HOSTED__
#include <windows.h>
/* It needs windows.h first. */
#include <shtypes.h>
#else

typedef int32_t BOOL;
typedef uint16_t WORD;
typedef uint32_t DWORD;
typedef uintptr_t ULONG_PTR;
typedef void *HANDLE;
/* char16_t, which Apple's headers lack. */
typedef uint_least16_t WCHAR;

typedef struct {
  WORD wYear, wMonth, wDayOfWeek, wDay, wHour, wMinute, wSecond, wMilliseconds;
} SYSTEMTIME;

typedef struct {
  DWORD dwLowDateTime, dwHighDateTime;
} FILETIME;

typedef struct {
  DWORD dwOSVersionInfoSize, dwMajorVersion, dwMinorVersion, dwBuildNumber, dwPlatformId;
  char szCSDVersion[128];
} OSVERSIONINFOA;

#define FIND_DATA(TCHAR)                                         \
  struct {                                                       \
    DWORD dwFileAttributes;                                      \
    FILETIME ftCreationTime, ftLastAccessTime, ftLastWriteTime;  \
    DWORD nFileSizeHigh, nFileSizeLow, dwReserved0, dwReserved1; \
    TCHAR cFileName[260], cAlternateFileName[14];                \
  }
typedef FIND_DATA(char) WIN32_FIND_DATAA;
typedef FIND_DATA(WCHAR) WIN32_FIND_DATAW;

typedef struct {
  ULONG_PTR Internal, InternalHigh;
  union {
    struct {
      DWORD Offset, OffsetHigh;
    };
    void *Pointer;
  };
  HANDLE hEvent;
} OVERLAPPED;

#pragma pack(push, 8)
typedef struct {
  unsigned uType;
  union {
    WCHAR *pOleStr;
    unsigned uOffset;
    char cStr[260];
  };
} STRRET;
#pragma pack(pop)

#endif

/* WIN32_FIND_DATAW with the halves of each FILETIME as members of its own. */
typedef struct {
  DWORD dwFileAttributes;
  DWORD creationLow, creationHigh, accessLow, accessHigh, writeLow, writeHigh;
  DWORD nFileSizeHigh, nFileSizeLow, dwReserved0, dwReserved1;
  WCHAR cFileName[260], cAlternateFileName[14];
} FIND_DATA_FLAT;

#endif
