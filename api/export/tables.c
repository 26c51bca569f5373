#include "export/tables.h"

#include "support/document.h"
#include "support/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* ---- The tables ---- */

static json_t *add_column(json_t *table, const char *name, const char *suffix, json_t *column) {
  char key[96];
  snprintf(key, sizeof key, "%s%s", name, suffix);
  return object_merge(table, json_pack("{so}", key, column));
}

static json_t *shared(const json_t *object, const char *key) {
  json_t *column = json_object_get(object, key);
  return column != NULL ? json_incref(column) : json_array();
}

static json_t *add_complex(json_t *table, const char *name, const json_t *parts) {
  table = add_column(table, name, "_re", shared(parts, "re"));
  return add_column(table, name, "_im", shared(parts, "im"));
}

static json_t *moduli(const json_t *parts) {
  const json_t *re = json_object_get(parts, "re"), *im = json_object_get(parts, "im");
  json_t *column = json_array();
  for (size_t k = 0; k < json_array_size(re); k++) {
    const double modulus =
        hypot(number_in(json_array_get(re, k)), number_in(json_array_get(im, k)));
    column = list_append(column, number_json(modulus));
  }
  return column;
}

/* An output's one error, on the line of every station. */
static json_t *error_column(const json_t *result, const json_t *output_entry) {
  const double error = number_in(json_object_get(output_entry, "error_estimate"));
  json_t *column = json_array();
  for (size_t k = 0; k < json_array_size(json_object_get(result, "x")); k++) {
    column = list_append(column, number_json(error));
  }
  return column;
}

/* The errors come last, where they move no column that a reader may know by its place. */
static json_t *curves(const json_t *result) {
  json_t *table = json_pack("{so so so}", "x", shared(result, "x"), "u_max",
                            shared(result, "u_max"), "n_factor", shared(result, "n_factor"));
  if (json_is_object(json_object_get(result, "alpha"))) {
    table = add_complex(table, "alpha", json_object_get(result, "alpha"));
  }
  json_t *errors =
      json_pack("{so}", "u_max_error", error_column(result, json_object_get(result, "amplitude")));
  const json_t *probes = json_object_get(result, "probes");
  for (size_t k = 0; k < json_array_size(probes); k++) {
    const json_t *probe = json_array_get(probes, k);
    const char *variable = json_string_value(json_object_get(probe, "variable"));
    char name[48];
    snprintf(name, sizeof name, "probe%zu_%.3s", k, variable != NULL ? variable : "");
    table = add_column(add_complex(table, name, probe), name, "_abs", moduli(probe));
    errors = add_column(errors, name, "_error", error_column(result, probe));
  }
  return object_merge(table, errors);
}

/* A column with the `key` of each object in the list, or that value's entry `part` if it is not -1.
 */
static json_t *gather(const json_t *list, const char *key, int part) {
  json_t *column = json_array();
  for (size_t k = 0; k < json_array_size(list); k++) {
    json_t *value = json_object_get(json_array_get(list, k), key);
    value = part >= 0 ? json_array_get(value, (size_t)part) : value;
    column = list_append(column, value != NULL ? json_incref(value) : json_null());
  }
  return column;
}

static json_t *modes(const json_t *list) {
  static const char *const keys[] = {"direction", "phase_speed", "kind", "filter_error",
                                     "converged"};
  json_t *table = json_pack("{so so}", "alpha_re", gather(list, "alpha", 0), "alpha_im",
                            gather(list, "alpha", 1));
  for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
    table = add_column(table, keys[k], "", gather(list, keys[k], -1));
  }
  return table;
}

/* A column with a value for each point of each set; a NULL key gives the set's index. */
static json_t *each_point(const json_t *sets, const char *key) {
  json_t *column = json_array();
  for (size_t set = 0; set < json_array_size(sets); set++) {
    const json_t *points = json_array_get(sets, set);
    for (size_t k = 0; k < json_array_size(json_object_get(points, "x")); k++) {
      json_t *value = key != NULL ? json_object_get(points, key) : NULL;
      value = json_is_array(value) ? json_array_get(value, k) : value;
      value = value != NULL ? value : json_null();
      column = list_append(column, key ? json_incref(value) : json_integer((json_int_t)set));
    }
  }
  return column;
}

static json_t *observers(const json_t *sets) {
  static const char *const keys[] = {
      "variable", "x",         "y",         "angle",          "re",           "im", "level",
      "errors",   "projected", "continued", "error_estimate", "tolerance_met"};
  json_t *table = json_pack("{so}", "set", each_point(sets, NULL));
  for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
    table = add_column(table, keys[k], "", each_point(sets, keys[k]));
  }
  return table;
}

static json_t *add_place(json_t *table, const json_t *result, const char *role) {
  static const char *const suffixes[] = {"_in_flow", "_x", "_y"};
  json_t *places = gather(json_object_get(result, "whereabouts"), role, -1);
  if (places == NULL) {
    json_decref(table);
    return NULL;
  }
  for (size_t k = 0; k < sizeof suffixes / sizeof *suffixes; k++) {
    table = add_column(table, role, suffixes[k], gather(places, suffixes[k] + 1, -1));
  }
  json_decref(places);
  return table;
}

static json_t *gains(const json_t *result) {
  json_t *ranks = json_array();
  for (size_t k = 0; k < json_array_size(json_object_get(result, "gains")); k++) {
    ranks = list_append(ranks, json_integer((json_int_t)k));
  }
  json_t *table = json_pack("{so so}", "mode", ranks, "gain", shared(result, "gains"));
  return add_place(add_place(table, result, "response"), result, "forcing");
}

table_kind table_usual(const json_t *result) {
  if (json_array_size(json_object_get(result, "gains")) > 0) {
    return TABLE_GAINS;
  }
  return json_array_size(json_object_get(result, "modes")) > 0 ? TABLE_MODES : TABLE_CURVES;
}

json_t *table_of(const json_t *result, table_kind kind) {
  switch (kind) {
  case TABLE_OBSERVERS:
    return observers(json_object_get(result, "observers"));
  case TABLE_MODES:
    return modes(json_object_get(result, "modes"));
  case TABLE_GAINS:
    return gains(result);
  default:
    return curves(result);
  }
}

/* ---- CSV ---- */

/* A spreadsheet would run text that begins as a formula does, so that gets an apostrophe. */
static void write_text(output *out, const char *text) {
  const bool formula = text[0] != '\0' && strchr("=+-@\t\r", text[0]) != NULL;
  const bool quoted = formula || strpbrk(text, "\",;\r\n") != NULL;
  output_print(out, "%s%s", quoted ? "\"" : "", formula ? "'" : "");
  for (; *text != '\0'; text++) {
    output_write(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
  }
  output_print(out, "%s", quoted ? "\"" : "");
}

static void write_cell(output *out, const json_t *value, bool *first) {
  output_write(out, ",", *first ? 0 : 1);
  *first = false;
  if (json_is_number(value)) {
    output_number(out, json_number_value(value));
  } else if (json_is_string(value)) {
    write_text(out, json_string_value(value));
  } else if (value != NULL && !json_is_null(value)) {
    char *text = document_dump(value, false, NULL);
    if (text == NULL) {
      out->status = api_fail_memory(out->error);
    } else {
      write_text(out, text);
    }
    free(text);
  }
}

void csv_heading(output *out, const json_t *leading, const json_t *names) {
  const json_t *parts[] = {leading, names};
  const char *key, *separator = "";
  json_t *unused;
  for (size_t k = 0; k < sizeof parts / sizeof(json_t *); k++) {
    json_object_foreach((json_t *)parts[k], key, unused) {
      output_print(out, "%s", separator);
      write_text(out, key);
      separator = ",";
    }
  }
  output_write(out, "\n", 1);
}

void csv_rows(output *out, const json_t *leading, const json_t *names, const json_t *table) {
  const size_t rows = json_array_size(json_object_iter_value(json_object_iter((json_t *)table)));
  for (size_t row = 0; row < rows && out->status == API_OK; row++) {
    bool first = true;
    const char *key;
    json_t *value;
    json_object_foreach((json_t *)leading, key, value) { write_cell(out, value, &first); }
    json_object_foreach((json_t *)names, key, value) {
      write_cell(out, json_array_get(json_object_get(table, key), row), &first);
    }
    output_write(out, "\n", 1);
  }
}
