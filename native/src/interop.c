/* The functions of .NET's marshalling samples. What the originals print, these return. */
#include "interop_types.h"
#include "native.h"
#include "text.h"

#include <string.h>

/* Frees the last name and puts in a new one. */
static void prefix_last_name(MYPERSON *person) {
  size_t size = strlen(person->last) + 1;
  char *longer = native_alloc(size + 2);
  memcpy(longer, "Mc", 2);
  memcpy(longer + 2, person->last, size);
  native_free(person->last);
  person->last = longer;
}

NATIVE_API int TestStructInStruct(MYPERSON2 *outer) {
  prefix_last_name(outer->person);
  return outer->age;
}

NATIVE_API const char *TestStructInStruct3(MYPERSON3 outer) {
  native_begin();
  native_print("%s %s, %d", outer.person.first, outer.person.last, outer.age);
  /* The copy is C's own: the caller must not see this. */
  *(volatile int *)&outer.age = 0;
  return native_text();
}

NATIVE_API void TestArrayInStruct(MYARRAYSTRUCT *record) {
  record->flag = true;
  for (int at = 0; at < 3; at++) record->vals[at] += 100;
}

NATIVE_API int TestArrayOfStructs(MYPOINT *points, int count) {
  int sum = 0;
  for (int at = 0; at < count; at++) {
    sum += points[at].x + points[at].y;
    points[at].y = 0;
  }
  return sum;
}

/* Returns how many bytes of text it was given. */
NATIVE_API int TestArrayOfStructs2(MYPERSON *people, int count) {
  size_t length = 0;
  for (int at = 0; at < count; at++) {
    length += strlen(people[at].first) + strlen(people[at].last);
    prefix_last_name(&people[at]);
  }
  return (int)length;
}

NATIVE_API void TestOutArrayOfStructs(int *size, MYSTRSTRUCT2 **records) {
  *size = 5;
  *records = native_alloc(5 * sizeof **records);
  for (int at = 0; at < 5; at++) (*records)[at] = (MYSTRSTRUCT2){native_strdup("***"), sizeof "***"};
}

NATIVE_API const char *TestUnion(MYUNION value, int type) {
  native_begin();
  if (type == 1) native_print("integer %d", value.number);
  if (type == 2) native_print("double %.15g", value.d);
  return native_text();
}

NATIVE_API const char *TestUnion2(MYUNION2 value, int type) {
  native_begin();
  if (type == 1) native_print("integer %d", value.i);
  if (type == 2) native_print("string %.128s", value.str);
  return native_text();
}
