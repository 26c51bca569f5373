#include "flowfile/spelling.h"

#include <stdio.h>
#include <string.h>

typedef struct {
  const char *name, *spellings;
} known_unit;

#define COUNT(table) (sizeof(table) / sizeof *(table))

static const known_unit lengths[] = {
    {"m", "m meter meters metre metres"},
    {"cm", "cm centimeter centimeters centimetre centimetres"},
    {"mm", "mm millimeter millimeters millimetre millimetres"},
    {"um", "um \302\265m \316\274m micron microns micrometer micrometers micrometre micrometres"},
    {"km", "km kilometer kilometers kilometre kilometres"},
    {"in", "in inch inches"},
    {"ft", "ft foot feet"},
    {"px", "px pix pixel pixels"}};

static const char per_second[] = "/s /sec /second s s1 sec1 second1 ps pers persec persecond";

static const known_unit speeds[] = {{"m/s", "mm/ms"},
                                    {"ft/s", "fps"},
                                    {"km/h", "km/h kmh kmh1 kph km/hr"},
                                    {"px/frame", "px/frame pix/frame pixel/frame pixels/frame"}};

static const known_unit temperatures[] = {{"k", "k kelvin kelvins"},
                                          {"degc", "c celsius celcius centigrade"},
                                          {"degf", "f fahrenheit"},
                                          {"degr", "r rankine"}};

static const known_unit others[] = {{"", "1 none nondimensional dimensionless unitless"},
                                    {"pa", "pa pascal pascals n/m2 nm2"},
                                    {"hpa", "hpa mbar"},
                                    {"kpa", "kpa"},
                                    {"mpa", "mpa"},
                                    {"bar", "bar"},
                                    {"atm", "atm"},
                                    {"psi", "psi psia"},
                                    {"kg/m3", "kg/m3 kgm3"},
                                    {"m2/s", "m2/s m2s1"},
                                    {"m2/s2", "m2/s2 m2s2 j/kg jkg1"},
                                    {"m2/s3", "m2/s3 m2s3 w/kg wkg1"},
                                    {"pas", "pas kg/ms kg/m/s kgm1s1"}};

void flowfile_squeeze(char *to, size_t size, text_span from) {
  size_t used = 0;
  for (; from.begin < from.end && used + 1 < size; from.begin++) {
    if (!strchr(" _-:.,()[]", *from.begin)) {
      to[used++] = text_lower(*from.begin);
    }
  }
  to[used] = '\0';
}

/* Writes powers as bare digits, and the signs that stand for a whole unit as its letter. */
static void flatten(char *text) {
  static const char *const signs[][2] = {{"^", ""},
                                         {"*", ""},
                                         {"\302\267", ""},
                                         {"\342\201\273", ""},
                                         {"\342\210\222", ""},
                                         {"\302\271", "1"},
                                         {"\302\262", "2"},
                                         {"\302\263", "3"},
                                         {"\342\204\203", "c"},
                                         {"\342\204\211", "f"},
                                         {"\342\204\252", "k"}};
  char *to = text;
  for (const char *at = text; *at;) {
    size_t k = 0;
    while (k < COUNT(signs) && strncmp(at, signs[k][0], strlen(signs[k][0])) != 0) {
      k++;
    }
    const char *plain = k < COUNT(signs) ? signs[k][1] : at;
    at += k < COUNT(signs) ? strlen(signs[k][0]) : 1;
    if (*plain) {
      *to++ = *plain;
    }
  }
  *to = '\0';
}

/* Code pages and editors turn the degree sign into many others, so any sign will do. */
static text_span without_degree(text_span text) {
  while (text.begin < text.end && (*text.begin & 0x80 || *text.begin == '?')) {
    text.begin++;
  }
  for (text_span words = text_of("degrees degree deg grad circ o"); words.begin < words.end;) {
    const text_span word = text_take(&words, ' ');
    if (text_length(text) > text_length(word) &&
        memcmp(text.begin, word.begin, text_length(word)) == 0) {
      return (text_span){text.begin + text_length(word), text.end};
    }
  }
  return text;
}

static bool look_up(char unit[UNIT_SIZE], text_span text, const known_unit *table, size_t count,
                    const char *suffix) {
  for (size_t i = 0; i < count; i++) {
    if (text_among(text, table[i].spellings)) {
      snprintf(unit, UNIT_SIZE, "%s%s", table[i].name, suffix);
      return true;
    }
  }
  return false;
}

unit_kind flowfile_spell_unit(char unit[UNIT_SIZE], text_span text) {
  char squeezed[NAME_SIZE] = "";
  flowfile_squeeze(squeezed, sizeof squeezed, text);
  flatten(squeezed);
  const text_span plain = text_of(squeezed);
  if (look_up(unit, plain, lengths, COUNT(lengths), "")) {
    return UNIT_LENGTH;
  }
  if (look_up(unit, plain, speeds, COUNT(speeds), "")) {
    return UNIT_SPEED;
  }
  for (const char *at = plain.begin; at < plain.end; at++) {
    if (text_among((text_span){at, plain.end}, per_second) &&
        look_up(unit, (text_span){plain.begin, at}, lengths, COUNT(lengths), "/s")) {
      return UNIT_SPEED;
    }
  }
  if (look_up(unit, without_degree(plain), temperatures, COUNT(temperatures), "")) {
    return UNIT_TEMPERATURE;
  }
  if (look_up(unit, plain, others, COUNT(others), "")) {
    return unit[0] ? UNIT_OTHER : UNIT_UNKNOWN;
  }
  flowfile_copy_text(unit, UNIT_SIZE, squeezed, strlen(squeezed));
  return UNIT_UNKNOWN;
}
