#include "march/shoot.h"
#include "core/complex_vec.h"

enum { RESCALING = 8 };

/* The equation at a point. */
typedef struct {
  owns_cvec compliance; /* rho sigma^2 */
  owns_cvec excess;     /* -ky^2 */
} medium;

OWNS_INLINE medium medium_at(const owns_system *system, int i, owns_cvec alpha) {
  const owns_mean_point *mean = &system->mean[i];
  const owns_physics *physics = &system->physics;
  const double beta = physics->beta * system->section.metric[i].span;
  const owns_cvec sigma = owns_csub(owns_csplat(physics->omega - beta * mean->w.value),
                                    owns_cscale(owns_splat(mean->u.value), alpha));
  const owns_cvec square = owns_cmul(sigma, sigma);
  const owns_vec slowness2 = owns_splat(physics->mach * physics->mach / mean->T.value);
  const owns_cvec along = owns_cadd(owns_cmul(alpha, alpha), owns_csplat(beta * beta));
  return (medium){owns_cscale(owns_splat(mean->rho.value), square),
                  owns_csub(along, owns_cscale(slowness2, square))};
}

static double area_at(const owns_section *section, double y) {
  return section->frame.round ? y : 1;
}

/* The flux of a wave that dies away beyond point i, inwards, over its p. */
static owns_cvec admittance(const owns_section *section, int i, medium there) {
  owns_complex decay[OWNS_WIDTH];
  owns_cstore(there.excess, decay);
  for (int k = 0; k < OWNS_WIDTH; k++) {
    decay[k] = area_at(section, section->grid.y[i]) *
               (csqrt(decay[k]) + section->metric[i].inverse_radius / 2);
  }
  return owns_cdiv(owns_cload(decay), there.compliance);
}

/* By finite volumes. Taking p as 1 at the core keeps the layer's exponential out of the flux. */
static owns_cvec shoot_strip(const owns_duct_wall *wall, owns_cvec alpha, owns_mask *zeros) {
  const owns_section *section = &wall->system->section;
  const double *y = section->grid.y;
  medium here = medium_at(wall->system, wall->edge, alpha);
  owns_cvec p = owns_csplat(1), flux = admittance(section, wall->edge, here);
  for (int i = wall->edge - 1; i >= section->grid.first; i--) {
    const double gap = (y[i + 1] - y[i]) / (2 * area_at(section, (y[i] + y[i + 1]) / 2));
    const owns_cvec above = here.compliance;
    const owns_vec before = p.re;
    here = medium_at(wall->system, i, alpha);
    const owns_cvec link = owns_cscale(owns_splat(gap), owns_cadd(above, here.compliance));
    const owns_cvec spring =
        owns_cscale(owns_splat(section->metric[i].volume), owns_cdiv(here.excess, here.compliance));
    p = owns_cadd(p, owns_cmul(link, flux));
    flux = owns_cadd(flux, owns_cmul(spring, p));
    *zeros -= p.re * before < 0; /* a true lane is -1 */
    if (i >= wall->core && (i - wall->core) % RESCALING == 0) {
      flux = owns_cdiv(flux, p);
      p = owns_csplat(1);
    }
  }
  if (section->frame.below == OWNS_BOUNDARY_OPEN) {
    flux = owns_cadd(flux, owns_cmul(admittance(section, section->grid.first, here), p));
  }
  *zeros -= flux.re * p.re < 0;
  return flux;
}

void OWNS_OWN(owns_shoot)(const owns_duct_wall *wall, int count, owns_trial *trials) {
  for (; count > 0; count -= OWNS_WIDTH, trials += OWNS_WIDTH) {
    owns_complex lanes[OWNS_WIDTH];
    owns_mask zeros = {0};
    for (int k = 0; k < OWNS_WIDTH; k++) {
      lanes[k] = trials[k < count ? k : 0].alpha;
    }
    owns_cstore(shoot_strip(wall, owns_cload(lanes), &zeros), lanes);
    for (int k = 0; k < OWNS_WIDTH && k < count; k++) {
      trials[k].flux = lanes[k];
      trials[k].zeros = (int)zeros[k];
    }
  }
}
