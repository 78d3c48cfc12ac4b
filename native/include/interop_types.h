/* The records of .NET's marshalling samples. */
#ifndef NATIVE_INTEROP_TYPES_H
#define NATIVE_INTEROP_TYPES_H

#include <stdbool.h>

typedef struct {
  char *first;
  char *last;
} MYPERSON;

typedef struct {
  MYPERSON *person;
  int age;
} MYPERSON2;

typedef struct {
  MYPERSON person;
  int age;
} MYPERSON3;

typedef struct {
  bool flag;
  int vals[3];
} MYARRAYSTRUCT;

typedef struct {
  int x;
  int y;
} MYPOINT;

typedef struct {
  char *buffer;
  unsigned size;
} MYSTRSTRUCT2;

typedef union {
  int number;
  double d;
} MYUNION;

typedef union {
  int i;
  char str[128];
} MYUNION2;

#endif
