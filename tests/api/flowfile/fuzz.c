/* A libFuzzer target for the readers written here. fuzz.sh builds and runs it. */
#include "exercise.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
  exercise_case((const char *)bytes, count);
  return 0;
}
