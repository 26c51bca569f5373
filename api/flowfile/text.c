#include "flowfile/text.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

text_span text_of(const char *string) {
  const char *begin = string ? string : "";
  return (text_span){begin, begin + strlen(begin)};
}

static text_span trim_wide_spaces(text_span text) {
  static const char *const spaces[] = {"\xC2\xA0", "\xEF\xBB\xBF", "\xE2\x80\x8B", "\xE2\x80\xAF"};
  for (size_t i = 0; i < sizeof spaces / sizeof *spaces; i++) {
    const size_t length = strlen(spaces[i]);
    if (text_length(text) >= length && memcmp(text.begin, spaces[i], length) == 0) {
      text.begin += length;
    }
    if (text_length(text) >= length && memcmp(text.end - length, spaces[i], length) == 0) {
      text.end -= length;
    }
  }
  return text;
}

text_span text_trim(text_span text) {
  for (;;) {
    while (text.begin < text.end && text_is_blank(*text.begin)) {
      text.begin++;
    }
    while (text.begin < text.end && text_is_blank(text.end[-1])) {
      text.end--;
    }
    const size_t length = text_length(text);
    if (length == 0 || !((text.begin[0] | text.end[-1]) & 0x80)) {
      return text;
    }
    text = trim_wide_spaces(text);
    if (text_length(text) == length) {
      return text;
    }
  }
}

static bool same_letters(const char *a, const char *b, size_t length) {
  size_t i = 0;
  while (i < length && text_lower(a[i]) == text_lower(b[i])) {
    i++;
  }
  return i == length;
}

bool text_starts(text_span text, const char *prefix) {
  const size_t length = strlen(prefix);
  return text_length(text) >= length && same_letters(text.begin, prefix, length);
}

bool text_is(text_span text, const char *word) {
  return text_length(text) == strlen(word) && text_starts(text, word);
}

bool text_among(text_span text, const char *words) {
  for (text_span rest = text_of(words); rest.begin < rest.end;) {
    const text_span word = text_take(&rest, ' ');
    if (text_length(word) == text_length(text) &&
        same_letters(word.begin, text.begin, text_length(text))) {
      return true;
    }
  }
  return false;
}

text_span text_take(text_span *rest, char separator) {
  const char *found = memchr(rest->begin, separator, text_length(*rest));
  const text_span taken = {rest->begin, found ? found : rest->end};
  rest->begin = found ? found + 1 : rest->end;
  return taken;
}

text_span text_take_word(text_span *rest) {
  while (rest->begin < rest->end && text_is_blank(*rest->begin)) {
    rest->begin++;
  }
  text_span word = {rest->begin, rest->begin};
  while (word.end < rest->end && !text_is_blank(*word.end)) {
    word.end++;
  }
  rest->begin = word.end;
  return word;
}

text_span text_take_line(text_span *rest) {
  text_span line = {rest->begin, rest->begin};
  while (line.end < rest->end && *line.end != '\n' && *line.end != '\r') {
    line.end++;
  }
  rest->begin = line.end;
  rest->begin += rest->begin < rest->end && *rest->begin == '\r';
  rest->begin += rest->begin < rest->end && *rest->begin == '\n';
  return line;
}

size_t text_line_number(text_span text, const char *at) {
  size_t number = 1;
  while (text_take_line(&text).end < at) {
    number++;
  }
  return number;
}

static bool ends_cell(char c, char delimiter) {
  return delimiter == ' ' ? text_is_blank(c) : c == delimiter;
}

/* Just past the quote that closes the one at `open`, or NULL. */
static const char *past_quotes(const char *open, const char *end) {
  for (const char *at = open + 1; at < end; at++) {
    if (*at == *open && (at + 1 == end || at[1] != *open)) {
      return at + 1;
    }
    at += *at == *open;
  }
  return NULL;
}

size_t text_split(text_span line, char delimiter, text_span *cells, size_t most) {
  size_t count = 0;
  bool quotes_close = true;
  for (const char *at = line.begin;; at++) {
    while (at < line.end && text_is_blank(*at) && (delimiter == ' ' || *at != delimiter)) {
      at++;
    }
    if (at == line.end && delimiter == ' ') {
      return count;
    }
    const char *begin = at;
    const char *closed = NULL;
    if (quotes_close && at < line.end && (*at == '"' || *at == '\'')) {
      closed = past_quotes(at, line.end);
      quotes_close = closed != NULL;
      at = closed ? closed : at;
    }
    while (at < line.end && !ends_cell(*at, delimiter)) {
      at++;
    }
    text_span cell = text_trim((text_span){begin, at});
    if (closed && cell.end == closed) {
      cell = text_trim((text_span){begin + 1, closed - 1});
    }
    if (count < most) {
      cells[count] = cell;
    }
    count++;
    if (at == line.end) {
      return count;
    }
  }
}

/* Takes a sign, the typographer's minus included, and says whether it is negative. */
static bool take_sign(text_span *text) {
  if (text_length(*text) >= 3 && memcmp(text->begin, "\xE2\x88\x92", 3) == 0) {
    text->begin += 3;
    return true;
  }
  const bool present = text->begin < text->end && (*text->begin == '-' || *text->begin == '+');
  return present && *text->begin++ == '-';
}

static text_cell classify_word(text_span word) {
  const bool missing =
      word.begin == word.end || *word.begin == '*' ||
      text_among(word, "nan nan(ind) na n/a #n/a n.a. null none inf infinity - -- ? 1.#qnan 1.#ind "
                       "1.#inf #div/0! #value! #num! \xE2\x80\x93 \xE2\x80\x94");
  return missing ? CELL_MISSING : CELL_TEXT;
}

/* Fortran writes D or Q for E, and leaves the letter out before three digits. */
static bool take_exponent(text_span *text, bool has_point, long *exponent) {
  const char letter = text_lower(*text->begin);
  if (letter == 'e' || letter == 'd' || letter == 'q') {
    text->begin++;
  } else if (!has_point || text_length(*text) != 4 || (letter != '+' && letter != '-')) {
    return false;
  }
  const bool negative = take_sign(text);
  const char *digits = text->begin;
  long value = 0;
  for (; text->begin < text->end && text_is_digit(*text->begin); text->begin++) {
    value = value < 100000 ? 10 * value + (*text->begin - '0') : value;
  }
  *exponent += negative ? -value : value;
  return text->begin > digits && text->begin == text->end;
}

/* digits 10^exponent, rounded correctly. */
static double compose(uint64_t digits, long exponent) {
  static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  if (digits >> 53 == 0 && labs(exponent) <= 22) { /* both factors are exact */
    return exponent < 0 ? (double)digits / powers[-exponent] : (double)digits * powers[exponent];
  }
  char plain[48];
  char *at = plain + sizeof plain;
  *--at = '\0';
  for (long rest = labs(exponent), first = 1; rest > 0 || first; rest /= 10, first = 0) {
    *--at = (char)('0' + rest % 10);
  }
  *--at = exponent < 0 ? '-' : '+';
  *--at = 'e';
  do {
    *--at = (char)('0' + digits % 10);
    digits /= 10;
  } while (digits > 0);
  return strtod(at, NULL);
}

text_cell text_number(text_span cell, double *value) {
  *value = NAN;
  const bool negative = take_sign(&cell);
  text_span rest = cell;
  uint64_t digits = 0;
  long exponent = 0;
  char point = '\0';
  bool any = false;
  for (; rest.begin < rest.end; rest.begin++) {
    const char c = *rest.begin;
    if (text_is_digit(c)) {
      const bool fits = digits < UINT64_C(1000000000000000000);
      digits = fits ? 10 * digits + (uint64_t)(c - '0') : digits;
      exponent += !fits - (point != '\0');
      any = true;
    } else if ((c == '.' || c == ',') && !point) {
      point = c;
    } else {
      break;
    }
  }
  if (!any || (rest.begin < rest.end && !take_exponent(&rest, point != '\0', &exponent))) {
    return classify_word(cell);
  }
  const double size = compose(digits, exponent);
  if (isinf(size)) {
    return CELL_MISSING;
  }
  *value = negative ? -size : size;
  return point == ',' ? CELL_COMMA_NUMBER : CELL_NUMBER;
}

static const char *past_digits(const char *at, const char *end) {
  while (at < end && text_is_digit(*at)) {
    at++;
  }
  return at;
}

/* The length of a mark that may group thousands, or 0. */
static size_t group_mark(text_span text) {
  static const char *const marks[] = {
      ",", ".", "'", " ", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89", "\xE2\x80\x99"};
  for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
    if (text_starts(text, marks[i])) {
      return strlen(marks[i]);
    }
  }
  return 0;
}

static text_cell read_grouped(text_span cell, double *value) {
  char plain[48];
  plain[0] = take_sign(&cell) ? '-' : '+';
  const char *mark = past_digits(cell.begin, cell.end);
  const size_t width = group_mark((text_span){mark, cell.end});
  size_t used = 1 + (size_t)(mark - cell.begin);
  if (width == 0 || used == 1 || used > 4 || *cell.begin == '0' ||
      text_length(cell) >= sizeof plain) {
    return CELL_TEXT;
  }
  memcpy(plain + 1, cell.begin, used - 1);
  const char *at = mark;
  for (; (size_t)(cell.end - at) > width && memcmp(at, mark, width) == 0; at += width + 3) {
    if (past_digits(at + width, cell.end) - (at + width) != 3) {
      return CELL_TEXT;
    }
    memcpy(plain + used, at + width, 3);
    used += 3;
  }
  if (at < cell.end && (at == mark || (*at != '.' && *at != ','))) {
    return CELL_TEXT;
  }
  memcpy(plain + used, at, (size_t)(cell.end - at));
  return text_number((text_span){plain, plain + used + (cell.end - at)}, value);
}

text_cell text_table_number(text_span cell, double *value) {
  const text_cell kind = text_number(cell, value);
  return kind == CELL_TEXT ? read_grouped(cell, value) : kind;
}

const char *text_touching_number(text_span cell) {
  take_sign(&cell);
  const char *at = past_digits(cell.begin, cell.end);
  const bool has_point = at < cell.end && *at == '.';
  at = has_point ? past_digits(at + 1, cell.end) : at;
  if (at == cell.begin + has_point || at == cell.end) {
    return cell.end;
  }
  const char letter = text_lower(*at);
  const bool lettered = letter == 'e' || letter == 'd' || letter == 'q';
  text_span next = {at + lettered, cell.end};
  take_sign(&next);
  const char *digits_end = past_digits(next.begin, cell.end);
  const bool point_follows = digits_end < cell.end && *digits_end == '.';
  if (next.begin == at || digits_end == cell.end) {
    return cell.end;
  }
  if (!point_follows) { /* that was the exponent */
    return *digits_end == '-' || *digits_end == '+' ? digits_end : cell.end;
  }
  if (!lettered) {
    return at;
  }
  /* No sign parts them, but in this form a mantissa has one digit before its point, or none. */
  return digits_end - next.begin < 2 ? cell.end : digits_end - (digits_end - next.begin > 2);
}
