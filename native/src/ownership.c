/* Memory that changes hands, and memory that C keeps after a call. */
#include "native.h"
#include "text.h"

#include <stdint.h>
#include <string.h>

NATIVE_API void *own_same(void *address) { return address; }
NATIVE_API void *own_same_after(void *address, void (*during)(void)) { return during(), address; }

static int drops;
NATIVE_API void own_make(char **out) { *out = native_strdup("made"); }
NATIVE_API void own_drop(char *text) { drops++, native_free(text); }
NATIVE_API int own_drops(void) { return drops; }

/* Takes over `text`, and tells its length. */
NATIVE_API int own_take(char *text, int unused) {
  int length = (int)strlen(text);
  (void)unused;
  native_free(text);
  return length;
}

NATIVE_API void own_replace(char **text) {
  native_begin();
  native_print("%s!", *text);
  native_free(*text);
  *text = native_strdup(native_text());
}

typedef struct {
  int64_t id;
  char *name;
} Entry;

NATIVE_API void own_entries(Entry **list, int *count) {
  *count = 3;
  *list = native_alloc(3 * sizeof **list);
  for (int at = 0; at < 3; at++) (*list)[at] = (Entry){at < 2 ? at : INT64_MAX, native_strdup(&"abc"[at])};
}

NATIVE_API void own_names(char ***names) {
  *names = native_alloc(3 * sizeof **names);
  (*names)[0] = native_strdup("ada");
  (*names)[1] = native_strdup("kay");
  (*names)[2] = NULL;
}

typedef struct {
  int kind;
  union {
    int number;
    char *text;
  } as;
} Variant;

NATIVE_API Variant own_variant(int kind) {
  Variant variant = {kind, {7}};
  if (kind == 2) variant.as.text = native_strdup("seven");
  return variant;
}

static const char **slot;
NATIVE_API void own_register(const char **where) { slot = where; }
NATIVE_API void own_fill(void) { *slot = "filled later"; }

typedef struct {
  char *text;
  size_t n;
} Message;

static const Message *kept;
NATIVE_API void own_keep(const Message *message) { kept = message; }

NATIVE_API const char *own_kept(void) {
  native_begin();
  native_print("%.*s", (int)kept->n, kept->text);
  return native_text();
}
