/* What passes over a runner's socket. Both ends are one program, so structs go as they are. */
#ifndef OWNS_RUNNER_MESSAGES_H
#define OWNS_RUNNER_MESSAGES_H

#include "runner/runner.h"
#include "support/files.h"

/* The process has its end as standard input. */
enum { RUNNER_SOCKET = 0, RUNNER_PIECE = 1 << 16 };

/* To the process, followed by the job's document. A path that is not given is "". */
typedef struct {
  pid_t sender;
  int cores;
  size_t document_size, memory_limit;
  double time_limit;
  char uploads[PATH_SIZE], base[PATH_SIZE], fields_path[PATH_SIZE];
} runner_order;

/* From it, followed by `size` bytes of text, at most RUNNER_PIECE. */
typedef struct {
  enum {
    REPORT_PROGRESS, /* the text is the stage */
    REPORT_SOLVED,   /* none: only the result remains to be written */
    REPORT_RESULT,   /* its next piece */
    REPORT_END       /* the cost, or else the error's message */
  } kind;
  api_status status;
  size_t size;
  double fraction;
  int64_t field_bytes;
  int64_t has_fields;
  char method[JOB_METHOD_SIZE];
} runner_report;

/* Both return false once the other end has gone. */
bool runner_send(int socket, const void *bytes, size_t size);
bool runner_receive(int socket, void *bytes, size_t size);

#endif
