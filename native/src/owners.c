/* Objects that need each other, and that keep what they are given. A closed one is poisoned and not freed, so that a late
   use or a second close is counted as a fault where a real library would crash. */
#include "native.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MARKED = 64, MOST_KEPT = 8 };

typedef struct {
  const char *name;
  int number;
} Setting;

typedef struct Node Node;
typedef struct {
  enum { TEXT, BYTES, FUNCTION, NODE, SETTING } kind;
  const void *data;
  int (*function)(void);
} Kept;

struct Node {
  void *open; /* A counted allocation, and NULL once it is closed. */
  int is_let_go; /* The program is closing it on purpose, so its children need only what it needed. */
  int is_within, open_within;
  Node *parent, *adopted, *made_before;
  const uint8_t *bytes;
  int kept_count;
  Kept kept[MOST_KEPT];
};

static Node *last_made;
static const char *first_fault;

static void expect(int holds, const char *fault) {
  if (!holds && !first_fault) first_fault = fault;
}

/* A marked buffer counts up from 1 to MARKED, so a pointer into one tells how many bytes must follow. */
static void check_bytes(const uint8_t *bytes) {
  if (!bytes) return;
  int first = bytes[0];
  expect(first >= 1 && first <= MARKED, "a buffer was freed");
  for (int at = 0; !first_fault && first + at <= MARKED; at++) expect(bytes[at] == first + at, "a buffer was freed");
}

static void check_text(const char *text) {
  if (text) expect(strncmp(text, "a text that is kept", 19) == 0, "a string was freed");
}

static int is_let_go(const Node *node) { return node->is_let_go || (node->is_within && is_let_go(node->parent)); }

static void check_needs(const Node *node) {
  for (const Node *each = node; each; each = each->parent) {
    expect(each->open || is_let_go(each), "an object was closed before its child");
    check_bytes(each->bytes);
  }
  for (int index = 0; index < node->kept_count; index++) {
    const Kept *kept = &node->kept[index];
    if (kept->kind == TEXT) check_text(kept->data);
    if (kept->kind == BYTES) check_bytes(kept->data);
    if (kept->kind == FUNCTION) expect(kept->function() == 7, "a function has expired");
    if (kept->kind == NODE) expect(((const Node *)kept->data)->open != NULL, "a kept object was closed");
    if (kept->kind == SETTING) check_text(((const Setting *)kept->data)->name);
  }
  if (node->adopted) check_needs(node->adopted);
}

NATIVE_API Node *node_new(Node *parent, const uint8_t *bytes) {
  Node *node = calloc(1, sizeof *node);
  node->open = native_alloc(1);
  node->parent = parent;
  node->bytes = bytes;
  node->made_before = last_made;
  return last_made = node;
}

/* One that its parent must outlive, as a transaction must its cursors. */
NATIVE_API Node *node_within(Node *parent) {
  Node *node = node_new(parent, NULL);
  node->is_within = 1;
  parent->open_within++;
  return node;
}

NATIVE_API Node *node_within_after(Node *parent, void (*before)(void)) { return before(), node_within(parent); }

/* Hands a new child to a callback. */
NATIVE_API void node_offer(Node *parent, void (*take)(Node *child)) { take(node_within(parent)); }

NATIVE_API void node_new_into(Node *parent, Node **made) { *made = node_new(parent, NULL); }

NATIVE_API void node_close(Node *node) {
  expect(node->open != NULL, "an object was closed twice");
  if (!node->open) return;
  expect(node->open_within == 0, "an object was closed before one within it");
  check_needs(node);
  if (node->adopted) node_close(node->adopted);
  if (node->is_within) node->parent->open_within--;
  native_free(node->open);
  node->open = NULL;
}

NATIVE_API int node_use(const Node *node) {
  expect(node->open != NULL, "a closed object was used");
  if (node->open) check_needs(node);
  return node->kept_count;
}

NATIVE_API int node_is_open(const Node *node) { return node->open != NULL; }
NATIVE_API void node_let_go(Node *node) { node->is_let_go = 1; }
NATIVE_API Node *node_parent(const Node *node) { return node->parent; }

/* `child` is closed with `node` from now on. */
NATIVE_API void node_adopt(Node *node, Node *child) { node->adopted = child; }

NATIVE_API int node_keep(Node *node, int kind, const void *data) {
  if (node->kept_count == MOST_KEPT) return 0;
  node->kept[node->kept_count++] = (Kept){kind, data, NULL};
  return 1;
}

NATIVE_API int node_keep_function(Node *node, int (*function)(void)) {
  if (node->kept_count == MOST_KEPT) return 0;
  node->kept[node->kept_count++] = (Kept){FUNCTION, NULL, function};
  return 1;
}

NATIVE_API Node *node_named(const char *text) {
  Node *node = node_new(NULL, NULL);
  node_keep(node, TEXT, text);
  return node;
}

NATIVE_API void node_named_into(const char *text, Node **made) { *made = node_named(text); }

NATIVE_API void node_pair(Node **parent, Node **child) {
  *parent = node_new(NULL, NULL);
  *child = node_new(*parent, NULL);
}

/* The first fault since the last call, or NULL. */
NATIVE_API const char *node_fault(void) {
  const char *fault = first_fault;
  first_fault = NULL;
  return fault;
}

/* Frees the objects, if all are closed. */
NATIVE_API void node_free_closed(void) {
  for (const Node *node = last_made; node; node = node->made_before)
    if (node->open) return;
  while (last_made) {
    Node *node = last_made;
    last_made = node->made_before;
    free(node);
  }
}

/* Pointers that C moves about. */
typedef struct {
  const char *texts[2];
  const uint8_t *next;
  Node *node;
  const Setting *setting;
} Slots;

NATIVE_API void slots_use(const Slots *slots) {
  check_text(slots->texts[0]);
  check_text(slots->texts[1]);
  check_bytes(slots->next);
  if (slots->node && !is_let_go(slots->node)) node_use(slots->node);
  if (slots->setting) check_text(slots->setting->name);
}

NATIVE_API void slots_swap(Slots *slots) {
  const char *first = slots->texts[0];
  slots->texts[0] = slots->texts[1];
  slots->texts[1] = first;
}

NATIVE_API void slots_copy(Slots *to, const Slots *from) { *to = *from; }
NATIVE_API void slots_point(Slots *slots, const uint8_t *bytes, Node *node) {
  slots->next = bytes;
  slots->node = node;
}

/* Each of these takes a pointer to a pointer into a marked buffer. */
NATIVE_API void cursor_use(const uint8_t *const *next) { check_bytes(*next); }
NATIVE_API void cursor_step(const uint8_t **next) {
  check_bytes(*next);
  if (*next && **next < MARKED) ++*next;
}
NATIVE_API void cursor_start(const uint8_t **next, const uint8_t *bytes) { *next = bytes + 1; }
NATIVE_API void cursor_swap(const uint8_t **one, const uint8_t **other) {
  const uint8_t *first = *one;
  *one = *other;
  *other = first;
}

/* A record that C keeps and writes to, and that it knows by its address, as zlib does a stream. */
typedef struct {
  int ticks, step;
} Meter;
static Meter *watched;
NATIVE_API void meter_watch(Meter *meter) { watched = meter; }
NATIVE_API void meter_tick(void) { watched->ticks += watched->step; }
NATIVE_API int meter_is_watched(Meter *meter) { return meter == watched; }
