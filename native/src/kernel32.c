/* Stand-ins for the kernel32 functions of the samples, which do the same work through POSIX. */
#ifndef _WIN32
#define _XOPEN_SOURCE 700
#endif
#include "native.h"

#ifndef _WIN32
#include "win32_types.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

#define INVALID_HANDLE_VALUE ((HANDLE)(intptr_t)-1)
enum { FILE_ATTRIBUTE_DIRECTORY = 0x10, FILE_ATTRIBUTE_ARCHIVE = 0x20, OPEN_EXISTING = 3, VER_PLATFORM_WIN32_NT = 2 };
#define GENERIC_READ 0x80000000u

NATIVE_API void GetSystemTime(SYSTEMTIME *time) {
  struct timespec now;
  struct tm utc;
  clock_gettime(CLOCK_REALTIME, &now);
  gmtime_r(&now.tv_sec, &utc);
  *time = (SYSTEMTIME){utc.tm_year + 1900, utc.tm_mon + 1, utc.tm_wday, utc.tm_mday,
                       utc.tm_hour,        utc.tm_min,     utc.tm_sec,  now.tv_nsec / 1000000};
}

NATIVE_API BOOL GetVersionExA(OSVERSIONINFOA *info) {
  struct utsname system;
  unsigned major = 0, minor = 0, build = 0;
  if (info->dwOSVersionInfoSize != sizeof *info) return errno = EINVAL, 0;
  if (uname(&system) < 0) return 0;
  sscanf(system.release, "%u.%u.%u", &major, &minor, &build);
  *info = (OSVERSIONINFOA){sizeof *info, major, minor, build, VER_PLATFORM_WIN32_NT, ""};
  snprintf(info->szCSDVersion, sizeof info->szCSDVersion, "%.127s", system.sysname);
  return 1;
}

/* A handle is a counted allocation, so one that is left open shows as a leak. */
static HANDLE handle_for(int descriptor) {
  int *handle = native_alloc(sizeof *handle);
  *handle = descriptor;
  return handle;
}

/* In steps of 100 ns from the year 1601. */
static FILETIME file_time(time_t seconds) {
  uint64_t ticks = ((uint64_t)seconds + 11644473600u) * 10000000u;
  return (FILETIME){(DWORD)ticks, (DWORD)(ticks >> 32)};
}

NATIVE_API HANDLE FindFirstFileA(const char *pattern, WIN32_FIND_DATAA *data) {
  glob_t matches = {0};
  struct stat file;
  int found = glob(pattern, GLOB_NOESCAPE, NULL, &matches) == 0 && stat(matches.gl_pathv[0], &file) == 0;
  if (found) {
    const char *slash = strrchr(matches.gl_pathv[0], '/');
    *data = (WIN32_FIND_DATAA){
        .dwFileAttributes = S_ISDIR(file.st_mode) ? FILE_ATTRIBUTE_DIRECTORY : FILE_ATTRIBUTE_ARCHIVE,
        .ftCreationTime = file_time(file.st_ctime),
        .ftLastAccessTime = file_time(file.st_atime),
        .ftLastWriteTime = file_time(file.st_mtime),
        .nFileSizeHigh = (DWORD)((uint64_t)file.st_size >> 32),
        .nFileSizeLow = (DWORD)file.st_size,
    };
    snprintf(data->cFileName, sizeof data->cFileName, "%s", slash ? slash + 1 : matches.gl_pathv[0]);
  }
  globfree(&matches);
  return found ? handle_for(-1) : (errno = ENOENT, INVALID_HANDLE_VALUE);
}

static void to_utf8(const WCHAR *from, char *to, size_t capacity) {
  static const unsigned char lead[] = {0, 0xc0, 0xe0, 0xf0};
  for (const char *end = to + capacity - 4; *from && to < end; from++) {
    uint32_t point = *from;
    if (point >> 10 == 0xd800 >> 10 && from[1]) point = 0x10000 + ((point & 0x3ff) << 10) + (*++from & 0x3ff);
    int more = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    *to++ = (char)(lead[more] | point >> 6 * more);
    while (more--) *to++ = (char)(0x80 | (point >> 6 * more & 0x3f));
  }
  *to = 0;
}

/* UTF-16 never takes more units than UTF-8. */
static void to_utf16(const char *text, WCHAR *to) {
  for (const unsigned char *from = (const unsigned char *)text; *from;) {
    int more = (*from >= 0xc0) + (*from >= 0xe0) + (*from >= 0xf0);
    uint32_t point = *from++ & 0x7f >> more;
    while (more-- && *from) point = point << 6 | (*from++ & 0x3f);
    if (point >= 0x10000) *to++ = (WCHAR)(0xd800 + ((point - 0x10000) >> 10));
    *to++ = (WCHAR)(point >= 0x10000 ? 0xdc00 + (point & 0x3ff) : point);
  }
  *to = 0;
}

NATIVE_API HANDLE FindFirstFileW(const WCHAR *pattern, WIN32_FIND_DATAW *data) {
  char path[4096];
  WIN32_FIND_DATAA narrow;
  to_utf8(pattern, path, sizeof path);
  HANDLE search = FindFirstFileA(path, &narrow);
  if (search == INVALID_HANDLE_VALUE) return search;
  memset(data, 0, sizeof *data);
  memcpy(data, &narrow, offsetof(WIN32_FIND_DATAW, cFileName));
  to_utf16(narrow.cFileName, data->cFileName);
  return search;
}

NATIVE_API BOOL FindClose(HANDLE search) {
  native_free(search);
  return 1;
}

/* Only opens an existing file to read it. */
NATIVE_API HANDLE CreateFileW(const WCHAR *name, DWORD access, DWORD share, void *security, DWORD disposition,
                              DWORD attributes, HANDLE template_file) {
  char path[4096];
  (void)share, (void)attributes;
  if (access != GENERIC_READ || disposition != OPEN_EXISTING || security || template_file) {
    return errno = EINVAL, INVALID_HANDLE_VALUE;
  }
  to_utf8(name, path, sizeof path);
  int descriptor = open(path, O_RDONLY);
  return descriptor < 0 ? INVALID_HANDLE_VALUE : handle_for(descriptor);
}

/* As on Windows, it reads on from the last read only if `overlapped` is NULL. */
NATIVE_API BOOL ReadFile(HANDLE file, void *buffer, DWORD wanted, DWORD *got, OVERLAPPED *overlapped) {
  int descriptor = *(int *)file;
  *got = 0;
  if (overlapped && lseek(descriptor, (off_t)((uint64_t)overlapped->OffsetHigh << 32 | overlapped->Offset), SEEK_SET) < 0) {
    return 0;
  }
  ssize_t count = read(descriptor, buffer, wanted);
  if (count < 0) return 0;
  *got = (DWORD)count;
  if (overlapped) overlapped->InternalHigh = *got;
  return 1;
}

NATIVE_API BOOL CloseHandle(HANDLE file) {
  int closed = close(*(int *)file) == 0;
  native_free(file);
  return closed;
}

#endif
