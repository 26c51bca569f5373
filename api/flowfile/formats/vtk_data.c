/* Decodes an array of a VTK file. */
#include "flowfile/formats/vtk.h"

#include <lz4.h>
#include <lzma.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

typedef struct {
  text_span rest;
  bool base64;
  unsigned bits;
  int held; /* how many of them are yet to be given out */
} stream;

static int sextet(char c) {
  if (text_is_letter(c)) {
    return c >= 'a' ? c - 'a' + 26 : c - 'A';
  }
  return text_is_digit(c) ? c - '0' + 52 : (c == '+' ? 62 : (c == '/' ? 63 : -1));
}

/* A header and its data may have been encoded together or apart, so padding may come between. */
static bool take_bytes(stream *from, unsigned char *bytes, size_t count) {
  if (count > text_length(from->rest) + 1 || (!from->base64 && count > text_length(from->rest))) {
    return false;
  }
  if (!from->base64) {
    memcpy(bytes, from->rest.begin, count);
    from->rest.begin += count;
    return true;
  }
  while (count > 0 && from->rest.begin < from->rest.end) {
    const char c = *from->rest.begin++;
    const int value = sextet(c);
    if (value < 0) {
      from->held = c == '=' ? 0 : from->held;
      if (c != '=' && !text_is_blank(c)) {
        return false;
      }
      continue;
    }
    from->bits = (from->bits << 6 | (unsigned)value) & 0xFFFF;
    from->held += 6;
    if (from->held >= 8) {
      from->held -= 8;
      *bytes++ = (unsigned char)(from->bits >> from->held);
      count--;
    }
  }
  return count == 0;
}

/* More than any file holds, if there is none. */
static size_t take_size(stream *from, flowfile_number_type type) {
  unsigned char bytes[8];
  const double size = take_bytes(from, bytes, type.width) ? flowfile_decode(bytes, type) : INFINITY;
  return (size_t)fmin(size, UINT32_MAX);
}

static bool expand(vtk_compressor compressor, const unsigned char *from, size_t length,
                   unsigned char *to, size_t size) {
  if (compressor == VTK_ZLIB) {
    uLongf made = size;
    return uncompress(to, &made, from, length) == Z_OK && made == size;
  }
  if (compressor == VTK_LZ4) {
    return LZ4_decompress_safe((const char *)from, (char *)to, (int)length, (int)size) == (int)size;
  }
  uint64_t memory = 128 << 20; /* twice what the strongest preset needs */
  size_t used = 0;
  size_t made = 0;
  return lzma_stream_buffer_decode(&memory, 0, NULL, from, &used, length, to, &made, size) ==
             LZMA_OK &&
         made == size;
}

/* The header gives the number of blocks, the size of each and of the last, and then each one's
 * compressed size. */
static bool take_blocks(stream *from, const vtk_array *array, unsigned char *bytes, size_t count) {
  const size_t blocks = take_size(from, array->header);
  const size_t size = take_size(from, array->header);
  take_size(from, array->header);
  if (blocks > text_length(from->rest) || size == 0 || blocks != (count + size - 1) / size) {
    return count == 0;
  }
  stream sizes = *from;
  for (size_t k = 0; k < blocks; k++) {
    take_size(from, array->header);
  }
  bool sound = true;
  for (size_t done = 0; sound && done < count; done += size) {
    const size_t length = take_size(&sizes, array->header);
    unsigned char *packed = length <= text_length(from->rest) ? malloc(length + 1) : NULL;
    sound = packed && take_bytes(from, packed, length) &&
            expand(array->compressor, packed, length, bytes + done,
                   size < count - done ? size : count - done);
    free(packed);
  }
  return sound;
}

static bool unpack(const vtk_array *array, unsigned char *bytes, size_t count) {
  stream from = {array->bytes, .base64 = array->encoding == VTK_BASE64};
  if (array->compressor != VTK_UNCOMPRESSED) {
    return take_blocks(&from, array, bytes, count);
  }
  /* Some writers count the header in the length, or write the number of values. */
  const size_t stated = take_size(&from, array->header);
  return (stated == count || stated == count + array->header.width ||
          stated * array->type.width == count) &&
         take_bytes(&from, bytes, count);
}

static bool decode_text(const vtk_array *array, size_t tuples, size_t component, double *values) {
  text_span rest = array->bytes;
  for (size_t i = 0; i < tuples; i++) {
    for (size_t k = 0; k < array->components; k++) {
      const text_span word = text_take_word(&rest);
      if (word.begin == word.end ||
          (k == component && text_number(word, &values[i]) == CELL_TEXT)) {
        return false;
      }
    }
  }
  return text_length(text_take_word(&rest)) == 0;
}

flowfile_status vtk_decode(const vtk_array *array, size_t tuples, size_t component, double *values,
                           flowfile_error *error) {
  const size_t width = array->type.width;
  const size_t count = tuples * array->components * width;
  const unsigned char *bytes = (const unsigned char *)array->bytes.begin;
  unsigned char *unpacked = NULL;
  bool sound =
      array->encoding != VTK_ABSENT && component < array->components && array->components <= 3;
  if (sound && array->encoding == VTK_TEXT) {
    sound = decode_text(array, tuples, component, values);
    tuples = 0;
  } else if (sound && array->encoding == VTK_BARE) {
    sound = text_length(array->bytes) == count;
  } else if (sound) {
    bytes = unpacked = malloc(count + 1);
    if (!unpacked) {
      return FLOWFILE_NO_MEMORY(error);
    }
    sound = unpack(array, unpacked, count);
  }
  for (size_t i = 0; sound && i < tuples; i++) {
    values[i] = flowfile_decode(bytes + (i * array->components + component) * width, array->type);
  }
  free(unpacked);
  return sound ? FLOWFILE_OK
               : FLOWFILE_REFUSE(error, "the VTK file is damaged or cut short: an array is absent, "
                                        "or does not have a value for each point or cell");
}
