#include "core/context.h"

void owns_problem_init(owns_problem *problem) {
  const owns_window everywhere = {NAN, NAN, NAN, NAN};
  *problem = (owns_problem){
      .flow = {.mach = NAN,
               .reynolds = NAN,
               .wall_temperature = NAN,
               .temperature_ratio = 1,
               .core_length = 6.2,
               .thickness = 0.01,
               .spreading_rate = 0.03,
               .velocity_ratio = 0.5,
               .eddy_scale = 1},
      .gas = {.gamma = 1.4,
              .prandtl = 0.72,
              .temperature = NAN,
              .sutherland = 110.4,
              .turbulent_prandtl = 0.9},
      .wave = {.omega = NAN},
      .x = {.start = NAN, .end = NAN},
      .y = {.min = NAN, .max = NAN},
      .inlet = {.guess = NAN},
      .numerics = {.tolerance = 0.01,
                   .estimate_error = true,
                   .viscous_x = true,
                   .mixed_precision = true,
                   .recursion = {.c = NAN}},
      .symmetry_y = NAN,
      .resolvent = {.gains = 3, .forcing = everywhere, .response = everywhere},
  };
}
