/* What the attributes of a netCDF variable or an HDF5 dataset say of its values. */
#include "flowfile/formats/arrays.h"
#include "flowfile/spelling.h"

#include <math.h>
#include <string.h>

void flowfile_read_attributes(flowfile_array *array, const flowfile_attributes *attributes,
                              size_t integer_bytes) {
  static const char *const unit_names[] = {"units", "unit", "Units", "Unit"};
  void *owner = attributes->owner;
  char text[NAME_SIZE];
  for (size_t i = 0; i < sizeof unit_names / sizeof *unit_names && !array->unit[0]; i++) {
    char clean[NAME_SIZE];
    attributes->text(owner, unit_names[i], text);
    flowfile_copy_text(clean, sizeof clean, text, strlen(text));
    flowfile_spell_unit(array->unit, text_of(clean));
  }
  flowfile_packing *packing = &array->packing;
  const double span = ldexp(1, 8 * (int)integer_bytes);
  const bool packed = attributes->numbers(owner, "scale_factor", &packing->scale, 1) > 0;
  attributes->numbers(owner, "add_offset", &packing->offset, 1);
  attributes->text(owner, "_Unsigned", text);
  packing->wrap = integer_bytes > 0 && text_is(text_of(text), "true") ? span : 0;
  if (packed && integer_bytes > 1 && packing->wrap == 0) {
    packing->missing[0] = 1 - span / 2; /* what netCDF leaves where nothing was written */
  }
  attributes->numbers(owner, "_FillValue", &packing->missing[0], 1);
  attributes->numbers(owner, "missing_value", &packing->missing[1], 2);
  double valid[2] = {-INFINITY, INFINITY};
  attributes->numbers(owner, "valid_range", valid, 2);
  attributes->numbers(owner, "valid_min", &valid[0], 1);
  attributes->numbers(owner, "valid_max", &valid[1], 1);
  /* Some writers give a packed array's range unpacked, so that range cannot be trusted. */
  if (!packed && packing->offset == 0 && packing->wrap == 0) {
    memcpy(packing->valid, valid, sizeof valid);
  }
}

/* An attribute may have a higher precision than the values that it speaks of. */
static bool is_same(double value, double attribute) {
  return value == attribute || (fabs(attribute) < 3e38 && value == (float)attribute);
}

void flowfile_unpack(const flowfile_packing *packing, double *values, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const double value = values[i];
    bool missing = (value < packing->valid[0] && !is_same(value, packing->valid[0])) ||
                   (value > packing->valid[1] && !is_same(value, packing->valid[1]));
    for (size_t k = 0; k < sizeof packing->missing / sizeof *packing->missing; k++) {
      missing = missing || is_same(value, packing->missing[k]);
    }
    values[i] = missing
                    ? NAN
                    : (value + (value < 0 ? packing->wrap : 0)) * packing->scale + packing->offset;
  }
}

static flowfile_role role_of(const char *path) {
  const char *slash = strrchr(path, '/');
  const char *name = slash ? slash + 1 : path;
  flowfile_label label;
  flowfile_recognise(name, strlen(name), &label);
  if (text_among(text_of(name), "nx ny nr")) {
    return text_lower(name[1]) == 'x' ? ROLE_X : ROLE_Y;
  }
  return label.digit ? ROLE_NONE : label.role;
}

void flowfile_name_axes(flowfile_array *array, const char *first, const char *second) {
  if (role_of(first) == ROLE_X || role_of(second) == ROLE_Y) {
    array->axes = AXES_XY;
  } else if (role_of(first) == ROLE_Y || role_of(second) == ROLE_X) {
    array->axes = AXES_YX;
  }
}
