/* The functions of the everyday rows. Each does next to nothing, so that the crossing is what is measured. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include "calls.h"

typedef struct { int32_t id; const void *text; } Labelled;
typedef struct { int32_t id; const char *name, *mail; double score; } User;
typedef struct { uint64_t inode; char name[256]; } Entry;
typedef union { int32_t i; float f; double d; } Number;
typedef struct Link { int32_t value; struct Link *next; } Link;
typedef struct { int32_t id, flags; double x, y, z; } Particle;
typedef struct { int32_t x, y; } Point;

static struct { void *bytes; size_t size; } stored[8];

void store(int nth, const void *bytes, size_t size) {
  free(stored[nth].bytes);
  stored[nth].bytes = memcpy(malloc(size), bytes, size);
  stored[nth].size = size;
}

int first_of_member(const Labelled *labelled) { return first_byte(labelled->text); }
int first_of_last(const char **texts, int count) { return texts[count - 1][0]; }
const void *get_stored(int nth) { return stored[nth].bytes; }
void *clone_stored(int nth) { return memcpy(malloc(stored[nth].size), stored[nth].bytes, stored[nth].size); }

int copy_stored(void *buffer, int capacity, int nth) {
  memcpy(buffer, stored[nth].bytes, stored[nth].size);
  return capacity;
}

static int32_t numbers[1024];

void *address_of(int nth) { return &numbers[nth]; }
int out_address(int nth, void **address) { *address = &numbers[nth]; return 0; }

int32_t total(const int32_t *values, int count) {
  int32_t sum = 0;
  for (int i = 0; i < count; i++) sum += values[i];
  return sum;
}

void count_up(int32_t *values, int count) {
  for (int i = 0; i < count; i++) values[i] = i;
}

int user_check(const User *user) { return user->id + user->name[0] + user->mail[0]; }

const User *get_user(int id) {
  static User user = {0, "Olivia Okafor", "olivia.okafor@example.org", 0.5};
  user.id = id;
  return &user;
}

void next_entry(int inode, Entry *entry) {
  entry->inode = (uint64_t)inode;
  strcpy(entry->name, "quarterly-report.txt");
}

int number_in(const Number *number) { return number->i; }
Number number_out(int value) { return (Number){.i = value}; }

int list_total(const Link *link) {
  int sum = 0;
  for (; link; link = link->next) sum += link->value;
  return sum;
}

const Link *get_list(int first) {
  static Link links[10];
  for (int i = 0; i < 10; i++) links[i] = (Link){first + i, i < 9 ? &links[i + 1] : NULL};
  return links;
}

static int plus_one(int value) { return value + 1; }
static int negated(int value) { return -value; }
static int squared(int value) { return value * value; }
static int halved(int value) { return value / 2; }

void *function_of(int nth) {
  int (*const functions[])(int) = {plus_one, negated, squared, halved};
  return (void *)functions[nth & 3];
}

void step(Particle *particles, int32_t count) {
  for (int32_t i = 0; i < count; i++) particles[i].z = particles[i].x + particles[i].y;
}

int32_t sort_points(Point *points, int32_t count, int (*compare)(const void *, const void *)) {
  int32_t checksum = 0;
  qsort(points, (size_t)count, sizeof *points, compare);
  for (int32_t i = 0; i < count; i++) checksum += i * points[i].y;
  return checksum;
}
