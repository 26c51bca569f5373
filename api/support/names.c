#include "support/names.h"

#include <ctype.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 40 };

int names_find(const char *const *names, const char *name) {
  for (int k = 0; name != NULL && names[k] != NULL; k++) {
    if (strcmp(names[k], name) == 0) {
      return k;
    }
  }
  return -1;
}

static int fold(const char *name, char folded[LONGEST + 1]) {
  int length = 0;
  for (; length < LONGEST && name[length] != '\0'; length++) {
    const unsigned char letter = (unsigned char)name[length];
    folded[length] = (char)(letter == '-' || letter == ' ' ? '_' : tolower(letter));
  }
  folded[length] = '\0';
  return length;
}

static int least(int a, int b) { return a < b ? a : b; }

/* Edit distance, with a swap of neighbours as one slip. So is a shortening, such as Re or plate,
 * and a lengthening, such as mach_number. */
int names_distance(const char *typed, const char *known) {
  char a[LONGEST + 1], b[LONGEST + 1];
  const int rows = fold(typed, a), columns = fold(known, b);
  int slips[LONGEST + 1][LONGEST + 1];
  for (int i = 0; i <= rows; i++) {
    for (int j = 0; j <= columns; j++) {
      if (i == 0 || j == 0) {
        slips[i][j] = i + j;
        continue;
      }
      slips[i][j] = least(least(slips[i - 1][j], slips[i][j - 1]) + 1,
                          slips[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        slips[i][j] = least(slips[i][j], slips[i - 2][j - 2] + 1);
      }
    }
  }
  const bool shortened = rows > 0 && (strstr(b, a) == b || (rows > 3 && strstr(b, a) != NULL));
  const bool lengthened = columns > 3 && strstr(a, b) != NULL;
  return shortened || lengthened ? least(slips[rows][columns], 1) : slips[rows][columns];
}

const char *names_nearest(const char *const *names, const char *typed) {
  const char *nearest = NULL;
  int best = INT_MAX;
  for (int k = 0; names[k] != NULL; k++) {
    const int distance = names_distance(typed, names[k]);
    if (distance < best) {
      best = distance;
      nearest = names[k];
    }
  }
  return nearest;
}

void names_join(const char *const *names, char *text, size_t size) {
  text[0] = '\0';
  for (int k = 0; names[k] != NULL; k++) {
    const size_t used = strlen(text);
    const char *separator = k == 0 ? "" : names[k + 1] == NULL ? " or " : ", ";
    snprintf(text + used, size - used, "%s%s", separator, names[k]);
  }
}
