/* The headline figures of the sections that have run, in one table. */
#include "bench.h"

#include <stdarg.h>
#include <stdio.h>

enum { MOST_ROWS = 32, ROW_SIZE = 160 };

static char rows[MOST_ROWS][ROW_SIZE];
static int row_count;

void bench_summarise(const char *format, ...) {
  if (row_count < MOST_ROWS) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(rows[row_count++], ROW_SIZE, format, arguments);
    va_end(arguments);
  }
}

void bench_print_summary(void) {
  if (row_count > 0) {
    puts("## Summary\n\n| what | measured |\n| --- | --- |");
  }
  for (int k = 0; k < row_count; k++) {
    printf("| %s |\n", rows[k]);
  }
}

int bench_decimals(double ratio) { return ratio < 10 ? 2 : ratio < 30 ? 1 : 0; }
