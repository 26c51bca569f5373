/* Files that hold named arrays: finds the flow among them, whichever way round they lie. */
#ifndef OWNS_FLOWFILE_ARRAYS_H
#define OWNS_FLOWFILE_ARRAYS_H

#include "flowfile/reading.h"

enum { MAX_ARRAYS = 2048, ARRAY_PATH_SIZE = 256, MAX_ARRAY_RANK = 32 };

typedef enum { AXES_UNKNOWN, AXES_XY, AXES_YX } flowfile_axes;

/* How an array's values are stored, by the attributes that netCDF made customary. */
typedef struct {
  double scale, offset;
  double missing[3]; /* stored values that stand for none; NAN if unused */
  double valid[2];   /* the least and the greatest stored value */
  double wrap;       /* added to negative values of integers that are really unsigned */
} flowfile_packing;

typedef struct {
  char path[ARRAY_PATH_SIZE]; /* its parts are joined by slashes */
  int rank;                   /* not counting dimensions of length 1 */
  size_t size[2];             /* the first two of the others, as its owner sees them; else 1 */
  size_t last;                /* likewise the third */
  bool is_complex;
  flowfile_axes axes; /* if the file says */
  size_t members;     /* of the MATLAB cell or struct array that it lies in; otherwise 0 */
  char unit[UNIT_SIZE];
  flowfile_packing packing;
} flowfile_array;

typedef struct {
  bool column_major;
  void *file;
  /* Writes the real or the imaginary part, in the file's order. False if it is damaged. */
  bool (*load)(void *file, const flowfile_array *array, bool imaginary, double *values);
  size_t member; /* the one, from 0, whose arrays are listed */
  size_t count;
  bool overflowed;
  flowfile_array arrays[MAX_ARRAYS];
} flowfile_catalogue;

/* Returns the new entry, or NULL if the array is empty or there is no room. */
flowfile_array *flowfile_catalogue_add(flowfile_catalogue *catalogue, const char *path, int rank,
                                       const size_t *size, bool is_complex);

/* Appends the flow's rows. If it lies in a cell or struct array of several members, they are a
 * zone, and *members is their number; otherwise it is 0. `members` may be NULL. */
flowfile_status flowfile_read_arrays(flowfile_reading *reading, const flowfile_catalogue *catalogue,
                                     size_t *members);

/* ---- attributes.c ---- */

typedef struct {
  void *owner;
  /* Writes at most `most` values, and returns how many. */
  size_t (*numbers)(void *owner, const char *name, double *values, size_t most);
  /* Writes an empty string if there is no such text. */
  void (*text)(void *owner, const char *name, char text[NAME_SIZE]);
} flowfile_attributes;

/* Sets the array's unit and packing. `integer_bytes` is 0 for one of floating-point numbers. */
void flowfile_read_attributes(flowfile_array *array, const flowfile_attributes *attributes,
                              size_t integer_bytes);

void flowfile_unpack(const flowfile_packing *packing, double *values, size_t count);

/* Sets the axes from the names of the two dimensions, or of the coordinates along them. */
void flowfile_name_axes(flowfile_array *array, const char *first, const char *second);

#endif
