#include "flowfile/formats/numbers.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

static double half_precision(uint64_t bits) {
  const int exponent = (int)(bits >> 10 & 31);
  const double fraction = (double)(bits & 1023);
  const double size = exponent == 0 ? ldexp(fraction, -24) : ldexp(1024 + fraction, exponent - 25);
  return exponent == 31 ? NAN : (bits >> 15 ? -size : size);
}

double flowfile_decode(const void *bytes, flowfile_number_type type) {
  const unsigned char *byte = bytes;
  const bool negative = type.kind == 'i' && byte[type.big_endian ? 0 : type.width - 1] & 0x80;
  uint64_t bits = negative ? UINT64_MAX : 0;
  for (size_t i = 0; i < type.width; i++) {
    bits = bits << 8 | byte[type.big_endian ? i : type.width - 1 - i];
  }
  if (type.kind != 'f') {
    return negative ? -(double)~bits - 1 : (double)bits;
  }
  if (type.width < sizeof(float)) {
    return half_precision(bits);
  }
  const uint32_t half = (uint32_t)bits;
  float single = 0;
  double value = 0;
  memcpy(&single, &half, sizeof single);
  memcpy(&value, &bits, sizeof value);
  return type.width == sizeof single ? single : value;
}
