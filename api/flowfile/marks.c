/* Columns that mark bad points. Every program has its own idea of which value is the bad one. */
#include "flowfile/reading.h"

#include <math.h>

/* The points of one class: those that a mask gives zero, or the others. */
typedef struct {
  size_t count;
  bool varies; /* bad points hold nothing, or one filler */
  double value;
} class;

static const double *first_field(const flowfile_rows *rows) {
  const double *field = rows->column[ROLE_U] ? rows->column[ROLE_U] : rows->column[ROLE_RHO_U];
  for (int role = ROLE_REAL; !field && role < ROLES; role++) {
    field = rows->column[role];
  }
  return field;
}

/* The bad class of a mask is the one that holds no flow, or else the rare one. Sets the role whose
 * convention that is. */
static flowfile_status read_mask(flowfile_reading *reading, flowfile_role *convention) {
  enum { RARE = 4 }; /* times fewer than the other class */
  const flowfile_rows *rows = &reading->rows;
  const double *field = first_field(rows);
  class zero = {.value = NAN};
  class other = zero;
  for (size_t i = 0; i < rows->count; i++) {
    if (isnan(rows->column[ROLE_MASK][i])) {
      continue;
    }
    class *own = rows->column[ROLE_MASK][i] == 0 ? &zero : &other;
    own->count++;
    if (field && !isnan(field[i])) {
      own->varies = own->varies || (!isnan(own->value) && own->value != field[i]);
      own->value = field[i];
    }
  }
  if (zero.varies != other.varies) {
    *convention = zero.varies ? ROLE_INVALID : ROLE_VALID;
  } else if (RARE * other.count <= zero.count || RARE * zero.count <= other.count) {
    *convention = other.count < zero.count ? ROLE_INVALID : ROLE_VALID;
  } else {
    const char *name = rows->label[ROLE_MASK].name;
    return FLOWFILE_ASK(reading->error, "columns",
                        "which points \"%s\" marks as bad cannot be told; give columns=valid=%s if "
                        "0 is bad, columns=invalid=%s if 0 is good, or columns=mask= to keep all",
                        name, name, name);
  }
  return FLOWFILE_OK;
}

static bool is_bad(flowfile_role role, flowfile_role convention, double mark) {
  switch (convention) {
  case ROLE_VALID:
    return role == ROLE_MASK ? mark == 0 : mark <= 0;
  case ROLE_VECTOR_TYPE:
    return mark == 0 || mark == 2;
  default:
    return fabs(mark) > 0;
  }
}

static bool is_uniform(const double *marks, size_t count) {
  size_t same = 0;
  while (same < count && marks[same] == marks[0]) {
    same++;
  }
  return same == count;
}

static flowfile_status apply(flowfile_reading *reading, flowfile_role role) {
  flowfile_rows *rows = &reading->rows;
  const double *marks = rows->column[role];
  const char *name = rows->label[role].name;
  flowfile_role convention = role;
  if (role == ROLE_MASK) {
    FLOWFILE_TRY(read_mask(reading, &convention));
  }
  if (role == ROLE_INVALID && is_uniform(marks, rows->count)) {
    return FLOWFILE_OK; /* one flag on every point sets none apart */
  }
  size_t bad = 0;
  double example = 0;
  for (size_t i = 0; i < rows->count; i++) {
    if (!is_bad(role, convention, marks[i])) {
      continue;
    }
    bad++;
    example = marks[i];
    for (int field = ROLE_RHO; field < ROLES; field++) {
      if (rows->column[field] && (field < ROLE_X_AGAIN || field > ROLE_MASK)) {
        rows->column[field][i] = NAN;
      }
    }
  }
  if (bad > 0 && bad == rows->count) {
    return FLOWFILE_ASK(reading->error, "columns",
                        "\"%s\" marks every point as bad; columns=%s= keeps them", name,
                        flowfile_role_name(role));
  }
  if (bad > 0) {
    flowfile_note(reading, role == ROLE_MASK ? "masked-points" : "flagged-points",
                  "%zu points that \"%s\" marks as bad, with values such as %g, were left out; "
                  "columns=%s= keeps them.",
                  bad, name, example, flowfile_role_name(role));
  }
  return FLOWFILE_OK;
}

flowfile_status flowfile_apply_marks(flowfile_reading *reading) {
  for (int role = ROLE_MASK; role >= ROLE_VALID; role--) {
    if (reading->rows.column[role]) {
      FLOWFILE_TRY(apply(reading, role));
      flowfile_drop_column(&reading->rows, role);
    }
  }
  return FLOWFILE_OK;
}
