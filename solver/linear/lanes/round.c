/* A pencil and a batch's right-hand sides, rounded to single precision. */
#include "linear/lanes/lanes.h"

enum { RUN = 4 };
typedef double doubles __attribute__((vector_size(RUN * sizeof(double))));
typedef float floats __attribute__((vector_size(RUN * sizeof(float))));

_Static_assert(sizeof(owns_coefficients) == 2 * sizeof(owns_single_coefficients),
               "the two records hold the same numbers, with no padding");

OWNS_INLINE void round_run(size_t k, double scale, const void *from, void *to) {
  doubles exact;
  memcpy(&exact, (const char *)from + k * sizeof(double), sizeof exact);
  const floats rounded = __builtin_convertvector(scale * exact, floats);
  memcpy((char *)to + k * sizeof(float), &rounded, sizeof rounded);
}

/* The last run may overlap the one before. */
static void round_all(size_t count, double scale, const void *from, void *to) {
  for (size_t k = 0; k + RUN < count; k += RUN) {
    round_run(k, scale, from, to);
  }
  round_run(count - RUN, scale, from, to);
}

static double size_of(owns_complex z) { return fabs(creal(z)) + fabs(cimag(z)); }

/* Scaling by a power of two rounds nothing. */
static double inverse_size(double size) { return isnormal(size) ? ldexp(1, -ilogb(size)) : 1; }

owns_lane_data owns_lanes_round(const owns_pencil *pencil, const owns_batch *batch,
                                owns_rounded *room) {
  const size_t points = (size_t)pencil->points, size = (size_t)pencil->size;
  const owns_coefficients *middle = &pencil->coefficients[points / 2];
  const double matrix_scale = inverse_size(size_of(middle->l[OWNS_U][OWNS_U]) +
                                           size_of(batch->shift[0] * middle->a[OWNS_RHO][OWNS_U]));
  round_all(points * sizeof *middle / sizeof(double), matrix_scale, pencil->coefficients,
            room->coefficients);

  owns_lane_data data = {.coefficients = room->coefficients, .input_weight = room->input_weight};
  double largest = 0;
  for (int k = 0; k < batch->inputs; k++) {
    double total = 0;
    for (size_t row = 0; row < size; row++) {
      total += size_of(batch->input[k][row]);
    }
    const double scale = inverse_size(total);
    data.input[k] = room->inputs + (size_t)k * size;
    round_all(2 * size, scale, batch->input[k], room->inputs + (size_t)k * size);
    for (int j = k * batch->shifts; j < (k + 1) * batch->shifts; j++) {
      room->input_weight[j] = isnormal(total) ? batch->input_weight[j] / scale : 0;
      largest = fmax(largest, size_of(room->input_weight[j]));
    }
  }
  const double weight_scale = inverse_size(largest);
  for (int j = 0; j < batch->inputs * batch->shifts; j++) {
    room->input_weight[j] *= weight_scale;
  }
  data.scale = matrix_scale / weight_scale;
  return data;
}
