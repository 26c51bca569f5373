#include "march/krylov.h"

static owns_complex inner_product(const owns_krylov *krylov, const owns_complex *a,
                                  const owns_complex *b) {
  owns_complex sum = 0;
  for (size_t start = 0; start < krylov->length; start += krylov->period) {
    for (size_t k = 0; k < krylov->period; k++) {
      sum += krylov->weight[k] * (conj(a[start + k]) * b[start + k]);
    }
  }
  return sum;
}

static double normalise(const owns_krylov *krylov, owns_complex *vector) {
  const double norm = sqrt(creal(inner_product(krylov, vector, vector)));
  owns_scale(krylov->length, norm > 0 ? 1 / norm : 0, vector, vector);
  return norm;
}

void owns_krylov_start(owns_krylov *krylov, owns_complex *residual) {
  krylov->count = 0;
  krylov->direction[0] = residual;
  krylov->rotated[0] = normalise(krylov, residual);
  krylov->residual = krylov->contraction = 1;
}

/* Arnoldi's process gives K V = V H, and Givens rotations make I - H triangular. */
owns_status owns_krylov_extend(owns_krylov *krylov) {
  const int n = krylov->count++;
  owns_complex *product;
  OWNS_NEW(krylov->context, product, krylov->length);
  owns_copy(krylov->length, krylov->direction[n], product);
  OWNS_TRY(krylov->apply(krylov->user, product));
  owns_complex *h = krylov->hessenberg[n], *r = krylov->triangle[n];
  for (int k = 0; k <= n; k++) {
    h[k] = inner_product(krylov, krylov->direction[k], product);
    owns_add(krylov->length, -h[k], krylov->direction[k], product);
  }
  h[n + 1] = normalise(krylov, product);
  krylov->direction[n + 1] = product;
  for (int k = 0; k <= n + 1; k++) {
    r[k] = (k == n) - h[k];
  }
  for (int k = 0; k < n; k++) {
    const owns_complex upper = conj(krylov->cosine[k]) * r[k] + conj(krylov->sine[k]) * r[k + 1];
    r[k + 1] = krylov->cosine[k] * r[k + 1] - krylov->sine[k] * r[k];
    r[k] = upper;
  }
  const double size = hypot(cabs(r[n]), cabs(r[n + 1]));
  krylov->cosine[n] = r[n] / size;
  krylov->sine[n] = r[n + 1] / size;
  r[n] = size;
  krylov->rotated[n + 1] = -krylov->sine[n] * krylov->rotated[n];
  krylov->rotated[n] *= conj(krylov->cosine[n]);
  krylov->contraction = cabs(krylov->sine[n]);
  krylov->residual *= krylov->contraction;
  return OWNS_OK;
}

void owns_krylov_improve(const owns_krylov *krylov, owns_complex *sum) {
  owns_complex z[OWNS_MAX_KRYLOV], of[OWNS_MAX_KRYLOV + 1] = {0};
  for (int n = krylov->count - 1; n >= 0; n--) {
    z[n] = krylov->rotated[n];
    for (int k = n + 1; k < krylov->count; k++) {
      z[n] -= krylov->triangle[k][n] * z[k];
    }
    z[n] /= krylov->triangle[n][n];
    owns_add((size_t)n + 2, z[n], krylov->hessenberg[n], of);
  }
  for (int k = 0; k <= krylov->count; k++) {
    owns_add(krylov->length, of[k], krylov->direction[k], sum);
  }
}
