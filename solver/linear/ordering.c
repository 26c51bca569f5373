/* Orders of elimination for matrices whose unknowns are vectors of a pencil, one after another. */
#include "linear/assembly.h"
#include "linear/coefficients.h"

enum { ALONG, ACROSS };

/* Vectors [low[ALONG], high[ALONG]) by points [low[ACROSS], high[ACROSS]). */
typedef struct {
  int low[2], high[2];
} box;

typedef struct {
  const owns_pencil *pencil;
  box all;
  int reach[2];
  int *order, count;
  double entries;
} dissection;

static int extent(box part, int axis) { return part.high[axis] - part.low[axis]; }

/* Eliminates the points of `part`, which fills in among them and the border of `within`. */
static void eliminate(dissection *d, box part, box within) {
  const int block = d->pencil->block;
  const double own = (double)block * extent(part, ALONG) * extent(part, ACROSS);
  double border = 0;
  for (int axis = ALONG; axis <= ACROSS; axis++) {
    const int sides =
        (within.low[axis] > d->all.low[axis]) + (within.high[axis] < d->all.high[axis]);
    border += (double)sides * d->reach[axis] * block * extent(within, !axis);
  }
  d->entries += own * (own + 2 * border);
  for (int vector = part.low[ALONG]; d->order && vector < part.high[ALONG]; vector++) {
    for (int row = part.low[ACROSS] * block; row < part.high[ACROSS] * block; row++) {
      d->order[d->count++] = vector * d->pencil->size + row;
    }
  }
}

/* Both halves, then the smallest strip that parts them. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the grid's size */
static void dissect(dissection *d, box whole) {
  const int axis =
      extent(whole, ACROSS) * d->reach[ALONG] > extent(whole, ALONG) * d->reach[ACROSS];
  box part = whole;
  if (extent(whole, axis) >= d->reach[axis] + 2) {
    const int cut = (whole.low[axis] + whole.high[axis] - d->reach[axis]) / 2;
    box below = whole, above = whole;
    below.high[axis] = part.low[axis] = cut;
    above.low[axis] = part.high[axis] = cut + d->reach[axis];
    dissect(d, below);
    dissect(d, above);
  }
  eliminate(d, part, whole);
}

double owns_order_by_dissection(const owns_pencil *pencil, int count, int reach, int *order) {
  dissection d = {
      .pencil = pencil, .all = {{0, 0}, {count, pencil->points}}, .reach = {reach, OWNS_REACH - 1}};
  d.order = order;
  dissect(&d, d.all);
  return d.entries;
}

double owns_order_as_band(const owns_pencil *pencil, int count, int *order) {
  const int block = pencil->block, size = count * pencil->size;
  for (int k = 0; k < size; k++) {
    const int vector = (k / block + 1) % count, point = k / (block * count);
    order[k] = vector * pencil->size + point * block + k % block;
  }
  return (2.0 * OWNS_REACH - 1) * block * count * size;
}
