/* Mean flows of many kinds, drawn at random from closed forms, with v from continuity. */
#ifndef OWNS_TESTS_MODEL_FLOWS_H
#define OWNS_TESTS_MODEL_FLOWS_H

#include "owns.h"

#include <stdint.h>

typedef enum {
  MODEL_PLATE,
  MODEL_ACCELERATED,
  MODEL_SWEPT,
  MODEL_SEPARATED,
  MODEL_HYPERSONIC,
  MODEL_CONE,
  MODEL_TURBULENT,
  MODEL_WALL_JET,
  MODEL_JET, /* the first that is round */
  MODEL_COAXIAL,
  MODEL_WAKE,
  MODEL_MIXING, /* the first that is free */
  MODEL_PLANE_JET,
  MODEL_KINDS
} model_kind;

enum { MODEL_X, MODEL_Y, MODEL_U, MODEL_V, MODEL_W, MODEL_T, MODEL_COLUMNS };
enum { MODEL_STATIONS = 24, MODEL_POINTS = 200 };

typedef struct {
  model_kind kind;
  owns_geometry geometry;
  double mach;     /* lengths are such that the layer is about 1 thick at the first station */
  double a, b;     /* the kind's own parameters, in [0, 1) */
  bool centres;    /* the points are the centres of cells */
  bool both_sides; /* of an axis */
  int stations, points;
  double at[MODEL_STATIONS][MODEL_POINTS][MODEL_COLUMNS];
} model_flow;

double model_random(uint64_t *seed, double low, double high);

/* Draws a flow's parameters and grid, which may be changed before it is tabulated. */
void model_draw(model_flow *flow, model_kind kind, uint64_t *seed);
void model_tabulate(model_flow *flow, uint64_t *seed);

/* Adds noise of up to this rms to the velocities: white, shared between neighbours as in PIV, or
 * from rounding. */
void model_add_noise(model_flow *flow, double noise, uint64_t *seed);

#endif
