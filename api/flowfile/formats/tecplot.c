/* Tecplot ASCII: ordered and finite-element zones, packed by point or by block. */
#include "flowfile/formats/formats.h"
#include "flowfile/formats/mesh.h"
#include "flowfile/formats/tecplot_text.h"
#include "flowfile/formats/zones.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = FLOWFILE_MAX_COLUMNS, MAX_PREAMBLE = 2000 };

/* Zones may share what others hold, so a short file can ask for much reading. */
static const double most_reread = 4.0 * FLOWFILE_MAX_BYTES;

/* A zone, measured. */
typedef struct {
  tecplot_zone header;
  tecplot_text data;
  size_t variables, stored; /* the second leaves out those that are shared or passive */
  double points, cells;
} zone;

typedef struct {
  const char *header;
  size_t variables;
} zone_place;

typedef struct {
  flowfile_reading *reading;
  tecplot_text at;
  size_t variables;
  size_t names;  /* in all VARIABLES records */
  double points; /* in all zones that are wanted */
  double reread; /* bytes, for the sake of sharing */
  flowfile_label labels[MOST];
  flowfile_mesh mesh;
  zone current, source;
  zone_place places[MAX_ZONES];
} tecplot;

static flowfile_status read_variables(tecplot *t) {
  if (text_is(tecplot_peek(&t->at), "=")) {
    tecplot_token(&t->at);
  }
  t->variables = 0;
  for (text_span name = tecplot_variable(&t->at); name.begin; name = tecplot_variable(&t->at)) {
    if (t->variables == MOST || ++t->names > MAX_NAMES) {
      return FLOWFILE_FAIL(t->reading->error, FLOWFILE_TOO_LARGE,
                           "the file has more than %d variables, or %d in all its lists", MOST,
                           MAX_NAMES);
    }
    flowfile_recognise(name.begin, text_length(name), &t->labels[t->variables++]);
  }
  return flowfile_assign_roles(t->reading, t->labels, t->variables);
}

static bool is_stored(const zone *z, size_t k) {
  return z->header.shared[k] == 0 && !z->header.passive[k];
}

static double length_of(const zone *z, size_t k) {
  return z->header.block && z->header.centred[k] ? z->cells : z->points;
}

static flowfile_status open_zone(const tecplot *t, size_t index, zone *z) {
  z->data = t->at;
  z->data.rest.begin = t->places[index].header;
  z->variables = t->places[index].variables;
  FLOWFILE_TRY(tecplot_zone_header(&z->data, &z->header));
  z->stored = 0;
  for (size_t k = 0; k < z->variables; k++) {
    z->stored += is_stored(z, k);
  }
  const double *size = z->header.size;
  z->points = z->header.nodes;
  z->cells = z->header.elements;
  if (z->points == 0 && size[0] + size[1] + size[2] > 0) {
    z->points = fmax(size[0], 1) * fmax(size[1], 1) * fmax(size[2], 1);
    z->cells = fmax(size[0] - 1, 1) * fmax(size[1] - 1, 1) * fmax(size[2] - 1, 1);
  } else if (z->points == 0) {
    z->points = ceil(tecplot_count_values(z->data) / fmax((double)z->stored, 1));
  }
  return FLOWFILE_OK;
}

static flowfile_status skip_values(tecplot_text *at, double count) {
  while (count > 0) {
    double value = 0;
    FLOWFILE_TRY(tecplot_value(at, &value));
    const double more = fmin(at->repeats, count - 1);
    at->repeats -= more;
    count -= 1 + more;
  }
  return FLOWFILE_OK;
}

/* Skips the zone's stored variables before number `end`. */
static flowfile_status skip_variables(const zone *z, size_t end, tecplot_text *at) {
  *at = z->data;
  for (size_t k = 0; k < end; k++) {
    const double length = z->header.block || end == z->variables ? length_of(z, k) : 1;
    FLOWFILE_TRY(skip_values(at, is_stored(z, k) ? length : 0));
  }
  return FLOWFILE_OK;
}

static double source_of(const zone *z, size_t k) {
  return k < MOST ? z->header.shared[k] : z->header.shared_connectivity;
}

/* Opens, as the source, the zone that really holds a variable of the current one, or with
 * k = MOST its connectivity. */
static flowfile_status find_source(tecplot *t, size_t k) {
  zone *z = &t->source;
  *z = t->current;
  for (size_t index = t->reading->zone_count - 1;;) {
    const double from = source_of(z, k);
    if (from == 0) {
      return FLOWFILE_OK;
    }
    if (from > (double)index || index == 0) {
      return FLOWFILE_REFUSE(t->reading->error,
                             "zone %zu shares data with a zone that does not come before it",
                             index + 1);
    }
    index = from == TECPLOT_PREVIOUS ? index - 1 : (size_t)from - 1;
    FLOWFILE_TRY(open_zone(t, index, z));
    const bool sized = z->header.nodes + z->header.size[0] > 0;
    const char *end =
        sized && source_of(z, k) != 0 ? z->data.rest.begin : t->places[index + 1].header;
    t->reread += (double)(end - t->places[index].header) + MOST;
    if (t->reread > most_reread) {
      return FLOWFILE_FAIL(t->reading->error, FLOWFILE_TOO_LARGE,
                           "what the zones share comes to more than the limit of %.0f MiB; choose "
                           "fewer with zone, or write the file with no sharing",
                           most_reread / (1 << 20));
    }
    if (z->points != t->current.points || z->variables != t->current.variables) {
      return FLOWFILE_REFUSE(t->reading->error, "zone %zu shares data with one of another size",
                             t->reading->zone_count);
    }
  }
}

/* Reads a variable that is shared, or one of a zone that has cell data. */
static flowfile_status load(void *file, size_t k, double *values) {
  tecplot *t = file;
  FLOWFILE_TRY(find_source(t, k));
  const zone *z = &t->source;
  const size_t count = t->mesh.on_cells[k] ? t->mesh.cells : t->mesh.points;
  if (length_of(z, k) != (double)count) {
    return FLOWFILE_REFUSE(t->reading->error, "zone %zu shares \"%s\" with one of another size",
                           t->reading->zone_count, t->labels[k].name);
  }
  tecplot_text at;
  FLOWFILE_TRY(skip_variables(z, k, &at));
  for (size_t i = 0; i < count; i++) {
    values[i] = NAN;
    if (!z->header.passive[k]) {
      FLOWFILE_TRY(skip_values(&at, i == 0 || z->header.block ? 0 : (double)z->stored - 1));
      FLOWFILE_TRY(tecplot_value(&at, &values[i]));
    }
  }
  return FLOWFILE_OK;
}

/* Each face has two nodes; then come the elements on the faces' left, and those on their right. */
static flowfile_status connect_polygons(tecplot_text start, double faces, flowfile_mesh *mesh) {
  if (faces > 4 * (double)(mesh->points + mesh->cells)) { /* in a plane, about their sum */
    return FLOWFILE_REFUSE(start.error, "a zone has more faces than its polygons can");
  }
  tecplot_text elements = start;
  FLOWFILE_TRY(skip_values(&elements, 2 * faces));
  for (int side = 0; side < 2; side++) {
    tecplot_text nodes = start;
    for (size_t face = 0; face < (size_t)faces; face++) {
      double element = 0;
      FLOWFILE_TRY(tecplot_value(&elements, &element));
      for (int end = 0; end < 2; end++) {
        double node = 0;
        FLOWFILE_TRY(tecplot_value(&nodes, &node));
        FLOWFILE_TRY(element > 0 ? flowfile_mesh_link(mesh, element - 1, node - 1) : FLOWFILE_OK);
      }
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status connect_cells(void *file, flowfile_mesh *mesh) {
  tecplot *t = file;
  FLOWFILE_TRY(find_source(t, MOST));
  const tecplot_zone *header = &t->source.header;
  tecplot_text at;
  FLOWFILE_TRY(skip_variables(&t->source, t->source.variables, &at));
  if (header->polygons) {
    return connect_polygons(at, header->faces, mesh);
  }
  if (header->corners == 0) {
    return FLOWFILE_REFUSE(t->reading->error,
                           "zone %zu has cell-centred data on polyhedra, or on elements of no "
                           "stated type; interpolate it to the nodes",
                           t->reading->zone_count);
  }
  for (size_t cell = 0; cell < mesh->cells; cell++) {
    for (size_t corner = 0; corner < header->corners; corner++) {
      double node = 0;
      FLOWFILE_TRY(tecplot_value(&at, &node));
      FLOWFILE_TRY(flowfile_mesh_link(mesh, (double)cell, node - 1));
    }
  }
  return FLOWFILE_OK;
}

/* A value too few or too many would shift all that follow. So if the first points each have a line
 * to themselves, every point must. */
static flowfile_status read_by_point(tecplot *t, size_t first) {
  const zone *z = &t->current;
  double *const *column = t->reading->rows.column;
  bool lined = true;
  for (size_t i = 0; i < t->mesh.points; i++) {
    for (size_t k = 0, seen = 0; k < t->variables; k++) {
      double value = 0;
      if (!is_stored(z, k)) {
        continue;
      }
      FLOWFILE_TRY(tecplot_value(&t->at, &value));
      const bool in_place = t->at.new_line == (seen++ == 0);
      if (!in_place && lined && i >= 2) {
        return FLOWFILE_REFUSE(t->reading->error,
                               "the row at or before line %zu does not have %zu values",
                               tecplot_line(&t->at, t->at.rest), z->stored);
      }
      lined = lined && in_place;
      if (t->labels[k].role != ROLE_NONE) {
        column[t->labels[k].role][first + i] = value;
      }
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status read_by_block(tecplot *t, size_t first) {
  const zone *z = &t->current;
  for (size_t k = 0; k < t->variables; k++) {
    double *column = t->reading->rows.column[t->labels[k].role];
    FLOWFILE_TRY(skip_values(&t->at, !column && is_stored(z, k) ? length_of(z, k) : 0));
    for (size_t i = 0; column && is_stored(z, k) && i < t->mesh.points; i++) {
      FLOWFILE_TRY(tecplot_value(&t->at, &column[first + i]));
    }
  }
  return FLOWFILE_OK;
}

/* One pass reads what the zone itself stores. */
static flowfile_status read_nodes(tecplot *t) {
  const size_t first = t->reading->rows.count;
  FLOWFILE_TRY(flowfile_add_rows(t->reading, t->mesh.points));
  FLOWFILE_TRY(t->current.header.block ? read_by_block(t, first) : read_by_point(t, first));
  for (size_t k = 0; k < t->variables; k++) {
    double *column = t->reading->rows.column[t->labels[k].role];
    if (column && t->current.header.shared[k] != 0) {
      FLOWFILE_TRY(load(t, k, column + first));
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status read_zone_data(tecplot *t) {
  const zone *z = &t->current;
  flowfile_mesh *mesh = &t->mesh;
  t->points += z->points;
  if (t->points > FLOWFILE_MAX_POINTS) {
    return flowfile_add_rows(t->reading, SIZE_MAX);
  }
  memset(mesh->size, 0, sizeof mesh->size);
  mesh->points = (size_t)z->points;
  mesh->cells = (size_t)fmin(z->cells, FLOWFILE_MAX_POINTS + 1);
  if (z->header.nodes == 0 && z->cells > 0) {
    FLOWFILE_TRY(flowfile_mesh_set_size(mesh, z->header.size));
  }
  bool centred = false;
  for (size_t k = 0; k < t->variables; k++) {
    mesh->on_cells[k] = z->header.block && z->header.centred[k];
    centred = centred || (mesh->on_cells[k] && t->labels[k].role != ROLE_NONE);
  }
  if (centred) {
    mesh->count = t->variables;
    memcpy(mesh->labels, t->labels, t->variables * sizeof *t->labels);
    FLOWFILE_TRY(skip_variables(z, z->variables, &t->at));
  }
  FLOWFILE_TRY(centred ? flowfile_mesh_read(mesh) : read_nodes(t));
  if (z->header.nodes == 0 && (t->at.repeats > 0 || !tecplot_ends_data(tecplot_peek(&t->at)))) {
    return FLOWFILE_REFUSE(
        t->reading->error,
        "zone %zu goes on at line %zu, past the %.0f points that its header gives",
        t->reading->zone_count, tecplot_line(&t->at, tecplot_peek(&t->at)), z->points);
  }
  return FLOWFILE_OK;
}

static flowfile_status read_zone(tecplot *t) {
  if (t->variables == 0) {
    t->variables = flowfile_listed_columns(&t->reading->settings);
    if (t->variables == 0 || t->variables > MOST) {
      return FLOWFILE_ASK(t->reading->error, "columns",
                          "no VARIABLES record names the columns; list them in order, as in "
                          "columns=x,y,u,v");
    }
    FLOWFILE_TRY(flowfile_assign_roles(t->reading, t->labels, t->variables));
  }
  const size_t index = t->reading->zone_count;
  if (index == MAX_ZONES) {
    return flowfile_add_zone(t->reading, text_of(""));
  }
  t->places[index] = (zone_place){t->at.rest.begin, t->variables};
  FLOWFILE_TRY(open_zone(t, index, &t->current));
  t->at = t->current.data;
  FLOWFILE_TRY(flowfile_add_zone(t->reading, t->current.header.title));
  if (flowfile_zone_wanted(t->reading, index)) {
    FLOWFILE_TRY(read_zone_data(t));
  }
  tecplot_skip_to_record(&t->at); /* past the connectivity */
  return FLOWFILE_OK;
}

/* Other records may follow on the same line. */
static void skip_line(tecplot_text *at) {
  const text_span line = text_take_line(&(text_span){at->rest.begin, at->rest.end});
  for (text_span token = tecplot_peek(at);
       token.begin < line.end && !text_among(token, "variables zone"); token = tecplot_peek(at)) {
    tecplot_token(at);
    at->rest.begin = at->rest.begin < line.end ? at->rest.begin : line.end;
  }
}

static flowfile_status read_records(tecplot *t) {
  for (text_span token = tecplot_peek(&t->at); token.begin < token.end;
       token = tecplot_peek(&t->at)) {
    if (!tecplot_ends_data(token)) { /* data with no ZONE record */
      FLOWFILE_TRY(read_zone(t));
      continue;
    }
    tecplot_token(&t->at);
    if (text_is(token, "variables")) {
      FLOWFILE_TRY(read_variables(t));
    } else if (text_is(token, "zone")) {
      FLOWFILE_TRY(read_zone(t));
    } else if (text_among(token, "text geometry")) {
      tecplot_skip_to_record(&t->at);
    } else {
      skip_line(&t->at);
    }
  }
  return t->reading->zone_count > 0
             ? FLOWFILE_OK
             : FLOWFILE_REFUSE(t->reading->error,
                               "the Tecplot file has a header, but no rows of data");
}

static bool begins_record(text_span line) {
  text_span rest = line;
  const text_span key = text_trim(text_take(&rest, '='));
  return text_is(key, "variables") || text_starts(line, "variables \"") ||
         (text_starts(line, "zone ") && key.end < line.end && text_length(key) < 24);
}

/* Where the first VARIABLES or ZONE record begins, or NULL. What comes before is a title. */
static const char *first_record(text_span text) {
  for (int lines = 0; text.begin < text.end && lines < MAX_PREAMBLE; lines++) {
    tecplot_text line = {.rest = text_trim(text_take_line(&text))};
    if (text_starts(line.rest, "title")) {
      skip_line(&line);
      line.rest.begin = tecplot_peek(&line).begin;
    }
    if (begins_record(line.rest)) {
      return line.rest.begin;
    }
  }
  return NULL;
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  tecplot *t = calloc(1, sizeof *t);
  if (!t) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  reading->format = "tecplot";
  t->reading = t->mesh.reading = reading;
  t->mesh.file = t;
  t->mesh.load = load;
  t->mesh.connect = connect_cells;
  t->at = (tecplot_text){reading->error, source->bytes,
                         .rest = {first_record(source->bytes), source->bytes.end}};
  const flowfile_status status = read_records(t);
  free(t);
  return status;
}

static bool matches(text_span bytes) { return first_record(bytes) != NULL; }

const flowfile_format flowfile_tecplot = {.matches = matches, .read = read_source};
