/* Measures of one profile, which hold for measured data as well as for computed. */
#ifndef OWNS_FLOWFILE_SHAPE_H
#define OWNS_FLOWFILE_SHAPE_H

#include "flowfile/dataset.h"

/* Borrows one variable at ascending y. */
typedef struct {
  size_t count;
  const double *y, *f;
} shape_line;

/* The variable is one that the mean flow has. */
shape_line shape_of(const flowfile *dataset, size_t station, int field);

/* Points from .. to - 1. */
shape_line shape_part(shape_line line, size_t from, size_t to);

/* Sorts the values. NAN if there are none. */
double shape_median(double *values, size_t count);

/* The points at which f is least and greatest. */
void shape_extremes(shape_line line, size_t *least, size_t *most);
double shape_range(shape_line line);

/* By straight lines, and level beyond the ends. */
double shape_at(shape_line line, double y);

/* The first y at which f crosses `level`, going from point `start` by `step`; or NAN. */
double shape_crossing(shape_line line, size_t start, int step, double level);

/* The rms noise in f; 0 if there are too few points to tell. */
double shape_noise(shape_line line);

/* The flow at one end of a profile. T and rho are 1 where the file lacks them. */
typedef struct {
  double y, u, w, T, rho;
  double doubt;       /* how far u may be from that of a level stream, by noise or by its slope */
  double state_doubt; /* the same for T and rho */
} shape_stream;

shape_stream shape_stream_at(const flowfile *dataset, size_t station, bool top);

/* A swept flow is scaled either by u or by its whole speed: this is the nearer of the two to 1. */
double shape_unit_speed(double u, double w);

#endif
