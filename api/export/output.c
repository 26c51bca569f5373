#include "export/output.h"

#include "support/number.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

static void check(output *out, bool succeeded) {
  if (!succeeded && out->status == API_OK) {
    out->status = api_fail_system(out->error, errno, "write the export");
  }
}

output output_open(const char *path, const char *mode, api_error *error) {
  output out = {fopen(path, mode), API_OK, error};
  check(&out, out.file != NULL);
  return out;
}

api_status output_close(output *out) {
  if (out->file != NULL) {
    check(out, fclose(out->file) == 0);
    out->file = NULL;
  }
  return out->status;
}

void output_write(output *out, const void *bytes, size_t size) {
  if (out->status == API_OK) {
    check(out, fwrite(bytes, 1, size, out->file) == size);
  }
}

void output_print(output *out, const char *format, ...) {
  if (out->status == API_OK) {
    va_list arguments;
    va_start(arguments, format);
    check(out, vfprintf(out->file, format, arguments) >= 0);
    va_end(arguments);
  }
}

void output_number(output *out, double value) {
  if (isfinite(value)) {
    char text[NUMBER_SIZE];
    output_write(out, text, number_format(value, text));
  }
}

void output_seek(output *out, uint64_t offset) {
  if (out->status == API_OK) {
    check(out, fseeko(out->file, (off_t)offset, SEEK_SET) == 0);
  }
}

uint64_t output_tell(output *out) {
  const off_t offset = out->status == API_OK ? ftello(out->file) : 0;
  check(out, offset >= 0);
  return (uint64_t)offset;
}

void *output_allocate(output *out, size_t count, size_t size) {
  void *memory = calloc(count > 0 ? count : 1, size);
  check(out, memory != NULL);
  return memory;
}

bool output_row(output *out, const tree_node *array, size_t row, double *values) {
  if (out->status == API_OK) {
    out->status = array->row(array, row, values, out->error);
  }
  return out->status == API_OK;
}
