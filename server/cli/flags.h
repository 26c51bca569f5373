/* Command-line flags, declared once in a table that also gives their defaults and the help. */
#ifndef OWNS_CLI_FLAGS_H
#define OWNS_CLI_FLAGS_H

#include <stddef.h>

enum { EXIT_USAGE = 2, FLAGS_PARSED = -1 };

typedef enum {
  FLAG_TEXT,    /* const char * */
  FLAG_LIST,    /* string_list; the flag may be repeated */
  FLAG_COUNT,   /* int64_t */
  FLAG_SIZE,    /* int64_t bytes, from 512, 64K, 8M, 1.5G or 2T */
  FLAG_DURATION /* double seconds, from 0.5, 90s, 10m, 12h or 30d */
} flag_type;

typedef struct {
  const char *name; /* without its dashes; NULL ends a table */
  const char *metavariable;
  flag_type type;
  void *value;
  const char *fallback; /* the default, as a user would give it; NULL leaves the value alone */
  const char *help;
  double least, most; /* of a number */
} flag;

typedef struct {
  const char *usage; /* after "owns " */
  const char *summary;
  const flag *flags;
  const char **operand; /* receives the one argument that is not a flag; NULL if none is taken */
  int *first_operand;   /* or else: receives the index in argv of the first of one or more */
} command_syntax;

/* The flag that every command on a data directory has. */
flag flag_data_directory(const char **value);

/* Returns FLAGS_PARSED, or else the exit status after printing the help or the mistake. */
int flags_parse(const command_syntax *syntax, int argc, char **argv);

/* Prints "owns: MESSAGE" and returns `status`. */
__attribute__((format(printf, 2, 3))) int complain(int status, const char *format, ...);

#endif
