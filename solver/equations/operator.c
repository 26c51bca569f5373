/* The equations, with D = d/dt + u . grad, S = grad u + (grad u)', and p = rho T / (gamma M^2):
 *
 *     D rho = -rho div u
 *     rho D u = -grad p + div tau                        tau = mu S + lambda (div u) I
 *     rho D T = -(gamma - 1) rho T div u + gamma div (k grad T)
 *               + gamma (gamma - 1) M^2 tau : grad u
 *
 * They are linearised as they stand, and only then divided by the mean density: the mean flow need
 * not be an exact steady solution. One set of formulas serves both frames, through the
 * section's 1 / r, which is zero in a planar one, and d/dz = i beta or i m / r.
 *
 * A `vec` is one quantity at several points. This is a wide source: see core/simd.h.
 */
#include "equations/system.h"

#include "flow/gas.h"
#include "flow/strip.h"
#include "linear/terms.h"

enum { RHO = OWNS_RHO, U = OWNS_U, V = OWNS_V, W = OWNS_W, T = OWNS_T, N = OWNS_UNKNOWNS };

typedef owns_vec vec;
typedef owns_terms terms;

/* What the equations need to know of a point. */
typedef struct {
  const owns_mean_strip *mean;
  vec over_r; /* 1 / r */
  vec k;      /* d/dz = i k */
  vec volume; /* 1 / rho */
  vec div;    /* of the mean velocity */
} place;

/* A symmetric tensor. */
typedef struct {
  vec xx, yy, zz, xy, xz, yz;
} tensor;

/* A transport coefficient and its gradient. */
typedef struct {
  vec value, dx, dy;
} transport;

/* Over the Reynolds number. */
OWNS_INLINE owns_viscosities viscosity_at(const owns_physics *physics, vec temperature) {
  const owns_viscosities mu = owns_gas_viscosities(&physics->gas, temperature);
  const double scale = 1 / physics->reynolds;
  return (owns_viscosities){scale * mu.value, scale * mu.dT, scale * mu.dTT};
}

/* molecular times mu, plus turbulent times the eddy viscosity, over the mean density. */
OWNS_INLINE transport transport_at(const place *at, owns_viscosities mu, double molecular,
                                   double turbulent) {
  const owns_mean_strip *m = at->mean;
  return (transport){at->volume * (molecular * mu.value + turbulent * m->eddy.value),
                     at->volume * (molecular * mu.dT * m->T.dx + turbulent * m->eddy.dx),
                     at->volume * (molecular * mu.dT * m->T.dy + turbulent * m->eddy.dy)};
}

/* The mean flow's mu S + lambda (div u) I. */
OWNS_INLINE tensor mean_stress(const place *at, vec mu, vec lambda) {
  const owns_mean_strip *m = at->mean;
  return (tensor){.xx = 2 * mu * m->u.dx + lambda * at->div,
                  .yy = 2 * mu * m->v.dy + lambda * at->div,
                  .zz = 2 * mu * at->over_r * m->v.value + lambda * at->div,
                  .xy = mu * (m->u.dy + m->v.dx),
                  .xz = mu * m->w.dx,
                  .yz = mu * (m->w.dy - at->over_r * m->w.value)};
}

/* div (coefficient grad q), for one variable taken as a scalar. */
OWNS_INLINE void add_diffusion(const place *at, transport coefficient, int variable, terms *t) {
  t->xx[variable] += coefficient.value;
  t->yy[variable] += coefficient.value;
  t->x[variable][variable] += coefficient.dx;
  t->y[variable][variable] += coefficient.dy + coefficient.value * at->over_r;
  t->q[variable][variable] -= coefficient.value * at->k * at->k;
}

/* factor times div u' = u_x + v_y + v / r + i k w. */
OWNS_INLINE void add_divergence(const place *at, vec factor, int equation, terms *t) {
  t->x[equation][U] += factor;
  t->y[equation][V] += factor;
  t->q[equation][V] += factor * at->over_r;
  t->iq[equation][W] += factor * at->k;
}

/* The disturbance's own stress: div (mu grad u') + (grad u')' grad mu + (mu + lambda) grad div u'
 * + (div u') grad lambda. */
OWNS_INLINE void add_viscous_stress(const place *at, transport mu, transport lambda, terms *t) {
  const vec c = at->over_r, k = at->k, both = mu.value + lambda.value;
  add_diffusion(at, mu, U, t);
  add_diffusion(at, mu, V, t);
  add_diffusion(at, mu, W, t);
  t->q[V][V] -= mu.value * c * c;
  t->iq[V][W] -= 2 * mu.value * c * k;
  t->q[W][W] -= mu.value * c * c;
  t->iq[W][V] += 2 * mu.value * c * k;

  t->x[U][U] += mu.dx;
  t->x[U][V] += mu.dy;
  t->y[V][U] += mu.dx;
  t->y[V][V] += mu.dy;
  t->iq[W][U] += k * mu.dx;
  t->iq[W][V] += k * mu.dy;
  t->q[W][W] -= c * mu.dy;

  t->xy += both;
  t->xx[U] += both;
  t->x[U][V] += both * c;
  t->x[U][W] += both * k;
  t->yy[V] += both;
  t->y[V][V] += both * c;
  t->q[V][V] -= both * c * c;
  t->y[V][W] += both * k;
  t->iq[V][W] -= both * c * k;
  t->x[W][U] += both * k;
  t->y[W][V] += both * k;
  t->iq[W][V] += both * c * k;
  t->q[W][W] -= both * k * k;

  add_divergence(at, lambda.dx, U, t);
  add_divergence(at, lambda.dy, V, t);
}

/* div (mu' F) for a mean flux F per unit of viscosity, where mu' = (d mu / dT) T'. */
OWNS_INLINE void add_varying_viscosity(const place *at, owns_viscosities mu, const vec flux[3],
                                       vec div_flux, int equation, terms *t) {
  const owns_mean_strip *m = at->mean;
  const vec dT = mu.dT * at->volume, dTT = mu.dTT * at->volume;
  t->x[equation][T] += dT * flux[0];
  t->y[equation][T] += dT * flux[1];
  t->q[equation][T] += dT * div_flux + dTT * (flux[0] * m->T.dx + flux[1] * m->T.dy);
  t->iq[equation][T] += dT * at->k * flux[2];
}

/* The mean strain, acting through the viscosity's change with T'. `second` is lambda / mu. */
OWNS_INLINE void add_mean_strain(const place *at, owns_viscosities mu, double second, terms *t) {
  const owns_mean_strip *m = at->mean;
  const vec c = at->over_r;
  const tensor s = mean_stress(at, owns_splat(1), owns_splat(second));
  const vec div_x = m->u.dyy + c * m->u.dy + (1 + second) * c * m->v.dx;
  const vec div_y = (2 + second) * (m->v.dyy + c * m->v.dy - c * c * m->v.value);
  const vec div_z = m->w.dyy + c * m->w.dy - c * c * m->w.value;
  add_varying_viscosity(at, mu, (vec[]){s.xx, s.xy, s.xz}, div_x, U, t);
  add_varying_viscosity(at, mu, (vec[]){s.xy, s.yy, s.yz}, div_y, V, t);
  add_varying_viscosity(at, mu, (vec[]){s.xz, s.yz, s.zz}, div_z, W, t);
}

/* 2 tau : grad u' + mu' s : grad u, for the mean stress tau and its change s with mu. */
OWNS_INLINE void add_dissipation(const place *at, tensor tau, tensor s, terms *t) {
  const owns_mean_strip *m = at->mean;
  const vec c = at->over_r, k = at->k;
  t->x[T][U] += 2 * tau.xx;
  t->x[T][V] += 2 * tau.xy;
  t->x[T][W] += 2 * tau.xz;
  t->y[T][U] += 2 * tau.xy;
  t->y[T][V] += 2 * tau.yy;
  t->y[T][W] += 2 * tau.yz;
  t->iq[T][U] += 2 * k * tau.xz;
  t->q[T][V] += 2 * c * tau.zz;
  t->iq[T][V] += 2 * k * tau.yz;
  t->q[T][W] += -2 * c * tau.yz;
  t->iq[T][W] += 2 * k * tau.zz;
  t->q[T][T] += s.xx * m->u.dx + s.yy * m->v.dy + s.zz * c * m->v.value +
                s.xy * (m->u.dy + m->v.dx) + s.xz * m->w.dx + s.yz * (m->w.dy - c * m->w.value);
}

/* The eddy viscosity is frozen: it has no disturbance, and no bulk viscosity. */
OWNS_INLINE void add_viscous(const owns_physics *physics, const place *at, terms *t) {
  const owns_mean_strip *m = at->mean;
  const owns_gas *gas = &physics->gas;
  const owns_viscosities molecular = viscosity_at(physics, m->T.value);
  const double second = gas->bulk_ratio - 2. / 3;
  const transport mu = transport_at(at, molecular, 1, 1);
  const transport lambda = transport_at(at, molecular, second, -2. / 3);
  add_viscous_stress(at, mu, lambda, t);
  add_mean_strain(at, molecular, second, t);

  const double conduction = gas->gamma / gas->prandtl;
  add_diffusion(at, transport_at(at, molecular, conduction, gas->gamma / gas->turbulent_prandtl), T,
                t);
  add_varying_viscosity(at, molecular, (vec[]){conduction * m->T.dx, conduction * m->T.dy, {0}},
                        conduction * (m->T.dyy + at->over_r * m->T.dy), T, t);

  const double heating = gas->gamma * (gas->gamma - 1) * physics->mach * physics->mach;
  const vec change = heating * molecular.dT * at->volume;
  add_dissipation(at, mean_stress(at, heating * mu.value, heating * lambda.value),
                  mean_stress(at, change, change * second), t);
}

/* -(U . grad q' + u' . grad Q) for a variable of mean Q; returns U . grad Q. */
OWNS_INLINE vec add_advection(const place *at, owns_mean_values mean, int variable, terms *t) {
  const owns_mean_strip *m = at->mean;
  t->x[variable][variable] -= m->u.value;
  t->y[variable][variable] -= m->v.value;
  t->iq[variable][variable] -= at->k * m->w.value;
  t->q[variable][U] -= mean.dx;
  t->q[variable][V] -= mean.dy;
  return m->u.value * mean.dx + m->v.value * mean.dy;
}

/* Euler's equations. */
OWNS_INLINE void add_inviscid(const owns_physics *physics, const place *at, terms *t) {
  const owns_mean_strip *m = at->mean;
  const double gamma = physics->gas.gamma;
  const vec spin = at->over_r * m->w.value;

  add_advection(at, m->rho, RHO, t);
  add_divergence(at, -m->rho.value, RHO, t);
  t->q[RHO][RHO] -= at->div;

  /* rho' times the mean flow's acceleration. */
  t->q[U][RHO] -= at->volume * add_advection(at, m->u, U, t);
  t->q[V][RHO] -= at->volume * (add_advection(at, m->v, V, t) - spin * m->w.value);
  t->q[W][RHO] -= at->volume * (add_advection(at, m->w, W, t) + spin * m->v.value);
  t->q[V][W] += 2 * spin;
  t->q[W][V] -= spin;
  t->q[W][W] -= at->over_r * m->v.value;

  const vec push = at->volume / (gamma * physics->mach * physics->mach);
  t->x[U][RHO] -= push * m->T.value;
  t->x[U][T] -= push * m->rho.value;
  t->q[U][RHO] -= push * m->T.dx;
  t->q[U][T] -= push * m->rho.dx;
  /* dp'/dy is differenced whole. At low Mach number its two parts nearly cancel, and apart they
   * would leave a truncation error of order 1 / M^2. */
  t->pressure = -push;
  t->iq[W][RHO] -= at->k * push * m->T.value;
  t->iq[W][T] -= at->k * push * m->rho.value;

  const vec work = (gamma - 1) * m->T.value;
  t->q[T][RHO] -= at->volume * (add_advection(at, m->T, T, t) + work * at->div);
  add_divergence(at, -work, T, t);
  t->q[T][T] -= (gamma - 1) * at->div;
}

/* Term by term, so that the compiler sees each zero. */
OWNS_INLINE void clear_x(terms *t) {
  OWNS_UNROLL
  for (int e = 0; e < N; e++) {
    OWNS_UNROLL
    for (int u = 0; u < N; u++) {
      t->x[e][u] = (vec){0};
    }
    t->xx[e] = (vec){0};
  }
  t->xy = (vec){0};
}

OWNS_INLINE void clear(terms *t) {
  clear_x(t);
  OWNS_UNROLL
  for (int e = 0; e < N; e++) {
    OWNS_UNROLL
    for (int u = 0; u < N; u++) {
      t->q[e][u] = t->iq[e][u] = t->y[e][u] = (vec){0};
    }
    t->yy[e] = (vec){0};
  }
}

OWNS_INLINE void linearise(const owns_physics *physics, const place *at, terms *t) {
  if (isfinite(physics->reynolds)) {
    add_viscous(physics, at, t);
  }
  if (!physics->viscous_x) {
    clear_x(t);
  }
  add_inviscid(physics, at, t);
}

/* Changes an unknown q' to q' / Q, for its mean Q. Frozen at a station, rho' and T' themselves
 * would give entropy a false pressure gradient of order 1 / M^2, and the spectrum false
 * instabilities. Terms in y take their Q from each point of the stencil, later. */
OWNS_INLINE void make_relative(int variable, owns_mean_values mean, terms *t) {
  const vec inverse = 1 / mean.value;
  OWNS_UNROLL
  for (int equation = 0; equation < N; equation++) {
    t->q[equation][variable] =
        t->q[equation][variable] * mean.value + t->x[equation][variable] * mean.dx;
    t->iq[equation][variable] *= mean.value;
    t->x[equation][variable] *= mean.value;
  }
  t->x[variable][variable] += 2 * t->xx[variable] * mean.dx;
  OWNS_UNROLL
  for (int unknown = 0; unknown < N; unknown++) {
    t->q[variable][unknown] *= inverse;
    t->iq[variable][unknown] *= inverse;
    t->x[variable][unknown] *= inverse;
    t->y[variable][unknown] *= inverse;
  }
  t->yy[variable] *= inverse;
}

OWNS_INLINE void build_strip(const owns_physics *physics, const owns_section *section,
                             const owns_mean_strip *mean, int first, terms *t) {
  const int points = section->grid.points;
  owns_metric spare[OWNS_WIDTH];
  const owns_metric *metric = owns_strip_of(section->metric, sizeof *spare, points, first, spare);
  const owns_pairs radius_and_span =
      owns_load_pairs((const double *)metric, sizeof *metric / sizeof(double));
  const place at = {.mean = mean,
                    .over_r = radius_and_span.first,
                    .k = physics->beta * radius_and_span.second,
                    .volume = 1 / mean->rho.value,
                    .div = mean->u.dx + mean->v.dy + radius_and_span.first * mean->v.value};
  clear(t);
  linearise(physics, &at, t);
  make_relative(RHO, mean->rho, t);
  make_relative(T, mean->T, t);
  const vec sigma = owns_load_strip(section->grid.sigma, points, first);
  OWNS_UNROLL
  for (int variable = 0; variable < N; variable++) {
    t->q[variable][variable] -= cimag(physics->omega) + sigma;
    t->iq[variable][variable] += creal(physics->omega);
  }
}

void OWNS_OWN(owns_operator_fill)(const owns_physics *physics, const owns_section *section,
                                  const owns_mean_point *mean, owns_pencil *pencil) {
  const int points = section->grid.points;
  for (int first = 0; first < points; first += OWNS_WIDTH) {
    const owns_mean_strip strip = owns_mean_load(mean, points, first);
    terms t;
    build_strip(physics, section, &strip, first, &t);
    OWNS_OWN(owns_pencil_set)(pencil, first, &t);
  }
}
