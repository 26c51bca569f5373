/* The gas's viscosity law. */
#ifndef OWNS_FLOW_GAS_H
#define OWNS_FLOW_GAS_H

#include "owns.h"

#include <math.h>

/* mu over the free stream's, and its first two derivatives in T. */
typedef struct {
  double value, dT, dTT;
} owns_viscosity;

/* Sutherland's law, mu = T^(3/2) (1 + S) / (T + S), or 1 for a gas with no temperature. */
static inline owns_viscosity owns_gas_viscosity(const owns_gas *gas, double T) {
  if (isnan(gas->temperature)) {
    return (owns_viscosity){1, 0, 0};
  }
  const double S = gas->sutherland / gas->temperature, over_sum = 1 / (T + S);
  const double mu = T * sqrt(T) * (1 + S) * over_sum, log_slope = 1.5 / T - over_sum;
  return (owns_viscosity){mu, mu * log_slope,
                          mu * (log_slope * log_slope - 1.5 / (T * T) + over_sum * over_sum)};
}

#endif
