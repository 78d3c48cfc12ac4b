// Styles in which libraries are written: a status through a parameter, tables of functions, and memory that is lent.
#include <stdlib.h>
#include <string.h>
#include "native.h"

typedef struct {
  int code;
  const char *message;
} Problem;

static int problems_open;

NATIVE_API int styles_problems_open(void) { return problems_open; }

NATIVE_API void styles_problem_free(Problem *problem) {
  problems_open--;
  free(problem);
}

static Problem *new_problem(int code, const char *message) {
  Problem *problem = malloc(sizeof *problem);
  problem->code = code;
  problem->message = message;
  problems_open++;
  return problem;
}

// As in ICU, it does nothing if the status is a failure already.
NATIVE_API int styles_halve(int number, int *status, int *rest) {
  if (*status > 0) return -1;
  *status = number < 0 ? 7 : number % 2 ? -1 : 0;
  *rest = number % 2;
  return number / 2;
}

NATIVE_API void styles_parse(Problem **problem, const char *text, int *digit) {
  *digit = text[0] - '0';
  if (*digit < 0 || *digit > 9) *problem = new_problem(22, "no digit");
}

typedef struct {
  int version;
  const char *(*explain)(const Problem *problem);
  Problem *(*divide)(int dividend, int divisor, int *quotient);
  void (*discard)(Problem *problem);
} Calculator;

static const char *in_english(const Problem *problem) { return problem->message; }
static const char *in_latin(const Problem *problem) { return problem->code ? "nihil" : ""; }

static Problem *divide(int dividend, int divisor, int *quotient) {
  if (divisor == 0) return new_problem(33, "division by zero");
  *quotient = dividend / divisor;
  return NULL;
}

NATIVE_API const Calculator *styles_calculator(int index) {
  static const Calculator all[] = {
      {1, in_english, divide, styles_problem_free},
      {2, in_latin, divide, styles_problem_free},
      {3, NULL, divide, styles_problem_free},
  };
  return &all[index];
}

typedef struct {
  size_t count;
  short *items;
} Slice;

static short shelf[4] = {1, 0, 3, 4};

NATIVE_API short *styles_shelf(unsigned *count) {
  *count = 4;
  return shelf;
}

NATIVE_API int styles_shelf_at(int index) { return shelf[index]; }

// A slice without memory gets the shelf's. Any other loses its last item.
NATIVE_API void styles_reserve(Slice *slice) {
  if (slice->items) slice->count--;
  else slice->items = shelf;
}

NATIVE_API const short *styles_rest(const short *items, int count) { return count ? items + 1 : NULL; }

NATIVE_API void styles_fill(void (*fill)(short *items, int count)) { fill(shelf + 2, 2); }

NATIVE_API int styles_emit(void (*handler)(void), int number) { return ((int (*)(int))handler)(number); }
