/* A field file of Nek5000 or NekRS: a line of text, a number that shows the byte order, the
 * elements' numbers, and then each field, element by element and component by component. */
#include "flowfile/formats/formats.h"
#include "flowfile/formats/numbers.h"

#include <math.h>
#include <string.h>

enum { HEADER_BYTES = 132, MOST_FIELDS = 8 };

/* The words of the header. */
enum { WIDTH = 1, NX, NY, NZ, ELEMENTS, ALL_ELEMENTS, CONTENTS = 11, WORDS };

typedef struct {
  size_t count;
  flowfile_label labels[MOST_FIELDS];
  size_t start[MOST_FIELDS];      /* the arrays before this field's */
  size_t components[MOST_FIELDS]; /* of this field */
} contents;

/* The solver is incompressible, so its pressure and temperature get a role only from the user. */
static void list_contents(text_span letters, size_t dimensions, contents *found) {
  static const char *const names[] = {"xyz", "uvw", "p", "T"};
  for (size_t k = 0; k < 4; k++) {
    const size_t components = k < 2 ? dimensions : 1;
    const size_t start = found->count;
    for (size_t i = 0; memchr(letters.begin, "XUPT"[k], text_length(letters)) && i < components;
         i++) {
      flowfile_label *label = &found->labels[found->count];
      flowfile_recognise(&names[k][i], 1, label);
      label->role = k < 2 ? label->role : ROLE_NONE;
      found->start[found->count] = start;
      found->components[found->count++] = components;
    }
  }
}

static flowfile_status check_header(flowfile_reading *reading, const double *number,
                                    text_span letters) {
  for (int i = WIDTH; i <= ALL_ELEMENTS; i++) {
    if (!(number[i] >= 1 && number[i] == floor(number[i])) ||
        (number[WIDTH] != 4 && number[WIDTH] != 8)) {
      return FLOWFILE_REFUSE(reading->error, "the Nek5000 file's header is damaged");
    }
  }
  if (!text_starts(letters, "XU")) {
    return FLOWFILE_REFUSE(reading->error,
                           "the Nek5000 file holds \"%.*s\", and needs both the mesh (X) and the "
                           "velocity (U); write it with ifxyo = .true., or save it from ParaView",
                           TEXT_SHOWN(letters));
  }
  if (number[ELEMENTS] != number[ALL_ELEMENTS]) {
    return FLOWFILE_REFUSE(reading->error,
                           "the Nek5000 file holds %.0f of %.0f elements; write the field as one "
                           "file, or save it from ParaView",
                           number[ELEMENTS], number[ALL_ELEMENTS]);
  }
  const double points = number[NX] * number[NY] * number[NZ] * number[ELEMENTS];
  return flowfile_add_rows(reading, points > FLOWFILE_MAX_POINTS ? SIZE_MAX : (size_t)points);
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  reading->format = "nek5000";
  text_span header = {source->bytes.begin, source->bytes.begin + HEADER_BYTES};
  text_span letters = header;
  double number[WORDS];
  for (int i = 0; i < WORDS; i++) {
    letters = text_take_word(&header);
    text_number(letters, &number[i]);
  }
  FLOWFILE_TRY(check_header(reading, number, letters));
  const double order = flowfile_decode(header.end, (flowfile_number_type){'f', 4, true});
  const flowfile_number_type type = {'f', (size_t)number[WIDTH], fabs(order - 6.54321) < 1e-4};
  const size_t elements = (size_t)number[ELEMENTS];
  const size_t points = reading->rows.count;
  const size_t each = points / elements;
  contents found = {0};
  list_contents(letters, number[NZ] > 1 ? 3 : 2, &found);
  const size_t first = HEADER_BYTES + 4 + 4 * elements;
  if (text_length(source->bytes) < first + found.count * points * type.width) {
    return FLOWFILE_REFUSE(reading->error, "the Nek5000 file is damaged or cut short");
  }
  FLOWFILE_TRY(flowfile_assign_roles(reading, found.labels, found.count));
  for (size_t k = 0; k < found.count; k++) {
    double *column = reading->rows.column[found.labels[k].role];
    for (size_t i = 0; column && i < points; i++) {
      const size_t array = i / each * found.components[k] + (k - found.start[k]);
      const size_t place = found.start[k] * points + array * each + i % each;
      column[i] = flowfile_decode(source->bytes.begin + first + place * type.width, type);
    }
  }
  return FLOWFILE_OK;
}

static bool matches(text_span bytes) {
  return text_starts(bytes, "#std ") && text_length(bytes) >= HEADER_BYTES + 4 &&
         text_is_digit(bytes.begin[5]) && !memchr(bytes.begin, '\n', HEADER_BYTES / 2);
}

const flowfile_format flowfile_nek = {.binary = true, .matches = matches, .read = read_source};
