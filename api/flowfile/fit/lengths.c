/* The unit that a file states for its lengths, against the job's. */
#include "flowfile/fit/fitting.h"

#include "support/number.h"

#include <math.h>

double flowfile_metres(const flowfile *dataset) {
  json_t *description = flowfile_describe(dataset);
  const fitting f = {.description = description};
  const double metres = number_in(fit_scale(&f, "length", "metres"));
  json_decref(description);
  return metres;
}

flowfile_status fit_lengths(fitting *f) {
  static const char code[] = "length-unit";
  const double wanted = f->job->length_unit;
  const double metres = number_in(fit_scale(f, "length", "metres"));
  const char *unit = json_string_value(fit_scale(f, "length", "unit"));
  const char *over = json_string_value(fit_scale(f, "length", "over"));
  if (wanted == 1 && isnan(metres) && (over || unit) && !fit_given(f, "length")) {
    fit_warn(f, code,
             "The file's lengths are %s \"%s\", but the job's are in metres. Unless that is 1 m, "
             "the answer may be far off: give its size as flow.length_unit.",
             over ? "over" : "in", over ? over : unit);
  }
  if (!unit || !(fabs(metres / wanted - 1) > 1e-3)) {
    return FLOWFILE_OK;
  }
  if (wanted != 1 || fit_given(f, "length")) {
    return fit_ask(
        f, code, "length",
        "The file is in %s, and its unit of length comes to %g m, but the job's is %g m. "
        "Read it with length=%g, or give flow.length_unit = %g.",
        unit, metres, wanted, wanted / metres * number_in(fit_scale(f, "length", "value")), metres);
  }
  fit_note(f, code, "The file's lengths were converted from %s to the job's metres.", unit);
  fit_withdraw(f, "length-unscaled");
  f->treatment.stretch = metres;
  return FLOWFILE_OK;
}
