/* The operator against a complex-step derivative of the nonlinear equations. */
#include "support/testing.h"

#include "equations/system.h"

enum { POINTS = 24, AT = 10, FIELDS = 5, X = 0, Y = 1, Z = 2 };
enum { RHO = OWNS_RHO, U = OWNS_U, V = OWNS_V, W = OWNS_W, T = OWNS_T };

/* A quantity at a point with its derivatives in x, y and z (or theta). */
typedef struct {
  owns_complex value, d[3], dd[3][3];
} field;

/* The same, to first order. */
typedef struct {
  owns_complex value, d[3];
} jet;

static jet first_order(field f) { return (jet){f.value, {f.d[X], f.d[Y], f.d[Z]}}; }

static jet derivative(field f, int j) {
  return (jet){f.d[j], {f.dd[j][X], f.dd[j][Y], f.dd[j][Z]}};
}

static jet sum(double a, jet f, double b, jet g) {
  jet h = {a * f.value + b * g.value, {0}};
  for (int j = 0; j < 3; j++) {
    h.d[j] = a * f.d[j] + b * g.d[j];
  }
  return h;
}

static jet product(jet f, jet g) {
  jet h = {f.value * g.value, {0}};
  for (int j = 0; j < 3; j++) {
    h.d[j] = f.d[j] * g.value + f.value * g.d[j];
  }
  return h;
}

typedef struct {
  owns_physics physics;
  jet curvature, metric; /* 1 / r and 1 / r, or 0 and 1 */
  jet eddy;
} setting;

static jet gradient(const setting *s, field f, int j) {
  return j == Z ? product(s->metric, derivative(f, j)) : derivative(f, j);
}

static owns_complex divergence(const setting *s, const jet flux[3]) {
  return flux[X].d[X] + flux[Y].d[Y] + s->curvature.value * flux[Y].value +
         s->metric.value * flux[Z].d[Z];
}

static jet sutherland(const owns_physics *physics, jet t) {
  jet mu = {1 / physics->reynolds, {0}};
  if (!isnan(physics->gas.temperature)) {
    const double s = physics->gas.sutherland / physics->gas.temperature;
    mu.value *= t.value * csqrt(t.value) * (1 + s) / (t.value + s);
    for (int j = 0; j < 3; j++) {
      mu.d[j] = mu.value * (1.5 / t.value - 1 / (t.value + s)) * t.d[j];
    }
  }
  return mu;
}

/* The steady terms of d(rho)/dt, rho du/dt and rho dT/dt, in stress and flux form. */
static void navier_stokes(const setting *s, const field q[FIELDS], owns_complex rate[FIELDS]) {
  const owns_gas *gas = &s->physics.gas;
  const double gm2 = gas->gamma * s->physics.mach * s->physics.mach;
  const jet rho = first_order(q[RHO]), p = product(rho, first_order(q[T]));
  jet grad[3][3], tau[3][3], mass[3], heat[3];
  for (int i = 0; i < 3; i++) {
    for (int j = 0; j < 3; j++) {
      grad[i][j] = gradient(s, q[U + i], j);
    }
  }
  grad[Y][Z] = sum(1, grad[Y][Z], -1, product(s->curvature, first_order(q[W])));
  grad[Z][Z] = sum(1, grad[Z][Z], 1, product(s->curvature, first_order(q[V])));
  const jet div = sum(1, grad[X][X], 1, sum(1, grad[Y][Y], 1, grad[Z][Z]));
  const jet molecular = sutherland(&s->physics, first_order(q[T]));
  const jet mu = sum(1, molecular, 1, s->eddy);
  const jet lambda = sum(gas->bulk_ratio, molecular, -2. / 3, mu);
  const jet k = sum(1 / gas->prandtl, molecular, 1 / gas->turbulent_prandtl, s->eddy);
  rate[T] = -(gas->gamma - 1) * p.value * div.value;
  for (int i = 0; i < 3; i++) {
    rate[U + i] = -(i == Z ? s->metric.value : 1) * p.d[i] / gm2;
    for (int j = 0; j < 3; j++) {
      tau[i][j] =
          sum(1, product(mu, sum(1, grad[i][j], 1, grad[j][i])), i == j, product(lambda, div));
      rate[U + i] -= rho.value * q[U + j].value * grad[i][j].value;
      rate[T] += (gas->gamma - 1) * gm2 * tau[i][j].value * grad[i][j].value;
    }
    rate[U + i] += divergence(s, tau[i]);
    mass[i] = product(rho, first_order(q[U + i]));
    heat[i] = product(k, gradient(s, q[T], i));
    rate[T] -= mass[i].value * gradient(s, q[T], i).value;
  }
  rate[V] -= s->curvature.value * tau[Z][Z].value;
  rate[W] += s->curvature.value * tau[Y][Z].value;
  rate[RHO] = -divergence(s, mass);
  rate[T] += gas->gamma * divergence(s, heat);
}

/* The derivative of the equations in a direction that is real, by a complex step. */
static void real_derivative(const setting *s, const field mean[FIELDS], const field wave[FIELDS],
                            double (*part)(owns_complex), double change[FIELDS]) {
  const double step = 1e-30;
  field q[FIELDS];
  for (int v = 0; v < FIELDS; v++) {
    q[v].value = mean[v].value + I * step * part(wave[v].value);
    for (int i = 0; i < 3; i++) {
      q[v].d[i] = mean[v].d[i] + I * step * part(wave[v].d[i]);
      for (int j = 0; j < 3; j++) {
        q[v].dd[i][j] = mean[v].dd[i][j] + I * step * part(wave[v].dd[i][j]);
      }
    }
  }
  owns_complex rate[FIELDS];
  navier_stokes(s, q, rate);
  for (int v = 0; v < FIELDS; v++) {
    change[v] = cimag(rate[v]) / step / (v == RHO ? 1 : creal(mean[RHO].value));
  }
}

static owns_complex random_complex(uint64_t *seed) {
  const double real = random_between(seed, -1, 1);
  return CMPLX(real, random_between(seed, -1, 1));
}

/* (value + slope y + bend y^2 / 2) exp(i alpha x + i beta z) */
static field random_wave(uint64_t *seed, owns_complex alpha, double beta) {
  const owns_complex value = random_complex(seed), slope = random_complex(seed);
  const owns_complex ia = I * alpha, ib = I * beta;
  return (field){value,
                 {ia * value, slope, ib * value},
                 {{ia * ia * value, ia * slope, ia * ib * value},
                  {ia * slope, random_complex(seed), ib * slope},
                  {ia * ib * value, ib * slope, ib * ib * value}}};
}

/* The pencil's modes have rho' / rho and T' / T, not rho' and T', going as exp(i alpha x). */
static void follow_mean(field mean, field *wave) {
  const owns_complex rate = mean.d[X] / mean.value;
  wave->dd[X][X] += 2 * rate * wave->d[X];
  wave->d[X] += rate * wave->value;
}

static field random_mean(uint64_t *seed, double size) {
  field f = {0};
  f.value = size * random_between(seed, 0.8, 1.6);
  f.d[X] = size * random_between(seed, -1, 1);
  f.d[Y] = size * random_between(seed, -0.5, 0.5);
  f.dd[Y][Y] = size * random_between(seed, -0.5, 0.5);
  return f;
}

static owns_complex value_at(field f, double dy) {
  return f.value + dy * (f.d[Y] + dy * f.dd[Y][Y] / 2);
}

static owns_mean_value mean_at(field f, double dy) {
  return (owns_mean_value){creal(value_at(f, dy)), creal(f.d[X]), creal(f.d[Y] + dy * f.dd[Y][Y]),
                           creal(f.dd[Y][Y])};
}

static void create_pencil(owns_context *context, int frame, int block, bool odd_m,
                          owns_section *section, owns_pencil **pencil) {
  double y[POINTS];
  for (int i = 0; i < POINTS; i++) {
    y[i] = 0.05 * (i + 0.5);
  }
  owns_context_init(context, NULL);
  assert_ok(context, owns_section_create(context, frames[frame], POINTS, y, section));
  assert_ok(context,
            owns_pencil_create(context, section, block == FIELDS, odd_m, OWNS_KERNEL_AUTO, pencil));
}

static owns_physics some_physics(void) {
  return (owns_physics){.omega = CMPLX(0.7, 0.1),
                        .beta = 2,
                        .mach = 1.3,
                        .reynolds = 3,
                        .gas = {1.4, 0.72, 0.6, 200, 110.4, 0.9},
                        .viscous_x = true};
}

/* Mean flow and wave are quadratic in y, so the differences are exact, even that of p'. */
static void compare(owns_physics physics, int frame, int block, uint64_t seed) {
  owns_context context;
  owns_section section;
  owns_pencil *pencil;
  create_pencil(&context, frame, block, false, &section, &pencil);
  section.grid.sigma[AT] = 0.3;
  const owns_complex alpha = random_complex(&seed);
  field mean[FIELDS] = {{0}}, wave[FIELDS] = {{0}};
  const field eddy = random_mean(&seed, isfinite(physics.reynolds) ? 0.2 : 0);
  for (int v = 0; v < FIELDS; v++) {
    if (v != W || block == FIELDS) {
      mean[v] = random_mean(&seed, 1);
      wave[v] = random_wave(&seed, alpha, physics.beta);
    }
  }
  follow_mean(mean[RHO], &wave[RHO]);
  follow_mean(mean[T], &wave[T]);
  owns_mean_point points[POINTS];
  owns_complex q[POINTS * FIELDS], result[POINTS * FIELDS];
  for (int i = 0; i < POINTS; i++) {
    const double dy = section.grid.y[i] - section.grid.y[AT];
    points[i] =
        (owns_mean_point){mean_at(mean[RHO], dy), mean_at(mean[U], dy), mean_at(mean[V], dy),
                          mean_at(mean[W], dy),   mean_at(mean[T], dy), mean_at(eddy, dy)};
    for (int slot = 0; slot < block; slot++) {
      q[i * block + slot] = value_at(wave[slot == block - 1 ? T : slot], dy);
    }
    q[i * block] /= points[i].rho.value;
    q[i * block + block - 1] /= points[i].T.value;
  }
  owns_operator_build(&physics, &section, points, pencil);
  owns_pencil_apply(pencil, owns_blend_at(alpha, 1), q, result);

  setting s = {physics, {0, {0}}, {1, {0}}, first_order(eddy)};
  if (frames[frame].round) {
    s.curvature = s.metric =
        (jet){1 / section.grid.y[AT], {0, -1 / (section.grid.y[AT] * section.grid.y[AT]), 0}};
  }
  double real[FIELDS], imaginary[FIELDS];
  real_derivative(&s, mean, wave, creal, real);
  real_derivative(&s, mean, wave, cimag, imaginary);
  for (int slot = 0; slot < block; slot++) {
    const int v = slot == block - 1 ? T : slot;
    const owns_complex unsteady = (I * physics.omega - section.grid.sigma[AT]) * wave[v].value;
    const owns_complex unit = v == RHO || v == T ? mean[v].value : 1;
    assert_near(unit * result[AT * block + slot], unsteady + CMPLX(real[v], imaginary[v]), 1e-10);
  }
  owns_context_release(&context);
}

static void compare_everywhere(owns_physics physics) {
  owns_physics plane_wave = physics;
  plane_wave.beta = 0;
  for (uint64_t seed = 1; seed <= 20; seed++) {
    compare(physics, WALL, 5, seed);
    compare(physics, ROUND, 5, seed);
    compare(physics, ROUND_WALL, 5, seed);
    compare(plane_wave, FREE, 4, seed);
    compare(plane_wave, ROUND, 4, seed);
  }
}

static void matches_with_sutherland_viscosity(void **state) {
  (void)state;
  compare_everywhere(some_physics());
}

static void matches_with_constant_viscosity(void **state) {
  (void)state;
  owns_physics physics = some_physics();
  physics.gas.temperature = NAN;
  compare_everywhere(physics);
}

static void matches_when_inviscid(void **state) {
  (void)state;
  owns_physics physics = some_physics();
  physics.reynolds = INFINITY;
  compare_everywhere(physics);
}

static void build_sheared(const owns_physics *physics, const owns_section *section,
                          owns_pencil *pencil) {
  owns_mean_point mean[POINTS];
  for (int i = 0; i < POINTS; i++) {
    const double y = section->grid.y[i];
    mean[i] = (owns_mean_point){.rho = {1, 0, 0, 0}, .u = {y, 0.1, 1, 0}, .T = {1, 0.1, 0, 0}};
  }
  owns_operator_build(physics, section, mean, pencil);
}

static void without_viscous_x_a_is_eulers(void **state) {
  (void)state;
  owns_context context;
  owns_section section;
  owns_pencil *pencil;
  create_pencil(&context, WALL, FIELDS, false, &section, &pencil);
  uint64_t seed = 1;
  owns_complex q[POINTS * FIELDS], dropped[POINTS * FIELDS], inviscid[POINTS * FIELDS];
  for (int row = 0; row < owns_pencil_size(pencil); row++) {
    q[row] = random_complex(&seed);
  }
  owns_physics physics = some_physics();
  physics.viscous_x = false;
  build_sheared(&physics, &section, pencil);
  owns_pencil_apply(pencil, (owns_blend){0, 1, 1}, q, dropped);
  physics.reynolds = INFINITY;
  build_sheared(&physics, &section, pencil);
  owns_pencil_apply(pencil, (owns_blend){0, 1, 0}, q, inviscid);
  for (int row = 0; row < owns_pencil_size(pencil); row++) {
    assert_near(dropped[row], inviscid[row], 1e-14);
  }
  owns_context_release(&context);
}

static void boundary_rows_hold_their_conditions(void **state) {
  (void)state;
  owns_context context;
  owns_section section;
  owns_pencil *pencil;
  create_pencil(&context, WALL, FIELDS, false, &section, &pencil);
  owns_complex q[POINTS * FIELDS], result[POINTS * FIELDS];
  for (int row = 0; row < owns_pencil_size(pencil); row++) {
    q[row] = 1 + 3 * section.grid.y[row / FIELDS];
  }
  owns_physics physics = some_physics();
  for (int adiabatic = 0; adiabatic < 2; adiabatic++) {
    physics.adiabatic_wall = adiabatic;
    build_sheared(&physics, &section, pencil);
    owns_pencil_apply(pencil, owns_blend_at(CMPLX(1, 2), 1), q, result);
    int conditions = 0;
    for (int row = 0; row < owns_pencil_size(pencil); row++) {
      if (owns_section_holds(&section, row / FIELDS, (owns_variable)(row % FIELDS))) {
        assert_near(result[row], adiabatic && row == T ? 3 : q[row], 1e-12);
        conditions++;
      }
    }
    assert_int_equal(conditions, 2 * FIELDS - 1);
    assert_false(owns_section_holds(&section, 0, OWNS_RHO));
  }
  owns_context_release(&context);
}

/* In still air, a uniform sideways velocity with a uniform sideways density gradient is smooth
 * across the axis: v = cos(theta), w = -sin(theta), rho = r cos(theta). */
static void the_axis_has_the_parity_of_m(void **state) {
  (void)state;
  owns_context context;
  owns_section section;
  owns_pencil *pencil;
  create_pencil(&context, ROUND, FIELDS, true, &section, &pencil);
  owns_physics physics = some_physics();
  physics.omega = 0;
  physics.beta = 1;
  owns_mean_point mean[POINTS];
  owns_complex q[POINTS][FIELDS] = {{0}}, result[POINTS][FIELDS];
  for (int i = 0; i < POINTS; i++) {
    mean[i] = (owns_mean_point){.rho = {1, 0, 0, 0}, .T = {1, 0, 0, 0}};
    q[i][RHO] = section.grid.y[i];
    q[i][V] = 1;
    q[i][W] = I;
  }
  owns_operator_build(&physics, &section, mean, pencil);
  owns_pencil_apply(pencil, owns_blend_at(0, 1), q[0], result[0]);
  const double push = -1 / (physics.gas.gamma * physics.mach * physics.mach);
  const owns_complex expected[FIELDS] = {0, 0, push, I * push, 0};
  for (int row = 0; row < 4 * FIELDS; row++) {
    assert_near(result[row / FIELDS][row % FIELDS], expected[row % FIELDS], 1e-10);
  }
  owns_context_release(&context);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(matches_with_sutherland_viscosity),
                                     cmocka_unit_test(matches_with_constant_viscosity),
                                     cmocka_unit_test(matches_when_inviscid),
                                     cmocka_unit_test(without_viscous_x_a_is_eulers),
                                     cmocka_unit_test(boundary_rows_hold_their_conditions),
                                     cmocka_unit_test(the_axis_has_the_parity_of_m)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
