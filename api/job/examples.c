#include "job/examples.h"

#include "support/number.h"

/* The build writes this: an object of every examples/ID.json, by ID. */
extern const char job_examples_text[];

json_t *job_examples(void) {
  json_t *requests = json_loads(job_examples_text, 0, NULL), *request;
  json_t *list = requests != NULL ? json_array() : NULL;
  const char *id;
  json_object_foreach(requests, id, request) {
    list =
        list_append(list, json_pack("{ss ss sO sO sO}", "id", id, "kind",
                                    json_object_get(request, "vary") ? "sweep" : "job", "name",
                                    json_object_get(request, "name"), "description",
                                    json_object_get(request, "description"), "request", request));
  }
  json_decref(requests);
  return list;
}
