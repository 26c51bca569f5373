/* One file being read.
 *
 *   bytes -> a format's reader -> rows by role -> primitive variables -> stations -> scaled dataset
 */
#ifndef OWNS_FLOWFILE_READING_H
#define OWNS_FLOWFILE_READING_H

#include "flowfile/options.h"
#include "flowfile/text.h"

#include <stdint.h>

/* What a column holds. */
typedef enum {
  ROLE_NONE,
  ROLE_X,
  ROLE_Y,
  ROLE_Z,
  ROLE_RHO, /* these five are in the order of owns_variable */
  ROLE_U,
  ROLE_V,
  ROLE_W,
  ROLE_T,
  ROLE_NU_T,
  ROLE_MU_T,
  ROLE_P,
  ROLE_RHO_U,
  ROLE_RHO_V,
  ROLE_RHO_W,
  ROLE_RHO_E,
  ROLE_UV, /* these four are in the order of a dataset's fields */
  ROLE_K,
  ROLE_EPSILON,
  ROLE_OMEGA,
  ROLE_X_AGAIN, /* a coordinate's second column; from here to ROLE_MASK, gone once rows are read */
  ROLE_Y_AGAIN,
  ROLE_Z_AGAIN,
  ROLE_VALID,                     /* positive at a good point */
  ROLE_INVALID,                   /* zero at a good point */
  ROLE_VECTOR_TYPE,               /* PIVlab's: 0 is masked, and 2 rejected */
  ROLE_MASK,                      /* two classes, of which the data must show the bad one */
  ROLE_REAL,                      /* plus an owns_variable */
  ROLE_IMAG = ROLE_REAL + OWNS_P, /* likewise */
  ROLES = ROLE_IMAG + OWNS_P
} flowfile_role;

static inline bool flowfile_is_turbulence(flowfile_role role) {
  return role >= ROLE_UV && role <= ROLE_OMEGA;
}

enum { NAME_SIZE = 96, UNIT_SIZE = 24, MAX_ZONES = 100000 };
enum { MAX_NAMES = 50000 };  /* recognised in one file: each takes microseconds */
enum { CHOSEN_RANK = 1000 }; /* of a column that the user named */

/* A column's name, and what it says. */
typedef struct {
  char name[NAME_SIZE]; /* valid UTF-8 */
  flowfile_role role;
  int rank;             /* of two columns with one role, the higher is taken */
  char unit[UNIT_SIZE]; /* "m/s" in "U [m s^-1]": see spelling.h */
  char over[UNIT_SIZE]; /* "dj" in "y/Dj"; "+" for wall units */
  char digit;           /* '2' in "u2" or "x_2", whose meaning depends on the names beside it */
  bool stand_in;        /* a distance along a line, which is y for want of better */
} flowfile_label;

typedef struct {
  size_t count, capacity;
  double *column[ROLES]; /* [capacity], or NULL; NAN is a missing value */
  flowfile_label label[ROLES];
} flowfile_rows;

typedef struct {
  double x, u;
} flowfile_axis_point;

/* The rows from `first` to the next zone's: a Tecplot or CGNS zone, a series or a frame. */
typedef struct {
  size_t first;
  char title[NAME_SIZE];
} flowfile_zone;

typedef struct {
  flowfile_settings settings;
  flowfile_error *error;
  const char *format;
  bool gzip;
  json_t *columns, *notes; /* arrays, for the description */
  flowfile_rows rows;
  size_t zone_count, zone_capacity;
  flowfile_zone *zones;
  bool disturbance;
  flowfile_role derived; /* ROLE_T or ROLE_RHO if that column is known only up to a factor */
  bool dynamic_eddy;     /* the ROLE_NU_T column has yet to be divided by the density */
  size_t axis_count, axis_capacity;
  flowfile_axis_point *axis; /* the centreline, in any order */
} flowfile_reading;

#define FLOWFILE_TRY(call)                                                                         \
  do {                                                                                             \
    const flowfile_status try_status = (call);                                                     \
    if (try_status != FLOWFILE_OK) {                                                               \
      return try_status;                                                                           \
    }                                                                                              \
  } while (0)

/* Each records a message and evaluates to its status. ASK names the option that would help. */
#define FLOWFILE_FAIL(error, status, ...) (flowfile_set_error((error), "", __VA_ARGS__), (status))
#define FLOWFILE_ASK(error, option, ...)                                                           \
  (flowfile_set_error((error), (option), __VA_ARGS__), FLOWFILE_BAD_INPUT)
#define FLOWFILE_REFUSE(error, ...) FLOWFILE_FAIL(error, FLOWFILE_BAD_INPUT, __VA_ARGS__)
#define FLOWFILE_NO_MEMORY(error)                                                                  \
  FLOWFILE_FAIL(error, FLOWFILE_FAILED, "there is not enough memory to read the file")

/* ---- messages.c ---- */

__attribute__((format(printf, 3, 4))) void
flowfile_set_error(flowfile_error *error, const char *option, const char *format, ...);

/* The status and message for errno, met while trying to do `action`. */
flowfile_status flowfile_system_error(flowfile_error *error, const char *action);

/* Tells the user what was assumed. Keeps the first note of each code. */
__attribute__((format(printf, 3, 4))) void flowfile_note(flowfile_reading *reading,
                                                         const char *code, const char *format, ...);

/* Copies as much as fits, as printable UTF-8. Bytes that are not UTF-8 are taken as Latin-1. */
void flowfile_copy_text(char *to, size_t size, const char *from, size_t length);

/* Adds `item` to a list for a message, which ends in "..." once it is full. */
void flowfile_list_add(char *list, size_t size, const char *item);

/* ---- reading.c ---- */

/* The reading borrows from `options`. Release it whatever the status. */
flowfile_status flowfile_reading_init(flowfile_reading *reading, const json_t *options,
                                      flowfile_error *error);
void flowfile_reading_release(flowfile_reading *reading);

/* Appends `count` rows of missing values, within the limit on points. */
flowfile_status flowfile_add_rows(flowfile_reading *reading, size_t count);

/* Makes sure that the label's role has a column, and in the label's unit. */
flowfile_status flowfile_add_column(flowfile_reading *reading, const flowfile_label *label);
void flowfile_drop_column(flowfile_rows *rows, flowfile_role role);

/* Begins a zone with the rows that come next. */
flowfile_status flowfile_add_zone(flowfile_reading *reading, text_span title);

flowfile_status flowfile_add_axis_point(flowfile_reading *reading, double x, double u);

/* ---- names.c ---- */

const char *flowfile_role_name(flowfile_role role);

/* Fills the label from a name as it stands in a file. */
void flowfile_recognise(const char *name, size_t length, flowfile_label *label);

/* ---- columns.c ---- */

/* The number of names in a `columns` option that lists every column in order; otherwise 0. */
size_t flowfile_listed_columns(const flowfile_settings *settings);

/* Applies the `columns` option, leaves each role with at most one label, and adds their columns. */
flowfile_status flowfile_assign_roles(flowfile_reading *reading, flowfile_label *labels,
                                      size_t count);

/* Drops the second column of a coordinate that was given twice. The two must agree. */
flowfile_status flowfile_merge_coordinates(flowfile_reading *reading);

/* ---- marks.c ---- */

/* Empties the points that a column marks as bad, and drops such columns. */
flowfile_status flowfile_apply_marks(flowfile_reading *reading);

#endif
