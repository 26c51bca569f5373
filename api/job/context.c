/* The files and the mean flow that jobs share. */
#include "job/spec.h"

#include "support/number.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_IDLE = 4 }; /* datasets kept open that no job uses */

struct job_dataset {
  job_dataset *next;
  json_t *key; /* [path, options] */
  flowfile *file;
  flowfile_error error; /* if there is no file: kept, so that a sweep does not parse it again */
  size_t users;
};

struct job_context {
  char *uploads, *base;
  job_dataset *datasets; /* newest first */

  json_t *flow_key;       /* [flow, gas] of the last job that succeeded */
  job_dataset *flow_data; /* its dataset, or NULL */
  owns_flow *flow;        /* made when the next such job comes */
};

job_context *job_context_create(const char *uploads, const char *base) {
  job_context *context = calloc(1, sizeof *context);
  if (context == NULL) {
    return NULL;
  }
  context->uploads = uploads != NULL ? strdup(uploads) : NULL;
  context->base = base != NULL ? strdup(base) : NULL;
  if ((uploads != NULL && context->uploads == NULL) || (base != NULL && context->base == NULL)) {
    job_context_destroy(context);
    return NULL;
  }
  return context;
}

static void forget_flow(job_context *context) {
  owns_flow_destroy(context->flow);
  json_decref(context->flow_key);
  if (context->flow_data != NULL) {
    context->flow_data->users--;
  }
  context->flow = NULL;
  context->flow_key = NULL;
  context->flow_data = NULL;
}

static void close_idle(job_context *context, size_t kept) {
  size_t idle = 0;
  for (job_dataset **link = &context->datasets; *link != NULL;) {
    job_dataset *dataset = *link;
    if (dataset->users == 0 && ++idle > kept) {
      *link = dataset->next;
      flowfile_destroy(dataset->file);
      json_decref(dataset->key);
      free(dataset);
    } else {
      link = &dataset->next;
    }
  }
}

void job_context_destroy(job_context *context) {
  if (context != NULL) {
    forget_flow(context);
    close_idle(context, 0);
    free(context->uploads);
    free(context->base);
    free(context);
  }
}

/* ---- Files ---- */

static bool find_upload(const job_context *context, const char *id, char path[PATH_MAX]) {
  static const char allowed[] = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_";
  return context->uploads != NULL && id[0] != '\0' && id[strspn(id, allowed)] == '\0' &&
         snprintf(path, PATH_MAX, "%s/%s.flow", context->uploads, id) < PATH_MAX &&
         access(path, F_OK) == 0;
}

bool job_upload_exists(const job_context *context, const char *id) {
  char path[PATH_MAX];
  return find_upload(context, id, path);
}

/* Writes the source's path and returns NULL, or else returns the fault and names its field. */
static const char *locate(const job_context *context, const job_source *source, char path[PATH_MAX],
                          const char **key) {
  *key = source->file != NULL ? "file" : "id";
  if (source->file != NULL && context->base == NULL) {
    return "is for `owns run` only; upload the file to /v1/flows and give its id";
  }
  if (source->file != NULL && source->id != NULL) {
    return "cannot be given with id; keep one of them";
  }
  if (source->file != NULL) {
    const bool absolute = source->file[0] == '/';
    const int length = snprintf(path, PATH_MAX, "%s%s%s", absolute ? "" : context->base,
                                absolute ? "" : "/", source->file);
    return length < PATH_MAX ? NULL : "is too long a path";
  }
  if (source->id == NULL) {
    return context->base != NULL ? "is required, or a path in file"
                                 : "is required: upload the file to /v1/flows and give its id";
  }
  if (source->options != NULL) {
    *key = "options";
    return "go with file; an upload takes its options when it is uploaded";
  }
  if (context->uploads == NULL) {
    return "names an upload, which lives in a daemon; give the file's path in file";
  }
  return find_upload(context, source->id, path) ? NULL : "is not the id of any upload";
}

/* Takes the reference to `key`. Returns NULL without memory. */
static job_dataset *find_dataset(job_context *context, json_t *key, bool is_upload) {
  for (job_dataset *dataset = context->datasets; dataset != NULL; dataset = dataset->next) {
    if (json_equal(dataset->key, key) && (dataset->file != NULL || !is_upload)) {
      json_decref(key);
      return dataset;
    }
  }
  close_idle(context, MOST_IDLE - 1);
  job_dataset *dataset = key != NULL ? calloc(1, sizeof *dataset) : NULL;
  if (dataset == NULL) {
    json_decref(key);
    return NULL;
  }
  const char *path = json_string_value(json_array_get(key, 0));
  const flowfile_status status =
      is_upload ? flowfile_load(path, &dataset->file, &dataset->error)
                : flowfile_read(path, json_array_get(key, 1), &dataset->file, &dataset->error);
  dataset->file = status == FLOWFILE_OK ? dataset->file : NULL;
  dataset->key = key;
  dataset->next = context->datasets;
  return context->datasets = dataset;
}

/* A file for an inlet or a forcing is read as a disturbance, even if it also has a mean flow. */
static json_t *key_of(const char *path, const job_source *source, bool is_mean) {
  json_t *options = json_pack("{ss*}", "kind", is_mean || source->id ? NULL : "disturbance");
  if (source->options != NULL) {
    options = object_merge(options, json_deep_copy(source->options));
  }
  return json_pack("[oo]", json_string_nocheck(path), options);
}

static void note_upload(job_spec *job, const char *id) {
  for (size_t k = 0; k < json_array_size(job->uploads); k++) {
    if (strcmp(json_string_value(json_array_get(job->uploads, k)), id) == 0) {
      return;
    }
  }
  job->no_memory |= json_array_append_new(job->uploads, json_string(id)) != 0;
}

const flowfile *job_open(job_spec *job, const job_source *source, const char *pointer,
                         json_t *faults) {
  char path[PATH_MAX], where[128];
  const char *key;
  const char *fault = locate(job->context, source, path, &key);
  snprintf(where, sizeof where, "%s/%s", pointer, key);
  if (fault != NULL) {
    api_fault(faults, where, "%s", fault);
    return NULL;
  }
  json_t *wanted = key_of(path, source, source == &job->values.flow_source);
  job_dataset *dataset = find_dataset(job->context, wanted, source->id != NULL);
  if (dataset == NULL) {
    job->no_memory = true;
    return NULL;
  }
  if (dataset->file == NULL) {
    if (dataset->error.option[0] != '\0') {
      snprintf(where, sizeof where, "%s/options", pointer);
      pointer_append(where, sizeof where, dataset->error.option);
    }
    api_fault(faults, where, "%s", dataset->error.message);
    return NULL;
  }
  if (source->id != NULL) {
    note_upload(job, source->id);
  }
  dataset->users++;
  job->datasets[job->dataset_count++] = dataset;
  return dataset->file;
}

void job_close_files(job_spec *job) {
  while (job->dataset_count > 0) {
    job->datasets[--job->dataset_count]->users--;
  }
}

/* ---- The mean flow ---- */

static bool has_flow_of(const job_context *context, const job_spec *job) {
  return json_equal(json_array_get(context->flow_key, 0), json_object_get(job->document, "flow")) &&
         json_equal(json_array_get(context->flow_key, 1), json_object_get(job->document, "gas"));
}

const owns_flow *job_shared_flow(const job_spec *job) {
  job_context *context = job->context;
  if (!has_flow_of(context, job)) {
    forget_flow(context);
  } else if (context->flow == NULL) {
    /* Should this fail, the solve makes its own flow and reports the cause. */
    owns_flow_create(&job->values.problem.flow, &job->values.problem.gas, &context->flow, NULL);
  }
  return context->flow;
}

void job_flow_succeeded(const job_spec *job) {
  job_context *context = job->context;
  if (has_flow_of(context, job)) {
    return;
  }
  forget_flow(context);
  context->flow_key = json_pack("[oo]", json_deep_copy(json_object_get(job->document, "flow")),
                                json_deep_copy(json_object_get(job->document, "gas")));
  context->flow_data = job->mean;
  if (job->mean != NULL) {
    job->mean->users++;
  }
}
