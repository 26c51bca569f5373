/* Jets as an experiment would give them: tables of a formula, or of another flow. */
#ifndef OWNS_TESTS_MEASURED_H
#define OWNS_TESTS_MEASURED_H

#include "support/testing.h"

#include "flow/flow.h"

enum { MEASURED_STATIONS = 200, MEASURED_SIZE = 40000 };

/* Its members point at each other, so it must not be copied. At first only u is in use. */
typedef struct {
  owns_flow_spec spec;
  owns_gas gas;
  owns_flow_data data;
  owns_flow_turbulence turbulence;
  size_t points; /* in all */
  double x[MEASURED_STATIONS];
  size_t first[MEASURED_STATIONS + 1];
  double y[MEASURED_SIZE], u[MEASURED_SIZE], v[MEASURED_SIZE], w[MEASURED_SIZE], T[MEASURED_SIZE];
  double uv[MEASURED_SIZE], k[MEASURED_SIZE], rate[MEASURED_SIZE];
} measured;

typedef struct {
  size_t count;
  double first, last;
} span;

/* The self-similar jets of an eddy viscosity that is uniform across them: Schlichting's round one,
 * with the momentum of a nozzle of unit diameter and speed, and Goertler's plane one. Their
 * half-width is SIMILAR_SPREAD x. */
#define SIMILAR_SPREAD 0.094
typedef struct {
  double u, v, uv, nu;
} similar_point;

similar_point similar_jet(bool round, double x, double y);

/* Incompressible, with u'v' at hand. */
void measure_similar_jet(measured *jet, bool round, span x, span y);

/* With v, w and T. */
void measure_flow(measured *jet, const owns_flow *flow, span x, span y);

/* These fail the test if the flow is refused. The caller destroys it. */
owns_flow *flow_of(const measured *jet);
owns_flow *model_flow(owns_flow_spec spec);

/* The defaults of that type of flow. */
owns_flow_spec model_spec(owns_flow_type type, double mach);

owns_mean_point point_of(const owns_flow *flow, double x, double y);

/* Every derivative at random points of the window is that of the values around it. */
void assert_derivatives(const owns_flow *flow, owns_window window);

#endif
