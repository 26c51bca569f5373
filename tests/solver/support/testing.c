#include "support/testing.h"

void check_below(double value, double limit, const char *text, const char *file, int line) {
  if (!(value < limit)) {
    print_error("%s is %.6g, not below %.6g\n", text, value, limit);
    _fail(file, line);
  }
}

void check_near(owns_complex value, owns_complex expected, double distance, const char *text,
                const char *file, int line) {
  if (!(cabs(value - expected) <= distance)) {
    print_error("%s is %.9g%+.9gi, not within %.3g of %.9g%+.9gi\n", text, creal(value),
                cimag(value), distance, creal(expected), cimag(expected));
    _fail(file, line);
  }
}

void check_ok(const owns_context *context, owns_status status, const char *file, int line) {
  if (status != OWNS_OK) {
    print_error("status %d: %s\n", (int)status, context->error.message);
    _fail(file, line);
  }
}

double random_between(uint64_t *seed, double low, double high) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return low + (high - low) * ldexp((double)(*seed >> 11U), -53);
}

const owns_frame frames[FRAMES] = {{false, OWNS_BOUNDARY_WALL},
                                   {true, OWNS_BOUNDARY_AXIS},
                                   {false, OWNS_BOUNDARY_OPEN},
                                   {true, OWNS_BOUNDARY_WALL}};
