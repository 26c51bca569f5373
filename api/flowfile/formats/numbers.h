/* Numbers as binary files store them. */
#ifndef OWNS_FLOWFILE_NUMBERS_H
#define OWNS_FLOWFILE_NUMBERS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  char kind;    /* 'f', 'i' or 'u' */
  size_t width; /* 1, 2, 4 or 8 bytes */
  bool big_endian;
} flowfile_number_type;

/* The bytes need not be aligned. */
double flowfile_decode(const void *bytes, flowfile_number_type type);

#endif
