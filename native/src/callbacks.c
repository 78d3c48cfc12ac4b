/* Function pointers, called on the caller's own thread. */
#include "native.h"
#include "text.h"

#include <string.h>

static int last_result;
NATIVE_API int cb_apply(int (*f)(int), int value) { return last_result = f ? f(value) : -1; }
NATIVE_API int cb_last_result(void) { return last_result; }

NATIVE_API void *cb_visit(void (*visit)(void *user_data, int index), void *user_data, int count) {
  for (int index = 0; index < count; index++) visit(user_data, index);
  return user_data;
}

static int (*stored)(void *user_data);
static void *stored_data;
NATIVE_API void cb_store(int (*f)(void *user_data), void *user_data) { stored = f, stored_data = user_data; }
NATIVE_API int cb_fire(void) { return stored(stored_data); }
/* Calls the stored function while another is being lent. */
NATIVE_API int cb_fire_during(void (*lent)(void)) { return lent ? cb_fire() : -1; }

typedef struct {
  int (*combine)(int, int);
  int start;
} Fold;

static int subtract(int left, int right) { return left - right; }
NATIVE_API Fold cb_subtraction(void) { return (Fold){subtract, 100}; }
NATIVE_API int cb_is_subtraction(const Fold *fold) { return fold->combine == subtract; }

NATIVE_API int cb_fold(const Fold *fold, const int *values, int count) {
  int result = fold->start;
  for (int at = 0; at < count; at++) result = fold->combine(result, values[at]);
  return result;
}

/* Uses both of its pointers only after the callback has run. */
NATIVE_API void cb_around(const char *text, char *copy, int capacity, void (*during)(void)) {
  copy[0] = '>';
  during();
  if (strlen(text) + 2 <= (size_t)capacity) strcpy(copy + 1, text);
}

/* The byte after the buffer shows whether the callback kept within it. */
NATIVE_API const char *cb_ask(const char *(*ask)(char *buffer, int capacity, int *number)) {
  char buffer[10] = "????????#";
  int number = 20;
  const char *answer = ask(buffer, 8, &number);
  native_begin();
  native_print("%.8s %c %d %s", buffer, buffer[8], number, answer ? answer : "NULL");
  return native_text();
}

/* Gives the callback text to keep, and frees the text that it gives back. */
NATIVE_API int cb_trade(char *(*trade)(char *)) {
  char *got = trade(native_strdup("from C"));
  int length = got ? (int)strlen(got) : -1;
  native_free(got);
  return length;
}

typedef struct {
  const char *name;
  int *values;
  int count;
  unsigned seen : 3;
} Batch;

/* Has a callback edit a record that points into this frame. Gives -1 if either pointer is no longer C's own. */
NATIVE_API int cb_edit(void (*edit)(Batch *)) {
  static const char name[] = "batch";
  int values[] = {1, 2, 3};
  Batch batch = {name, values, 3, 0};
  edit(&batch);
  if (batch.name != name || batch.values != values) return -1;
  return (int)batch.seen * 10000 + batch.count * 1000 + values[0] * 100 + values[1] * 10 + values[2];
}
