/* One spelling for each unit, of the many that files have. */
#ifndef OWNS_FLOWFILE_SPELLING_H
#define OWNS_FLOWFILE_SPELLING_H

#include "flowfile/reading.h"
#include "flowfile/text.h"

typedef enum { UNIT_UNKNOWN, UNIT_LENGTH, UNIT_SPEED, UNIT_TEMPERATURE, UNIT_OTHER } unit_kind;

/* Copies as much as fits, in lower case and without blanks, brackets or other separators. */
void flowfile_squeeze(char *to, size_t size, text_span from);

/* Lengths become m, cm, mm, um, in, ft, km or px; speeds one of those and "/s", km/h or px/frame;
 * temperatures k, degc, degf or degr; and a pure number nothing. Any other unit is squeezed. */
unit_kind flowfile_spell_unit(char unit[UNIT_SIZE], text_span text);

#endif
