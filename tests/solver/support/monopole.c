#define _DEFAULT_SOURCE /* Bessel functions */
#include "support/monopole.h"

const owns_forcing heat = {.equation = OWNS_T, .amplitude = 1, .width = 0.07};

/* Of the convected wave equation: a Hankel function in the plane, and a spherical one in space. */
static owns_complex green(medium air, double x, double y) {
  const double b2 = 1 - air.mach * air.mach, r = sqrt(x * x + b2 * y * y), z = air.k * r / b2;
  const owns_complex spreading =
      air.round ? cexp(I * z) / (4 * OWNS_PI * r) : I * CMPLX(j0(z), y0(z)) / (4 * sqrt(b2));
  return spreading * cexp(-I * air.k * air.mach * x / b2);
}

/* The source drives that equation through D/Dt, and each ray takes its Fourier
 * transform at the ray's own wavenumber. */
owns_complex sound_of_heat(medium air, double x, double y) {
  const double b2 = 1 - air.mach * air.mach, r = sqrt(x * x + b2 * y * y), h = 1e-5;
  const double ray = air.k * (1 - air.mach * x / r) / b2;
  const double volume = pow(sqrt(OWNS_PI) * heat.width, air.round ? 3 : 2);
  const owns_complex slope = (green(air, x + h, y) - green(air, x - h, y)) / (2 * h);
  return volume * exp(-pow(ray * heat.width, 2) / 4) / 1.4 *
         (-I * air.k * green(air, x, y) + air.mach * slope);
}
