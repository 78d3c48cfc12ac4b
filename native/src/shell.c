/* Off Windows, stand-ins for the shell's desktop folder and for two functions of ole32 that use a caller's stream. */
#include "native.h"
#include "objects.h"

#include <stdlib.h>

#ifndef _WIN32
typedef struct Folder Folder;
typedef struct {
  UNKNOWN_METHODS(Folder);
  int32_t (*ParseDisplayName)(Folder *, HANDLE, void *context, WCHAR *name, DWORD *eaten, void **item, DWORD *flags);
  void *enum_objects_to_get_ui_object_of[7];
  int32_t (*GetDisplayNameOf)(Folder *, const void *item, DWORD flags, STRRET *name);
} FolderMethods;

struct Folder {
  const FolderMethods *methods;
  uint32_t references;
};

static uint32_t add_ref(Folder *self) { return ++self->references; }

static uint32_t release(Folder *self) {
  uint32_t left = --self->references;
  if (left == 0) native_free(self);
  return left;
}

static int32_t query(Folder *self, const GUID *id, void **out) {
  *out = is_same_id(id, &unknown_id) ? self : NULL;
  return *out ? (add_ref(self), 0) : STATUS_NO_INTERFACE;
}

/* The copy is the caller's, to free as CoTaskMemFree does here. */
static WCHAR *copy_of(const WCHAR *text) {
  size_t units = 1;
  while (text[units - 1]) units++;
  return memcpy(malloc(units * sizeof *text), text, units * sizeof *text);
}

/* An item is only its name. */
static int32_t parse(Folder *self, HANDLE window, void *context, WCHAR *name, DWORD *eaten, void **item, DWORD *flags) {
  (void)self, (void)window, (void)context, (void)eaten, (void)flags;
  *item = name ? copy_of(name) : NULL;
  return name ? 0 : STATUS_INVALID_ARGUMENT;
}

static int32_t display_name(Folder *self, const void *item, DWORD flags, STRRET *name) {
  (void)self, (void)flags;
  *name = (STRRET){.uType = 0, .pOleStr = copy_of(item)};
  return 0;
}

NATIVE_API int32_t SHGetDesktopFolder(Folder **out) {
  static const FolderMethods methods = {query, add_ref, release, parse, {0}, display_name};
  *out = native_alloc(sizeof **out);
  **out = (Folder){&methods, 1};
  return 0;
}

typedef struct Stream Stream;
struct Stream {
  const struct {
    UNKNOWN_METHODS(Stream);
    int32_t (*Read)(Stream *, void *into, uint32_t room, uint32_t *count);
    int32_t (*Write)(Stream *, const void *bytes, uint32_t size, uint32_t *count);
  } *methods;
};

NATIVE_API int32_t WriteClassStm(Stream *stream, const GUID *id) {
  return stream->methods->Write(stream, id, sizeof *id, NULL);
}

NATIVE_API int32_t ReadClassStm(Stream *stream, GUID *id) {
  uint32_t count = 0;
  int32_t status = stream->methods->Read(stream, id, sizeof *id, &count);
  return status < 0 || count == sizeof *id ? status : (int32_t)0x8003001eu; /* STG_E_READFAULT */
}
#endif
