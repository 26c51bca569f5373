/* The gas's viscosity law. */
#ifndef OWNS_FLOW_GAS_H
#define OWNS_FLOW_GAS_H

#include "core/simd.h"

/* mu over the free stream's, and its first two derivatives in T; and the same in each lane. */
typedef struct {
  double value, dT, dTT;
} owns_viscosity;

typedef struct {
  owns_vec value, dT, dTT;
} owns_viscosities;

/* Sutherland's law, mu = T^(3/2) (1 + S) / (T + S), or 1 for a gas with no temperature. */
OWNS_INLINE owns_viscosities owns_gas_viscosities(const owns_gas *gas, owns_vec T) {
  if (isnan(gas->temperature)) {
    return (owns_viscosities){owns_splat(1), {0}, {0}};
  }
  const double S = gas->sutherland / gas->temperature;
  const owns_vec over_sum = 1 / (T + S), over_T = 1 / T;
  const owns_vec mu = T * owns_sqrt(T) * (1 + S) * over_sum, log_slope = 1.5 * over_T - over_sum;
  return (owns_viscosities){
      mu, mu * log_slope,
      mu * (log_slope * log_slope - 1.5 * over_T * over_T + over_sum * over_sum)};
}

static inline owns_viscosity owns_gas_viscosity(const owns_gas *gas, double T) {
  const owns_viscosities mu = owns_gas_viscosities(gas, owns_splat(T));
  return (owns_viscosity){mu.value[0], mu.dT[0], mu.dTT[0]};
}

#endif
