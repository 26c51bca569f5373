#include "flowfile/formats/npy.h"

#include <string.h>

enum { MAGIC_BYTES = 6, VERSION_BYTES = 2 };

bool npy_matches(text_span bytes) {
  return text_length(bytes) >= MAGIC_BYTES + VERSION_BYTES + 4 &&
         memcmp(bytes.begin, "\x93NUMPY", MAGIC_BYTES) == 0;
}

/* Takes a bracket or the like, if it comes next. Commas and colons count as blanks. */
static bool take(text_span *rest, char sign) {
  while (rest->begin < rest->end &&
         (text_is_blank(*rest->begin) || *rest->begin == ',' || *rest->begin == ':')) {
    rest->begin++;
  }
  const bool found = rest->begin < rest->end && *rest->begin == sign;
  rest->begin += found;
  return found;
}

static bool take_string(text_span *rest, text_span *string) {
  const char quote = take(rest, '\'') ? '\'' : '"';
  if (quote == '"' && !take(rest, '"')) {
    return false;
  }
  *string = text_take(rest, quote);
  return true;
}

static size_t take_count(text_span *rest) {
  size_t count = 0;
  for (; rest->begin < rest->end && text_is_digit(*rest->begin); rest->begin++) {
    count = count < FLOWFILE_MAX_BYTES ? 10 * count + (size_t)(*rest->begin - '0') : count;
  }
  take(rest, 'L'); /* Python 2 */
  return count < FLOWFILE_MAX_BYTES ? count : FLOWFILE_MAX_BYTES;
}

/* Adds a field of a type such as "<f8". */
static bool take_field(text_span *rest, text_span name, npy_header *header) {
  text_span code;
  if (header->count == FLOWFILE_MAX_COLUMNS || !take_string(rest, &code) || text_length(code) < 3) {
    return false;
  }
  npy_field *field = &header->fields[header->count++];
  const char kind = code.begin[1];
  const size_t width = take_count(&(text_span){code.begin + 2, code.end});
  *field = (npy_field){.is_complex = kind == 'c', .offset = header->item_bytes};
  flowfile_copy_text(field->name, sizeof field->name, name.begin, text_length(name));
  const size_t part = field->is_complex ? width / 2 : width;
  if (kind && strchr("fciub", kind) && (part == 1 || part == 2 || part == 4 || part == 8)) {
    field->type = (flowfile_number_type){(char)(kind == 'c' ? 'f' : (kind == 'b' ? 'u' : kind)),
                                         part, code.begin[0] == '>'};
  }
  header->item_bytes += kind == 'U' ? 4 * width : width;
  return width > 0;
}

static bool take_type(text_span *rest, npy_header *header) {
  if (!take(rest, '[')) {
    return take_field(rest, text_of(""), header);
  }
  while (take(rest, '(')) {
    text_span name;
    if (!take_string(rest, &name) || !take_field(rest, name, header) || !take(rest, ')')) {
      return false;
    }
  }
  return take(rest, ']');
}

static bool take_shape(text_span *rest, npy_header *header) {
  bool sound = take(rest, '(');
  for (header->rank = 0; sound && !take(rest, ')');) {
    sound = rest->begin < rest->end && text_is_digit(*rest->begin) && header->rank < MAX_ARRAY_RANK;
    if (sound) {
      header->shape[header->rank++] = take_count(rest);
    }
  }
  return sound;
}

bool npy_read_header(text_span bytes, npy_header *header) {
  if (!npy_matches(bytes)) {
    return false;
  }
  const flowfile_number_type type = {'u', bytes.begin[MAGIC_BYTES] == 1 ? 2 : 4, false};
  const size_t first = MAGIC_BYTES + VERSION_BYTES + type.width;
  header->start = first + (size_t)flowfile_decode(bytes.begin + first - type.width, type);
  header->count = header->item_bytes = 0;
  header->fortran_order = false;
  header->rank = -1;
  if (header->start > text_length(bytes)) {
    return false;
  }
  text_span rest = {bytes.begin + first, bytes.begin + header->start};
  bool sound = take(&rest, '{');
  for (text_span key; sound && take_string(&rest, &key);) {
    if (text_is(key, "fortran_order")) {
      header->fortran_order = take(&rest, 'T');
      text_take(&rest, 'e');
    } else {
      sound = text_is(key, "descr") ? take_type(&rest, header) : take_shape(&rest, header);
    }
  }
  return sound && header->count > 0 && header->rank >= 0;
}
