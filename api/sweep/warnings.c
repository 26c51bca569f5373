/* Reasons to doubt a study as a whole. */
#include "sweep/member.h"

#include "job/spec.h"
#include "support/number.h"

static json_t *warn(json_t *warnings, const char *code, json_t *message) {
  return list_append(warnings, json_pack("{ss so}", "code", code, "message", message));
}

static json_t *warn_of_members(json_t *warnings, const sweep_study *study, member_span span) {
  size_t missing = 0, warned = 0;
  for (size_t k = span.first; k < span.end; k++) {
    const study_member *member = &study->members[k];
    missing += member->state == MEMBER_FAILED || member->state == MEMBER_CANCELLED;
    warned += member->warned;
  }
  const size_t count = span.end - span.first;
  if (missing > 0) {
    warnings = warn(warnings, "members-missing",
                    json_sprintf("%zu of %zu members failed or were cancelled. The combined result "
                                 "leaves them out, and they may be the ones that matter.",
                                 missing, count));
  }
  if (warned > 0) {
    warnings = warn(warnings, "members-warned",
                    json_sprintf("%zu of %zu members came with warnings.", warned, count));
  }
  return warnings;
}

/* Whether the wave grows from the inlet all the way to where it reaches n. */
static bool grows_at_inlet(const study_member *member, double n) {
  size_t k = 1;
  while (k + 1 < member->stations && member->n[k] > 0 && member->n[k] < n) {
    k++;
  }
  return member->n[k] > 0;
}

json_t *study_warnings(const sweep_study *study, member_span span, double n) {
  json_t *warnings = warn_of_members(job_doubts(study->notes), study, span);
  const size_t first = study_first_to_reach(study, span, n);
  if (first < span.end && study_at_edge(study->sweep, first)) {
    warnings = warn(warnings, "narrow-range",
                    json_sprintf("The wave that first reaches N = %g is at the end of a range. "
                                 "Widen it: another wave may get there sooner.",
                                 n));
  }
  if (first < span.end && grows_at_inlet(&study->members[first], n)) {
    warnings =
        warn(warnings, "late-start",
             json_sprintf("The wave that first reaches N = %g is already growing at x.start, "
                          "so its N-factor leaves out the growth upstream of there.",
                          n));
  }
  return warnings;
}
