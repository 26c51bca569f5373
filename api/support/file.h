/* Whole reads and writes at an offset. Each returns 0, or the errno of its failure. */
#ifndef OWNS_SUPPORT_FILE_H
#define OWNS_SUPPORT_FILE_H

#include <stddef.h>
#include <stdint.h>

int file_write_at(int descriptor, const void *bytes, size_t size, uint64_t offset);

/* A file that ends too soon gives EIO. */
int file_read_at(int descriptor, void *bytes, size_t size, uint64_t offset);

#endif
