/* Values that are very long, or that have no end. */
#include "native.h"

#include <stdint.h>

typedef struct Node {
  int value;
  struct Node *next;
} Node;

/* The values 1 to `length`, each node an allocation. */
NATIVE_API Node *list_make(int length, int is_circular) {
  Node *head = NULL, *last = NULL;
  for (int value = length; value > 0; value--) {
    Node *node = native_alloc(sizeof *node);
    *node = (Node){value, head};
    head = node;
    if (!last) last = node;
  }
  if (last && is_circular) last->next = head;
  return head;
}

/* Negates each value, and gives the sum from before. */
NATIVE_API int64_t list_negate(Node *node) {
  int64_t sum = 0;
  for (; node; node = node->next) sum -= node->value = -node->value;
  return sum;
}

NATIVE_API int64_t list_consume(Node *node) {
  int64_t sum = list_negate(node);
  for (Node *next; node; node = next) next = node->next, native_free(node);
  return sum;
}

/* One element, and whatever count it is told to claim. */
NATIVE_API int *list_claiming(int64_t claim, int64_t *count) {
  int *values = native_alloc(sizeof *values);
  *values = 1, *count = claim;
  return values;
}

NATIVE_API void list_overcount(int *values, int *count) { *values = 1, *count += 1; }

/* Uses 6 MiB of stack. */
NATIVE_API int list_on_stack(void) {
  enum { ROWS = 6144 };
  volatile char rows[ROWS][1024];
  int sum = 0;
  for (int row = ROWS - 1; row >= 0; row--) rows[row][0] = 1;
  for (int row = 0; row < ROWS; row++) sum += rows[row][0];
  return sum;
}
