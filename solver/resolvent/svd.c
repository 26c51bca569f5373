/* A randomised Krylov SVD: Golub and Kahan's bidiagonalisation from a random forcing,
 *
 *     alpha_j v_j = M^H W u_j - beta_j v_(j-1)          beta_(j+1) u_(j+1) = M v_j - alpha_j u_j
 *
 * with the small matrix left to LAPACK. It is the Lanczos process that ARPACK runs, without the
 * static state that would let only one thread solve at a time. Reorthogonalising the responses is
 * enough. They are kept unweighted, so they are whole outside the window too.
 */
#include "resolvent/resolvent.h"

#include <lapacke.h>
#include <stdint.h>

enum { MAX_BASIS = 100 };

struct owns_svd {
  const owns_map *map;
  const double *weight;
  size_t length; /* of a response */
  int basis;     /* of v; there is one more u */
  owns_complex *u[MAX_BASIS + 1], *v[MAX_BASIS];
  owns_complex *weighted; /* W u */
  double alpha[MAX_BASIS], beta[MAX_BASIS + 1];
  double sigma[MAX_BASIS];
  double left[MAX_BASIS * MAX_BASIS];  /* [k][basis]: response k in terms of u */
  double right[MAX_BASIS * MAX_BASIS]; /* [basis][k]: forcing k in terms of v */
};

static void fill_random(size_t length, owns_complex *vector) {
  uint64_t state = 1;
  for (size_t n = 0; n < length; n++) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    vector[n] = CMPLX((int16_t)(state >> 48U), (int16_t)(state >> 32U)) / INT16_MAX;
  }
}

static owns_complex inner_product(const owns_svd *svd, const owns_complex *a,
                                  const owns_complex *b) {
  owns_complex sum = 0;
  for (size_t n = 0; n < svd->length; n++) {
    sum += svd->weight[n] * (conj(a[n]) * b[n]);
  }
  return sum;
}

/* Scales a vector to unit length; `weight` may be NULL. Returns the length that it had. */
static double normalise(size_t length, const double *weight, owns_complex *vector) {
  double square = 0;
  for (size_t n = 0; n < length; n++) {
    square += (weight ? weight[n] : 1) * owns_abs2(vector[n]);
  }
  owns_scale(length, 1 / sqrt(square), vector, vector);
  return sqrt(square);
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

/* u_j from a forcing. Gains span many decades, so Gram-Schmidt runs again if it cancels much. */
static owns_status add_response(owns_svd *svd, int j, const owns_complex *forcing) {
  OWNS_NEW(svd->map->march->context, svd->u[j], svd->length);
  OWNS_TRY(svd->map->forward(svd->map, forcing, svd->u[j]));
  if (j > 0) {
    owns_add(svd->length, -svd->alpha[j - 1], svd->u[j - 1], svd->u[j]);
  }
  svd->beta[j] = normalise(svd->length, svd->weight, svd->u[j]);
  double kept = 0;
  for (int pass = 0; j > 0 && pass < 3 && kept < 0.5; pass++) {
    for (int k = 0; k < j; k++) {
      owns_add(svd->length, -inner_product(svd, svd->u[k], svd->u[j]), svd->u[k], svd->u[j]);
    }
    kept = normalise(svd->length, svd->weight, svd->u[j]);
    svd->beta[j] *= kept;
  }
  return check_length(svd, svd->beta[j]);
}

/* v_j from u_j. */
static owns_status add_forcing(owns_svd *svd, int j) {
  const size_t length = svd->map->forcing_size;
  for (size_t n = 0; n < svd->length; n++) {
    svd->weighted[n] = svd->weight[n] * svd->u[j][n];
  }
  OWNS_TRY(svd->map->adjoint(svd->map, svd->weighted, svd->v[j]));
  if (j > 0) {
    owns_add(length, -svd->beta[j], svd->v[j - 1], svd->v[j]);
  }
  svd->alpha[j] = normalise(length, NULL, svd->v[j]);
  return check_length(svd, svd->alpha[j]);
}

/* The SVD of the lower bidiagonal matrix of alpha and beta, to high relative accuracy. */
static owns_status decompose(owns_svd *svd) {
  const int n = svd->basis;
  double below[MAX_BASIS], work[4 * MAX_BASIS];
  memcpy(svd->sigma, svd->alpha, sizeof svd->sigma);
  memcpy(below, svd->beta + 1, sizeof below);
  for (int k = 0; k < n * n; k++) {
    svd->left[k] = svd->right[k] = k % (n + 1) == 0;
  }
  if (LAPACKE_dbdsqr_work(LAPACK_COL_MAJOR, 'L', n, n, n, 0, svd->sigma, below, svd->right, n,
                          svd->left, n, NULL, 1, work) != 0) {
    return OWNS_FAIL(svd->map->march->context, OWNS_NUMERICAL, "LAPACK found no singular values");
  }
  return OWNS_OK;
}

/* M f = sigma u + this times the newest u, for the singular vectors f and u of number k. */
static double remainder_of(const owns_svd *svd, int k) {
  return svd->beta[svd->basis] * svd->right[(svd->basis - 1) * svd->basis + k];
}

static double residual(const owns_svd *svd, int count) {
  double largest = svd->basis > count ? 0 : INFINITY;
  for (int k = 0; k < count && k < svd->basis; k++) {
    largest = fmax(largest, fabs(remainder_of(svd, k)) / svd->sigma[k]);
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
    OWNS_TRY(decompose(svd));
    if (residual(svd, count) <= tolerance) {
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

owns_status owns_svd_create(const owns_map *map, const double *weight, int count, double tolerance,
                            owns_svd **svd) {
  owns_context *context = map->march->context;
  owns_svd *made = NULL;
  OWNS_NEW(context, made, 1);
  made->map = map;
  made->weight = weight;
  made->length = (size_t)map->stations * map->march->system->size;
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
    owns_add(forcing_size, svd->right[j * basis + k], svd->v[j], forcing);
    owns_add(svd->length, svd->sigma[k] * svd->left[k * basis + j], svd->u[j], response);
  }
  owns_add(svd->length, remainder_of(svd, k), svd->u[basis], response);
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
