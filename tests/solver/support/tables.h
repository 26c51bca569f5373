/* Tabulated mean flows that no built-in type gives. */
#ifndef OWNS_TESTS_TABLES_H
#define OWNS_TESTS_TABLES_H

#include "support/testing.h"

enum { TABLE_STATIONS = 24, TABLE_POINTS = 121, TABLE_SIZE = TABLE_STATIONS * TABLE_POINTS };

/* `data` points into the table, so it must not be copied. */
typedef struct {
  owns_flow_data data;
  double x[TABLE_STATIONS], y[TABLE_SIZE], u[TABLE_SIZE], w[TABLE_SIZE], T[TABLE_SIZE];
  size_t first[TABLE_STATIONS + 1];
} table;

/* The Falkner-Skan-Cooke layer under u = (x / reynolds)^power and w = sweep, from x = reynolds to
 * `end`. The unit of length is sqrt(nu x / u) at its start. */
void tabulate_wing(double power, double sweep, double reynolds, double end, table *wing);

/* A spreading tanh layer from x = 0 to `end`, with a slow stream at these u and T below it. */
void tabulate_mixing_layer(double slow_u, double slow_T, double end, table *layer);

/* Gives every length in units of 1 / factor. */
void rescale_table(double factor, table *flow);

/* Mirrors the flow in y = 0. */
void flip_table(table *flow);

/* A march through the whole table from its dominant mode, with a pressure probe at y = 0. */
owns_problem table_problem(const table *flow, owns_geometry geometry, double mach, double reynolds,
                           double omega);

#endif
