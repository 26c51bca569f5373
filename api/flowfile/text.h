/* Lines, cells and numbers, in text that need not end in a NUL. */
#ifndef OWNS_FLOWFILE_TEXT_H
#define OWNS_FLOWFILE_TEXT_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  const char *begin, *end;
} text_span;

static inline size_t text_length(text_span text) { return (size_t)(text.end - text.begin); }
static inline bool text_is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static inline bool text_is_digit(char c) { return c >= '0' && c <= '9'; }
static inline char text_lower(char c) { return (char)(c >= 'A' && c <= 'Z' ? c + 'a' - 'A' : c); }
static inline bool text_is_letter(char c) { return text_lower(c) >= 'a' && text_lower(c) <= 'z'; }

/* The two arguments of "%.*s", for a message. */
#define TEXT_SHOWN(text) (int)(text_length(text) < 60 ? text_length(text) : 60), (text).begin

/* NULL gives empty text. */
text_span text_of(const char *string);

/* Without the blanks, no-break spaces and byte-order marks at its ends. */
text_span text_trim(text_span text);

/* These ignore case. `words` are separated by spaces. */
bool text_starts(text_span text, const char *prefix);
bool text_is(text_span text, const char *word);
bool text_among(text_span text, const char *words);

/* Takes from `rest` all that comes before the next separator, and the separator. */
text_span text_take(text_span *rest, char separator);

/* Takes the next run of anything but blanks; empty at the end. */
text_span text_take_word(text_span *rest);

/* Takes a line that ends in LF, CRLF or CR. */
text_span text_take_line(text_span *rest);

/* The line, counted from 1, that holds `at`. */
size_t text_line_number(text_span text, const char *at);

/* Splits a line at a delimiter, or with ' ' at runs of blanks, minding and removing quotes. Stores
 * at most `most` trimmed cells, and returns how many there are. */
size_t text_split(text_span line, char delimiter, text_span *cells, size_t most);

typedef enum {
  CELL_TEXT,
  CELL_MISSING, /* nothing, NaN, Inf, N/A, Fortran's stars and the like; the value is NAN */
  CELL_NUMBER,
  CELL_COMMA_NUMBER /* with a decimal comma */
} text_cell;

/* Reads C's, Fortran's and spreadsheets' numbers. */
text_cell text_number(text_span cell, double *value);

/* Thousands may also be grouped, where that is beyond doubt, as in 1,040.5 or 1 040. */
text_cell text_table_number(text_span cell, double *value);

/* Where the second begins of two numbers that touch, as in 1.0E+00-2.0E-01; or else the end. */
const char *text_touching_number(text_span cell);

#endif
