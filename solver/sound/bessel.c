#include "sound/bessel.h"

/* Below this |z| the power series loses less to rounding than the asymptotic one leaves out. */
static const double asymptotic_from = 8;
static const double euler = 0.57721566490153286, last_term = 1e-9;

/* K_0 exp(z), and K_1 / K_0. */
typedef struct {
  owns_complex scaled, rise;
} lowest;

/* DLMF 10.31.2, and the Wronskian I_0 K_1 + I_1 K_0 = 1 / z. */
static lowest by_powers(owns_complex z) {
  const owns_complex logarithm = clog(z / 2) + euler;
  owns_complex term = 1, i0 = 1, i1 = 1, k0 = -logarithm;
  double harmonic = 0;
  for (int n = 1; owns_abs2(term) > pow(last_term, 4); n++) {
    term *= z * z / (4 * n * n);
    harmonic += 1.0 / n;
    i0 += term;
    i1 += term / (n + 1);
    k0 += term * (harmonic - logarithm);
  }
  return (lowest){k0 * cexp(z), (1 / (z * k0) - i1 * z / 2) / i0};
}

/* DLMF 10.40.2, as far as its terms fall. */
static lowest by_inverse_powers(owns_complex z) {
  const owns_complex over = 1 / (8 * z);
  owns_complex term[2] = {1, 1}, sum[2] = {1, 1};
  for (int n = 1; n <= 2 * asymptotic_from && owns_abs2(term[1]) > last_term * last_term; n++) {
    for (int m = 0; m < 2; m++) {
      term[m] *= over * ((4.0 * m - (2 * n - 1) * (2 * n - 1)) / n);
      sum[m] += term[m];
    }
  }
  return (lowest){sum[0] * csqrt(4 * OWNS_PI * over), sum[1] / sum[0]};
}

static lowest lowest_at(owns_complex z) {
  return owns_abs2(z) < asymptotic_from * asymptotic_from ? by_powers(z) : by_inverse_powers(z);
}

/* K_(n+1) = K_(n-1) + 2 n K_n / z, which is stable upwards. */
owns_radial owns_bessel_ratio(int m, owns_complex from, owns_complex to) {
  lowest inner = lowest_at(from), outer = lowest_at(to);
  owns_complex gain = cexp(from - to) * outer.scaled / inner.scaled;
  for (int n = 1; n <= m; n++) {
    gain *= outer.rise / inner.rise;
    inner.rise = 1 / inner.rise + 2 * n / from;
    outer.rise = 1 / outer.rise + 2 * n / to;
  }
  return (owns_radial){gain, m / to - outer.rise};
}
