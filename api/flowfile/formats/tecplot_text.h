/* The tokens of a Tecplot ASCII file, and the headers of its variables and zones. */
#ifndef OWNS_FLOWFILE_TECPLOT_TEXT_H
#define OWNS_FLOWFILE_TECPLOT_TEXT_H

#include "flowfile/reading.h"
#include "flowfile/text.h"

/* A place in the file. A copy reads on from there. */
typedef struct {
  flowfile_error *error;
  text_span text, rest;
  double repeats, repeated; /* what is left of a value such as 3*0.5 */
  bool new_line;            /* the latest token began one */
} tecplot_text;

/* The next word, number, "=", quoted string or bracketed list; empty at the end. */
text_span tecplot_token(tecplot_text *t);
text_span tecplot_peek(tecplot_text *t);
text_span tecplot_unquoted(text_span token);
size_t tecplot_line(const tecplot_text *t, text_span token);

/* Whether the token begins a record, or is the end. */
bool tecplot_ends_data(text_span token);
void tecplot_skip_to_record(tecplot_text *t);

flowfile_status tecplot_value(tecplot_text *t, double *value);

/* The values from here to the next record. */
double tecplot_count_values(tecplot_text t);

/* The next name in a VARIABLES record; null at its end. */
text_span tecplot_variable(tecplot_text *t);

enum { TECPLOT_PREVIOUS = -1 };

typedef struct {
  text_span title;
  double size[3]; /* I, J and K; 0 if not given */
  double nodes, elements, faces;
  size_t corners; /* of an element; 0 for polygons and polyhedra */
  bool block, by_point, polygons;
  bool centred[FLOWFILE_MAX_COLUMNS], passive[FLOWFILE_MAX_COLUMNS];
  /* The zone, from 1, that holds a variable or the connectivity; 0 for this one. */
  double shared[FLOWFILE_MAX_COLUMNS], shared_connectivity;
} tecplot_zone;

flowfile_status tecplot_zone_header(tecplot_text *t, tecplot_zone *zone);

#endif
