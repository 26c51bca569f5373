/* A randomised Krylov SVD: Golub and Kahan's process, from a random forcing,
 *
 *     v_j = M^H W u_j, less the earlier v          M v_j = sum over k <= j + 1 of H_kj u_k
 *
 * with the small matrix H left to LAPACK. It is the Lanczos process that ARPACK runs, without the
 * static state that would let only one thread solve at a time. All of H is kept, and not just two
 * diagonals, so the gains are those of true responses, and an error in M^H costs them only its
 * square. The responses are kept unweighted, so they are whole outside the window too.
 */
#include "resolvent/resolvent.h"

#include <float.h>
#include <lapacke.h>
#include <stdint.h>

enum { MAX_BASIS = 100 };

/* Of a vector: if Gram-Schmidt leaves less, what is left may not be orthogonal. */
static const double cancelled = 0.01;

struct owns_svd {
  const owns_map *map;
  const double *weight;
  size_t length; /* of a response */
  size_t rank;   /* of the weight */
  int basis;     /* of v; there is one more u */
  owns_complex *u[MAX_BASIS + 1], *v[MAX_BASIS];
  owns_complex *weighted;                   /* W u */
  owns_complex h[MAX_BASIS][MAX_BASIS + 1]; /* by columns */
  double sigma[MAX_BASIS];
  owns_complex
      right[(MAX_BASIS + 1) * MAX_BASIS]; /* [basis][k]: forcing k in terms of v, conjugated */
};

static void fill_random(size_t length, owns_complex *vector) {
  uint64_t state = 1;
  for (size_t n = 0; n < length; n++) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    vector[n] = CMPLX((int16_t)(state >> 48U), (int16_t)(state >> 32U)) / INT16_MAX;
  }
}

/* `weight` may be NULL. */
static owns_complex inner_product(size_t length, const double *weight, const owns_complex *a,
                                  const owns_complex *b) {
  owns_complex sum = 0;
  for (size_t n = 0; n < length; n++) {
    sum += (weight ? weight[n] : 1) * (conj(a[n]) * b[n]);
  }
  return sum;
}

/* Makes vector j orthonormal to those before it, and gives its parts along them all. Gains span
 * many decades, so Gram-Schmidt runs again if it cancels much. */
static void orthonormalise(size_t length, const double *weight, owns_complex *const *vector, int j,
                           owns_complex *part) {
  double size = sqrt(creal(inner_product(length, weight, vector[j], vector[j]))), before = INFINITY;
  const double least = DBL_EPSILON * size; /* the weight may see nothing more in it */
  owns_zero((size_t)j, part);
  for (int pass = 0; pass < 3 && size < cancelled * before; pass++) {
    for (int k = 0; k < j; k++) {
      const owns_complex along = inner_product(length, weight, vector[k], vector[j]);
      owns_add(length, -along, vector[k], vector[j]);
      part[k] += along;
    }
    before = size;
    size = fmax(sqrt(creal(inner_product(length, weight, vector[j], vector[j]))), least);
  }
  owns_scale(length, 1 / size, vector[j], vector[j]);
  part[j] = size;
}

static owns_status check_length(const owns_svd *svd, double length) {
  owns_context *context = svd->map->march->context;
  if (length == 0) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT,
                     "no forcing in its window reaches the response window: a one-way march "
                     "carries nothing back towards x.start");
  }
  if (!isfinite(length)) {
    return OWNS_FAIL(context, OWNS_NUMERICAL, "the resolvent's marches blew up");
  }
  return OWNS_OK;
}

/* u_j from a forcing. */
static owns_status add_response(owns_svd *svd, int j, const owns_complex *forcing) {
  owns_complex *part = svd->h[j > 0 ? j - 1 : 0];
  OWNS_NEW(svd->map->march->context, svd->u[j], svd->length);
  OWNS_TRY(svd->map->forward(svd->map, forcing, svd->u[j]));
  orthonormalise(svd->length, svd->weight, svd->u, j, part);
  return check_length(svd, creal(part[j]));
}

/* v_j from u_j. */
static owns_status add_forcing(owns_svd *svd, int j) {
  owns_complex part[MAX_BASIS];
  for (size_t n = 0; n < svd->length; n++) {
    svd->weighted[n] = svd->weight[n] * svd->u[j][n];
  }
  OWNS_TRY(svd->map->adjoint(svd->map, svd->weighted, svd->v[j]));
  orthonormalise(svd->map->forcing_size, NULL, svd->v, j, part);
  return check_length(svd, creal(part[j]));
}

static owns_status decompose(owns_svd *svd) {
  enum { WORK = 8 * MAX_BASIS };
  owns_context *context = svd->map->march->context;
  const int n = svd->basis;
  owns_complex *h, work[WORK];
  double real_work[WORK];
  OWNS_NEW(context, h, (n + 1) * (n + 1));
  for (int j = 0; j < n; j++) {
    owns_copy((size_t)j + 2, svd->h[j], h + (ptrdiff_t)j * (n + 1));
  }
  if (LAPACKE_zgesvd_work(LAPACK_COL_MAJOR, 'N', 'A', n + 1, n, h, n + 1, svd->sigma, NULL, 1,
                          svd->right, n, work, WORK, real_work) != 0) {
    return OWNS_FAIL(context, OWNS_NUMERICAL, "LAPACK found no singular values");
  }
  return OWNS_OK;
}

/* The part along u_j of the response to forcing k. */
static owns_complex part_of(const owns_svd *svd, int k, int j) {
  owns_complex sum = 0;
  for (int n = j > 0 ? j - 1 : 0; n < svd->basis; n++) {
    sum += svd->h[n][j] * conj(svd->right[n * svd->basis + k]);
  }
  return sum;
}

/* The share of a response that is along the newest u, which no adjoint has answered yet. */
static double residual(const owns_svd *svd, int count) {
  double largest = svd->basis > count ? 0 : INFINITY;
  for (int k = 0; k < count && k < svd->basis; k++) {
    largest = fmax(largest, cabs(part_of(svd, k, svd->basis)) / svd->sigma[k]);
  }
  return largest;
}

static owns_status iterate(owns_svd *svd, int count, double tolerance) {
  owns_context *context = svd->map->march->context;
  OWNS_NEW(context, svd->v[0], svd->map->forcing_size);
  fill_random(svd->map->forcing_size, svd->v[0]);
  OWNS_TRY(add_response(svd, 0, svd->v[0]));
  while (svd->basis < MAX_BASIS) {
    const int j = svd->basis++;
    if (j > 0) {
      OWNS_NEW(context, svd->v[j], svd->map->forcing_size);
    }
    OWNS_TRY(add_forcing(svd, j));
    OWNS_TRY(add_response(svd, j + 1, svd->v[j]));
    OWNS_TRY(OWNS_SCOPED(context, decompose(svd)));
    if (residual(svd, count) <= tolerance || (size_t)svd->basis >= svd->rank) {
      return OWNS_OK;
    }
    OWNS_TRY(owns_progress(context, 1 - exp(-svd->basis / (2. + count))));
  }
  return OWNS_FAIL(
      context, OWNS_NUMERICAL,
      "the gains lie too close together to be told apart in %d marches: ask for fewer, "
      "narrow the windows or loosen the tolerance",
      2 * MAX_BASIS);
}

owns_status owns_svd_create(const owns_map *map, const double *weight, size_t rank, int count,
                            double tolerance, owns_svd **svd) {
  owns_context *context = map->march->context;
  owns_svd *made = NULL;
  OWNS_NEW(context, made, 1);
  made->map = map;
  made->weight = weight;
  made->length = map->response_size;
  made->rank = rank;
  OWNS_NEW(context, made->weighted, made->length);
  *svd = made;
  return iterate(made, count, tolerance);
}

double owns_svd_gain(const owns_svd *svd, int k) { return svd->sigma[k] * svd->sigma[k]; }

void owns_svd_pair(const owns_svd *svd, int k, owns_complex *forcing, owns_complex *response) {
  const size_t forcing_size = svd->map->forcing_size;
  const int basis = svd->basis;
  owns_zero(forcing_size, forcing);
  owns_zero(svd->length, response);
  for (int j = 0; j < basis; j++) {
    owns_add(forcing_size, conj(svd->right[j * basis + k]), svd->v[j], forcing);
    owns_add(svd->length, part_of(svd, k, j), svd->u[j], response);
  }
  owns_add(svd->length, part_of(svd, k, basis), svd->u[basis], response);
  size_t peak = 0;
  for (size_t n = 0; n < svd->length; n++) {
    if (svd->weight[n] * owns_abs2(response[n]) > svd->weight[peak] * owns_abs2(response[peak])) {
      peak = n;
    }
  }
  const owns_complex turn = conj(response[peak]) / cabs(response[peak]);
  owns_scale(forcing_size, turn, forcing, forcing);
  owns_scale(svd->length, turn, response, response);
}
