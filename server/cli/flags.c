#include "cli/flags.h"

#include "support/settings.h"

#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_FLAGS = 40, FIRST_FLAG = 256 };

int complain(int status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  fputs("owns: ", stderr);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  va_end(arguments);
  return status;
}

flag flag_data_directory(const char **value) {
  return (flag){"data", "DIR", FLAG_TEXT, value, "owns-data", .help = "the data directory"};
}

/* What a number followed by this suffix is multiplied by; NAN for a wrong suffix. */
static double unit_of(flag_type type, const char *suffix) {
  if (!*suffix) {
    return 1;
  }
  const char *sizes = "KMGT";
  const char *size = strchr(sizes, toupper((unsigned char)*suffix));
  if (type == FLAG_SIZE && size &&
      (!suffix[1] || !strcasecmp(suffix + 1, "B") || !strcasecmp(suffix + 1, "iB"))) {
    return pow(1024, (double)(size - sizes + 1));
  }
  const char *spans = "smhd";
  const char *span = strchr(spans, *suffix);
  const double seconds[] = {1, 60, 3600, 86400};
  return type == FLAG_DURATION && span && !suffix[1] ? seconds[span - spans] : NAN;
}

static bool set_number(const flag *which, const char *text) {
  static const char *const kinds[] = {[FLAG_COUNT] = "a whole number",
                                      [FLAG_SIZE] = "a size such as 500M or 4G, in bytes",
                                      [FLAG_DURATION] = "a time such as 90s or 30d, in seconds"};
  char *suffix = NULL;
  double number = strtod(text, &suffix);
  number *= suffix == text ? NAN : unit_of(which->type, suffix);
  if (!(number >= which->least && number <= which->most) ||
      (which->type == FLAG_COUNT && number != floor(number))) {
    return complain(false, "--%s takes %s from %.10g to %.10g, not \"%s\"", which->name,
                    kinds[which->type], which->least, which->most, text);
  }
  if (which->type == FLAG_DURATION) {
    *(double *)which->value = number;
  } else {
    *(int64_t *)which->value = (int64_t)number;
  }
  return true;
}

static bool set_value(const flag *which, const char *text) {
  if (which->type == FLAG_TEXT) {
    *(const char **)which->value = text;
    return true;
  }
  if (which->type != FLAG_LIST) {
    return set_number(which, text);
  }
  string_list *list = which->value;
  if (list->count == SETTINGS_MAX_REPEATS) {
    return complain(false, "--%s may be given at most %d times", which->name, SETTINGS_MAX_REPEATS);
  }
  list->items[list->count++] = text;
  return true;
}

static void print_help(const command_syntax *syntax) {
  printf("Usage: owns %s\n\n%s\n\n", syntax->usage, syntax->summary);
  for (const flag *which = syntax->flags; which->name; which++) {
    const int width = printf("  --%s %s", which->name, which->metavariable);
    printf("%*s%s", width < 30 ? 32 - width : 2, "", which->help);
    if (which->fallback) {
      printf(" (%s)", which->fallback);
    }
    putchar('\n');
  }
}

int flags_parse(const command_syntax *syntax, int argc, char **argv) {
  struct option options[MAX_FLAGS + 2] = {{"help", no_argument, NULL, 'h'}};
  for (int k = 0; k < MAX_FLAGS && syntax->flags[k].name; k++) {
    const flag *which = &syntax->flags[k];
    options[k + 1] = (struct option){which->name, required_argument, NULL, FIRST_FLAG + k};
    if (which->fallback) {
      set_value(which, which->fallback);
    }
  }
  for (int code = 0; (code = getopt_long(argc, argv, ":h", options, NULL)) != -1;) {
    if (code == 'h') {
      print_help(syntax);
      return EXIT_SUCCESS;
    }
    if (code < FIRST_FLAG) {
      return complain(EXIT_USAGE, "%s %s; --help lists the flags", argv[optind - 1],
                      code == ':' ? "needs a value" : "is not understood");
    }
    if (!set_value(&syntax->flags[code - FIRST_FLAG], optarg)) {
      return EXIT_USAGE;
    }
  }
  const int operands = argc - optind;
  if (syntax->first_operand ? operands < 1 : operands != (syntax->operand ? 1 : 0)) {
    return complain(EXIT_USAGE, "usage: owns %s", syntax->usage);
  }
  if (syntax->operand) {
    *syntax->operand = argv[optind];
  }
  if (syntax->first_operand) {
    *syntax->first_operand = optind;
  }
  return FLAGS_PARSED;
}
