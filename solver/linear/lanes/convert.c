/* A pencil and a batch as a kernel reads them: transposed, or rounded to single precision, or both
 * in one pass. A wide source: see core/simd.h. */
#include "linear/lanes/lanes.h"
#include "linear/strip.h"

enum { N = OWNS_UNKNOWNS };

typedef float floats __attribute__((vector_size(OWNS_WIDTH * sizeof(float))));

OWNS_INLINE void store_rounded(owns_vec v, float *to) {
  const floats rounded = __builtin_convertvector(v, floats);
  memcpy(to, &rounded, sizeof rounded);
}

/* Where a strip goes. */
typedef struct {
  bool single; /* known when compiling */
  double scale;
  void *tile;
} target;

#define PUT(goal, member, v)                                                                       \
  ((goal).single ? store_rounded((goal).scale * (v), ((owns_single_tile *)(goal).tile)->member)    \
                 : owns_store((v), ((owns_tile *)(goal).tile)->member))

OWNS_INLINE void copy_strip(owns_strip s, target to) {
  const int n = s.block;
  OWNS_UNROLL
  for (int row = 0; row < n; row++) {
    const int e = owns_variable_in(n, row);
    OWNS_UNROLL
    for (int column = 0; column < n; column++) {
      const int u = owns_variable_in(n, column);
      PUT(to, re[e][u], owns_strip_re(s, e, u));
      if (owns_has_im(n, e, u)) {
        PUT(to, im[e][u], owns_strip_im(s, e, u));
      }
      if (owns_has_a(e, u)) {
        PUT(to, a[e][u], owns_strip_a(s, e, u));
      }
    }
    PUT(to, c[e], owns_load(owns_strip_tile(s)->c[e]));
  }
  OWNS_UNROLL
  for (int offset = -OWNS_REACH; offset <= OWNS_REACH; offset++) {
    if (!owns_strip_reaches(s, offset)) {
      continue;
    }
    const int side = owns_side(offset);
    PUT(to, to[side].a_uv, owns_strip_coupling(s, offset, true, OWNS_U, OWNS_V));
    PUT(to, to[side].a_vu, owns_strip_coupling(s, offset, true, OWNS_V, OWNS_U));
    OWNS_UNROLL
    for (int row = 0; row < n; row++) {
      OWNS_UNROLL
      for (int column = 0; column < n; column++) {
        const int e = owns_variable_in(n, row), u = owns_variable_in(n, column);
        if (owns_link(e, u) >= 0) {
          PUT(to, to[side].l[owns_link(e, u)], owns_strip_coupling(s, offset, false, e, u));
        }
      }
    }
  }
}

/* The kernel reads whole tiles. */
OWNS_INLINE void copy_tiles(owns_strip s, bool single, double scale, void *tiles) {
  const int end = OWNS_TILE * owns_tile_count(s.pencil->points);
  for (; s.first < end; s.first += OWNS_WIDTH) {
    copy_strip(s, (target){single, scale,
                           single ? (void *)OWNS_TILE_AT((owns_single_tile *)tiles, s.first, float)
                                  : (void *)OWNS_TILE_AT((owns_tile *)tiles, s.first, double)});
  }
}

OWNS_INLINE void copy_pencil(int n, const owns_pencil *pencil, bool adjoint, bool single,
                             double scale, void *tiles) {
  if (!single) {
    copy_tiles((owns_strip){n, true, pencil, 0}, false, 1, tiles);
  } else if (adjoint) {
    copy_tiles((owns_strip){n, true, pencil, 0}, true, scale, tiles);
  } else {
    copy_tiles((owns_strip){n, false, pencil, 0}, true, scale, tiles);
  }
}

static double size_of(owns_complex z) { return fabs(creal(z)) + fabs(cimag(z)); }

/* Scaling by a power of two rounds nothing. */
static double inverse_size(double size) { return isnormal(size) ? ldexp(1, -ilogb(size)) : 1; }

/* Rounds the numbers, and returns what they were scaled by: 0 if all are zero, or one is not
 * finite. The last vector may overlap the one before. */
static double round_input(int count, const double *from, float *to) {
  owns_vec sizes[2] = {{0}, {0}};
  for (int k = 0; k < count; k += 2 * OWNS_WIDTH) {
    const double *next = from + (k + 2 * OWNS_WIDTH < count ? k : count - 2 * OWNS_WIDTH);
    sizes[0] += owns_abs(owns_load(next));
    sizes[1] += owns_abs(owns_load(next + OWNS_WIDTH));
  }
  double total = 0;
  for (int k = 0; k < OWNS_WIDTH; k++) {
    total += sizes[0][k] + sizes[1][k];
  }
  const double scale = inverse_size(total);
  for (int k = 0; k < count; k += OWNS_WIDTH) {
    const int next = k + OWNS_WIDTH < count ? k : count - OWNS_WIDTH;
    store_rounded(scale * owns_load(from + next), to + next);
  }
  return isnormal(total) ? scale : 0;
}

/* Returns what the right-hand sides were scaled by. */
static double round_inputs(int size, const owns_batch *batch, owns_lane_room *room,
                           owns_lane_data *data) {
  double largest = 0;
  for (int k = 0; k < batch->inputs; k++) {
    float *rounded = room->inputs + (size_t)k * 2 * (size_t)size;
    const double scale = round_input(2 * size, (const double *)batch->input[k], rounded);
    const double inverse = scale > 0 ? 1 / scale : 0;
    data->input[k] = rounded;
    for (int j = k * batch->shifts; j < (k + 1) * batch->shifts; j++) {
      room->input_weight[j] = inverse * batch->input_weight[j];
      largest = size_of(room->input_weight[j]) > largest ? size_of(room->input_weight[j]) : largest;
    }
  }
  const double scale = inverse_size(largest);
  for (int j = 0; j < batch->inputs * batch->shifts; j++) {
    room->input_weight[j] *= scale;
  }
  data->input_weight = room->input_weight;
  return scale;
}

void OWNS_OWN(owns_lanes_convert)(const owns_pencil *pencil, const owns_batch *batch, bool single,
                                  owns_lane_room *room, owns_lane_data *data) {
  const owns_pencil own = *pencil; /* which no store can change */
  *data = (owns_lane_data){.tiles = own.tiles, .input_weight = batch->input_weight, .scale = 1};
  for (int k = 0; k < batch->inputs; k++) {
    data->input[k] = batch->input[k];
  }
  /* T(b)^H is the pencil of L^H, A^H and C^H at the shift -conj(b). */
  for (int j = 0; j < batch->shifts; j++) {
    data->shift[j] = batch->adjoint ? -conj(batch->shift[j]) : batch->shift[j];
  }
  double scale = 1;
  if (single) {
    const owns_tile *middle = owns_tile_at(&own, own.points / 2);
    scale = inverse_size(fabs(middle->re[OWNS_U][OWNS_U][0]) + fabs(middle->im[OWNS_U][OWNS_U][0]) +
                         size_of(batch->shift[0] * middle->a[OWNS_RHO][OWNS_U][0]));
    data->scale = scale / round_inputs(own.size, batch, room, data);
  }
  if (single || batch->adjoint) {
    data->tiles = room->tiles;
    if (own.block == N) {
      copy_pencil(N, &own, batch->adjoint, single, scale, room->tiles);
    } else {
      copy_pencil(N - 1, &own, batch->adjoint, single, scale, room->tiles);
    }
  }
}
