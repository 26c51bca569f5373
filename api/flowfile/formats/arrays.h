/* Files that hold named arrays: finds the flow among them, whichever way round they lie. */
#ifndef OWNS_FLOWFILE_ARRAYS_H
#define OWNS_FLOWFILE_ARRAYS_H

#include "flowfile/reading.h"

enum { MAX_ARRAYS = 2048, ARRAY_PATH_SIZE = 256, MAX_ARRAY_RANK = 32 };

typedef enum { AXES_UNKNOWN, AXES_XY, AXES_YX } flowfile_axes;

typedef struct {
  char path[ARRAY_PATH_SIZE]; /* its parts are joined by slashes */
  int rank;                   /* not counting dimensions of length 1 */
  size_t size[2];             /* the first two of the others, as its owner sees them; else 1 */
  bool is_complex;
  flowfile_axes axes; /* if the file says */
} flowfile_array;

typedef struct {
  bool column_major;
  void *file;
  /* Writes the real or the imaginary part, in the file's order. False if it is damaged. */
  bool (*load)(void *file, const flowfile_array *array, bool imaginary, double *values);
  size_t count;
  bool overflowed;
  flowfile_array arrays[MAX_ARRAYS];
} flowfile_catalogue;

/* Returns the new entry, or NULL if the array is empty or there is no room. */
flowfile_array *flowfile_catalogue_add(flowfile_catalogue *catalogue, const char *path, int rank,
                                       const size_t *size, bool is_complex);

flowfile_status flowfile_read_arrays(flowfile_reading *reading,
                                     const flowfile_catalogue *catalogue);

#endif
