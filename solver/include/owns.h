/* libowns: one-way marches of the linearised compressible Navier-Stokes equations.
 *
 * Fill an owns_problem, starting from owns_problem_init(), and call owns_solve().
 *
 * Disturbances go as exp(-i omega t + i beta z), or exp(i m theta) in a round flow. Velocity,
 * density and temperature are over the free stream's (a jet's: the exit's), pressure is over
 * rho U^2, and lengths are in any one unit. A number that may be left to the solver is NAN, a
 * count is 0.
 *
 * The library never prints or aborts and keeps no global state, so any number of threads may solve
 * at once. A threaded caller holds OpenBLAS to one thread.
 *
 * How this header grows, so that callers need neither an edit nor a new build:
 * - A new input takes its bytes from a `reserved` array, and its zero means "as before". Those
 *   arrays are zero: owns_problem_init() clears them, and so does any initialiser.
 * - A new output goes at the end of owns_result or owns_station, which only the library makes.
 * - No other struct changes, since callers fill them by position or hold them in arrays. More about
 *   each probe or mode, say, goes in a second array beside the first.
 * - Enums grow at their ends, and functions are added but never changed.
 */
#ifndef OWNS_H
#define OWNS_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
__extension__ typedef double _Complex owns_complex; /* laid out as std::complex<double> is */
#else
typedef double _Complex owns_complex;
#endif

const char *owns_version(void);

/* ---- Status ---- */

typedef enum {
  OWNS_OK,
  OWNS_BAD_INPUT,    /* the problem cannot be solved as stated */
  OWNS_NO_MEMORY,    /* the machine's memory, or the monitor's limit, ran out */
  OWNS_NUMERICAL,    /* a march blew up, or an iteration did not converge */
  OWNS_CANCELLED,    /* the monitor asked to stop */
  OWNS_OUTPUT_FAILED /* the monitor refused a field */
} owns_status;

typedef struct {
  char message[512]; /* the cause, in the user's terms */
} owns_error;

/* ---- Limits ---- */

enum {
  OWNS_MIN_POINTS = 24,
  OWNS_MAX_POINTS = 20000,
  OWNS_MAX_STEPS = 100000,
  OWNS_MAX_ORDER = 64,
  OWNS_MAX_PROBES = 64,
  OWNS_MAX_OBSERVERS = 361,
  OWNS_MAX_FORCINGS = 64,
  OWNS_MAX_GAINS = 10
};

/* ---- The mean flow ---- */

typedef enum { OWNS_RHO, OWNS_U, OWNS_V, OWNS_W, OWNS_T, OWNS_P, OWNS_VARIABLES } owns_variable;

typedef enum {
  OWNS_FLOW_FLAT_PLATE,
  OWNS_FLOW_JET,
  OWNS_FLOW_UNIFORM,
  OWNS_FLOW_UPLOAD,
  OWNS_FLOW_MIXING_LAYER
} owns_flow_type;

typedef enum { OWNS_GEOMETRY_WALL, OWNS_GEOMETRY_AXISYMMETRIC, OWNS_GEOMETRY_FREE } owns_geometry;

/* A tabulated mean flow: dimensionless profiles, each on its own y points. A single profile is a
 * parallel flow. All arrays are borrowed. */
typedef struct {
  size_t stations;
  const double *x;      /* [stations], ascending */
  const size_t *first;  /* [stations + 1]: profile k holds points first[k] .. first[k + 1] - 1 */
  const double *y;      /* [points], ascending within a profile */
  const double *u;      /* [points] */
  const double *v;      /* [points], or NULL: from continuity */
  const double *w;      /* [points], or NULL: zero */
  const double *rho;    /* [points], or NULL: 1 / T */
  const double *T;      /* [points], or NULL: 1 / rho, and with neither, Crocco-Busemann */
  const double *eddy;   /* [points] kinematic eddy viscosity over U times the unit, or NULL */
  size_t axis_points;   /* an optional centreline, which guides u between the profiles */
  const double *axis_x; /* [axis_points], ascending */
  const double *axis_u; /* [axis_points] */
} owns_flow_data;

/* Where the eddy viscosity comes from. */
typedef enum {
  OWNS_EDDY_GIVEN, /* an upload's `eddy`; other flows have none */
  OWNS_EDDY_SHEAR_STRESS,
  OWNS_EDDY_K_EPSILON,
  OWNS_EDDY_K_OMEGA,
  OWNS_EDDY_MIXING_LENGTH
} owns_eddy_model;

/* At the points of an owns_flow_data, and in its units. Each array is borrowed, or NULL. */
typedef struct {
  const double *uv; /* the mean of u'v', or its negative */
  const double *k, *epsilon, *omega;
} owns_flow_turbulence;

typedef struct {
  owns_flow_type type;
  double mach;     /* a uniform flow's speeds are over the speed of sound */
  double reynolds; /* per unit of length; NAN is inviscid, for a uniform flow only */

  double wall_temperature;  /* plate, upload with no T: over the free stream's; NAN is adiabatic */
  double temperature_ratio; /* jet: exit over ambient; mixing layer: fast side over slow; 1 */
  double spanwise_velocity; /* plate (swept), uniform, mixing layer: free-stream w; 0 */
  double swirl;             /* jet: w / u at the lip of the exit; 0 */

  double core_length;    /* jet: 6.2 */
  double thickness;      /* jet, mixing layer: momentum thickness at x = 0; 0.01 */
  double spreading_rate; /* jet, mixing layer: d(thickness)/dx; 0.03 */
  double velocity_ratio; /* mixing layer: slow side (y < 0) over fast; 0.5 */

  owns_geometry geometry;     /* upload */
  const owns_flow_data *data; /* upload; borrowed */
  double smoothing;           /* upload: 0 interpolates; else the rms noise in u to smooth away */
  double eddy_scale;          /* multiplies the eddy viscosity; 1 */

  const owns_flow_turbulence *turbulence; /* upload; borrowed, or NULL */
  owns_eddy_model eddy_viscosity;         /* upload, jet, mixing layer */
  bool to_nozzle;                         /* uploaded jet: continue it upstream to nozzle_x */
  double nozzle_x;
  double nozzle_thickness; /* the momentum thickness there; 0 follows the data's growth */

  double reserved[44];
} owns_flow_spec;

typedef struct {
  double gamma;             /* 1.4 */
  double prandtl;           /* 0.72 */
  double bulk_ratio;        /* bulk over shear viscosity; 0 */
  double temperature;       /* of the free stream in kelvin; NAN gives constant viscosity */
  double sutherland;        /* kelvin; 110.4 */
  double turbulent_prandtl; /* goes with an eddy viscosity; 0.9 */
} owns_gas;

/* A mean flow made ready to evaluate. It never changes, so threads and solves may share one. */
typedef struct owns_flow owns_flow;

/* `spec->data` must outlive the flow. On failure *flow is NULL. */
owns_status owns_flow_create(const owns_flow_spec *spec, const owns_gas *gas, owns_flow **flow,
                             owns_error *error);

/* Accepts NULL. */
void owns_flow_destroy(owns_flow *flow);

/* Writes rho, u, v, w and T at (x, y[i]) to values[variable * count + i]; y ascends. */
owns_status owns_flow_sample(const owns_flow *flow, double x, size_t count, const double *y,
                             double *values, owns_error *error);

bool owns_flow_has_eddy(const owns_flow *flow);

/* The same for the kinematic eddy viscosity, with eddy_scale, to values[i]. */
owns_status owns_flow_sample_eddy(const owns_flow *flow, double x, size_t count, const double *y,
                                  double *values, owns_error *error);

/* ---- The problem ---- */

typedef enum { OWNS_ANALYSIS_MARCH, OWNS_ANALYSIS_MODES, OWNS_ANALYSIS_RESOLVENT } owns_analysis;

typedef enum {
  OWNS_METHOD_R,
  OWNS_METHOD_P,
  OWNS_METHOD_O,
  OWNS_METHOD_EXACT,
  OWNS_METHOD_PSE,
  OWNS_METHOD_GLOBAL,
  OWNS_METHOD_LST,
  OWNS_METHOD_TWO_WAY
} owns_method;

typedef enum { OWNS_INLET_ZERO, OWNS_INLET_MODE, OWNS_INLET_PROFILE } owns_inlet_type;

typedef struct {
  owns_inlet_type type;
  owns_complex guess; /* mode: near this alpha; with a NAN real part, the dominant instability */
  size_t points;      /* profile: zero outside its y range */
  const double *y;    /* [points], ascending; borrowed */
  const owns_complex *values[OWNS_P]; /* [points] for rho, u, v, w, T; NULL is zero; borrowed */
} owns_inlet;

typedef enum { OWNS_FORCING_GAUSSIAN, OWNS_FORCING_FIELD } owns_forcing_type;

/* A term added to d/dt of one variable. */
typedef struct {
  owns_forcing_type type;
  owns_variable equation; /* not OWNS_P */
  owns_complex amplitude;
  double x, y, width;            /* gaussian: amplitude exp(-(distance / width)^2) */
  size_t nx, ny;                 /* field: amplitude times these values, zero outside their grid */
  const double *grid_x, *grid_y; /* ascending; borrowed */
  const owns_complex *values;    /* [nx][ny]; borrowed */
} owns_forcing;

/* A line of constant y along which a variable is reported. */
typedef struct {
  owns_variable variable;
  double y;
} owns_probe;

/* A point at which a variable is reported. Two-way, it may lie anywhere outside a flow whose
 * surroundings are subsonic. */
typedef struct {
  owns_variable variable;
  double x, y;
} owns_observer;

typedef enum {
  OWNS_INTEGRATOR_PADE,
  OWNS_INTEGRATOR_BDF2,
  OWNS_INTEGRATOR_DIRK2,
  OWNS_INTEGRATOR_EULER
} owns_integrator;

typedef enum { OWNS_LINEAR_LANES, OWNS_LINEAR_BAND, OWNS_LINEAR_UMFPACK } owns_linear_solver;

typedef enum {
  OWNS_KERNEL_AUTO,
  OWNS_KERNEL_AVX512,
  OWNS_KERNEL_AVX2,
  OWNS_KERNEL_PORTABLE
} owns_kernel;

/* Whether this processor runs the kernel. */
bool owns_kernel_available(owns_kernel kernel);

/* The upstream waves that a changing flow binds to the disturbance. KEEP makes the march two-way;
 * REMOVE insists on one way. */
typedef enum { OWNS_BOUND_AUTO, OWNS_BOUND_KEEP, OWNS_BOUND_REMOVE } owns_bound_waves;

/* What must meet the tolerance. LISTENERS leaves out u_max, if there is any probe or observer. AUTO
 * leaves it out if there is any observer. */
typedef enum { OWNS_REFINE_AUTO, OWNS_REFINE_ALL, OWNS_REFINE_LISTENERS } owns_refine_for;

typedef struct {
  double tolerance;    /* 0.01 */
  bool estimate_error; /* measure the error, and refine until it meets the tolerance; true */
  bool viscous_x;      /* keep the viscous x-derivatives; true */
  owns_integrator integrator;
  owns_linear_solver linear_solver;
  owns_kernel kernel;
  struct {
    int order;
    double c;
    bool sequential;                  /* the paper's recursion, one solve after another; false */
    const owns_complex *plus, *minus; /* both [order] and borrowed, or both NULL */
  } recursion;
  bool pse_stabilise;           /* lets PSE take steps below its limit; false */
  bool mixed_precision;         /* a Pade march may solve for its corrections in single; true */
  owns_bound_waves bound_waves; /* KEEP needs OWNS-R's own step and filter */
  int cores;  /* that the solve may use, with the same result to the last digit; 0 is one */
  int unused; /* padding, which an older caller may not have cleared */
  owns_refine_for refine_for;
  double reserved[14];
} owns_numerics;

/* A rectangle; a NAN side is open. */
typedef struct {
  double x_min, x_max, y_min, y_max;
} owns_window;

/* How a resolvent measures its response: by Chu's energy, the kinetic energy or the integral of
 * |p|^2 in its window; or by the mean of |p|^2 over the observers. */
typedef enum {
  OWNS_NORM_CHU,
  OWNS_NORM_KINETIC,
  OWNS_NORM_PRESSURE,
  OWNS_NORM_OBSERVERS
} owns_norm;

/* Of the pressure, about a plane y = constant in a flow with no wall or axis. AUTO keeps whichever
 * a march's flow, forcing and inlet have. */
typedef enum {
  OWNS_SYMMETRY_AUTO,
  OWNS_SYMMETRY_NONE,
  OWNS_SYMMETRY_SYMMETRIC,
  OWNS_SYMMETRY_ANTISYMMETRIC
} owns_symmetry;

typedef struct {
  owns_analysis analysis;
  owns_method method;
  owns_flow_spec flow;
  owns_gas gas;
  const owns_flow *shared_flow; /* optional: made from this flow and gas; borrowed */
  struct {
    double omega;
    double beta; /* planar flows */
    int m;       /* round flows */
  } wave;
  struct {
    double start, end; /* an end below the start marches upstream; modes need no end */
    int steps;         /* given, the steps are equal */
  } x;
  struct {
    double min, max; /* of the physical domain; sponges lie outside it */
    int points;
  } y;
  bool adiabatic_wall; /* dT'/dy = 0 at a wall in place of T' = 0; false */
  owns_inlet inlet;
  size_t forcing_count;
  const owns_forcing *forcing; /* borrowed */
  size_t probe_count;
  const owns_probe *probes; /* borrowed */
  size_t observer_count;
  const owns_observer *observers; /* borrowed */
  owns_numerics numerics;
  struct {
    int gains; /* 3 */
    owns_window forcing, response;
  } resolvent;
  /* [observer_count], borrowed: an observer's error is measured against the loudest of its variable
   * that has the same number here. NULL gives all the same number. */
  const int *observer_groups;
  owns_norm response_norm;
  unsigned forced_variables; /* that a resolvent forces: a bit for each owns_variable; 0 is all */
  bool forcing_in_flow, response_in_flow; /* its windows leave the ambient fluid out */
  owns_symmetry symmetry;
  double symmetry_y; /* the plane of a symmetry that is imposed; NAN finds it */
  double reserved[60];
} owns_problem;

/* Sets every default. The flow's type and Mach number, omega and x remain to be given. */
void owns_problem_init(owns_problem *problem);

/* `where` is a path to the field, such as "/x/end" or "/probes/2/y". */
typedef void owns_fault_fn(void *user, const char *where, const char *message);

/* Reports everything that is wrong with the problem, quickly and without solving it, and returns
 * the number of faults. `report` may be NULL. */
int owns_problem_check(const owns_problem *problem, owns_fault_fn *report, void *user);

/* The method that suits a problem, whatever its own `method`: OWNS_METHOD_TWO_WAY where a one-way
 * march would be wrong or an observer is far, and otherwise OWNS_METHOD_R. It takes milliseconds.
 */
owns_method owns_problem_method(const owns_problem *problem);

/* What a solve will take, before any refinement. */
typedef struct {
  double seconds, bytes;             /* likely, on one core of a recent processor */
  double least_seconds, least_bytes; /* well below that: a smaller limit is sure to stop it */
} owns_estimate;

/* For a problem that has no faults. It solves nothing, and takes milliseconds. */
owns_estimate owns_problem_estimate(const owns_problem *problem);

/* ---- Watching a solve ---- */

/* The solution at one x. Its arrays last for the call that receives it. */
typedef struct {
  double x;
  double phase;               /* q exp(-i phase) is smooth in x, however long the steps */
  const owns_complex *values; /* [OWNS_VARIABLES][points] */
  const double *mean;         /* [OWNS_P][points] */
} owns_station;

/* Every member may be NULL or 0. Callbacks run on the solving thread and return false to stop it.
 *
 * Whole fields are streamed and never held. Field 0 is a march's solution, or the shape of the
 * chosen mode at one station. A resolvent gives response k as field 2k and its forcing as 2k + 1.
 * A field that is begun again, when the solver refines, starts afresh. */
typedef struct {
  void *user;
  bool (*progress)(void *user, double fraction, const char *stage); /* fraction never falls */
  bool (*field_begin)(void *user, int field, size_t points, const double *y);
  bool (*field_station)(void *user, int field, const owns_station *station);
  size_t memory_limit; /* bytes; 0 is the machine's memory */
} owns_monitor;

/* ---- The result ---- */

typedef struct {
  owns_complex alpha;
  int direction;       /* by Briggs's criterion: +1 downstream, -1 upstream */
  double phase_speed;  /* omega / Re alpha */
  double filter_error; /* |E - 1| for a mode that the march keeps, |E| for one it removes */
  bool converged;      /* refined on the full grid */
  const char *kind;    /* a static string, such as "kelvin-helmholtz" or "continuous" */
} owns_mode;

/* The filter E = 1 / (1 + c F), F = prod (alpha - plus) / (alpha - minus), and its poles. */
typedef struct {
  int order;
  double c;
  owns_complex plus[OWNS_MAX_ORDER], minus[OWNS_MAX_ORDER], poles[OWNS_MAX_ORDER];
  double turn; /* c stands for c exp(i turn); 0 in a result */
} owns_recursion;

typedef struct {
  const char *code; /* a static string, such as "reversed-flow" */
  char message[384];
} owns_warning;

typedef struct {
  int steps;            /* of the march reported */
  int marches;          /* with those for the error estimate, refinement and the resolvent */
  long linear_solves;   /* of the whole solve */
  long pivoted_solves;  /* those that the lane kernel handed to LAPACK */
  size_t peak_bytes;    /* of this solve alone, UMFPACK's included */
  double march_seconds; /* wall time of the march reported */
  const char *kernel;   /* static: "avx512", "avx2", "portable", "band", "umfpack" or "dense" */
  long single_solves;   /* those of linear_solves that were done in single precision */
} owns_cost;

/* Where a field has its energy: Chu's, within its window. */
typedef struct {
  double in_flow; /* the share that is not in the ambient fluid */
  double x, y;    /* its centroid */
} owns_whereabouts;

/* Owns all of its arrays. A part that an analysis does not give has a zero count or is NULL. */
typedef struct {
  size_t stations;
  double *x;               /* [stations] */
  double *phase;           /* [stations], as in owns_station */
  double *u_max;           /* [stations] the largest |u| across y */
  double *n_factor;        /* [stations] log of u_max over its least value upstream; 0 if none */
  owns_complex *alpha;     /* [stations] the wavenumber followed by PSE or LST */
  owns_complex *probes;    /* [probe_count][stations] */
  owns_complex *observers; /* [observer_count] */

  size_t inlet_count;
  owns_mode *inlet; /* the mode chosen, then the runners-up */
  size_t mode_count;
  owns_mode *modes; /* the local spectrum */
  size_t gain_count;
  double *gains; /* response energy over forcing energy, descending */

  double error_estimate; /* relative; NAN when not measured */
  bool tolerance_met;    /* false when not measured */
  size_t warning_count;
  owns_warning *warnings;

  int points;               /* the grid used, without its sponges */
  double y_min, y_max;      /* its ends */
  owns_recursion recursion; /* at the inlet; order 0 for a method with none */
  owns_cost cost;

  /* A march's errors, each as `error_estimate` is. */
  double u_max_error;      /* and the N-factor's */
  double *probe_errors;    /* [probe_count] over each one's peak */
  double *observer_errors; /* [observer_count] over the loudest of each one's group */
  bool *projected;         /* [observer_count] it was reached from a surface, and not by the grid */
  /* [observer_count] what a projected one hears of the flow past an upload's last profile, over the
   * loudest of its group. */
  double *continued;

  owns_whereabouts *whereabouts; /* [2 gain_count] of each response, and then of its forcing */
  owns_symmetry symmetry;        /* that was kept; never AUTO */
  double symmetry_y;             /* its plane, or NAN */
} owns_result;

/* On success the caller owns *result. On failure it is NULL and `error` names the cause: a march
 * that goes wrong never returns numbers. `monitor` and `error` may be NULL. */
owns_status owns_solve(const owns_problem *problem, const owns_monitor *monitor,
                       owns_result **result, owns_error *error);

/* A time limit, on the caller's clock. The two functions for fields are needed when the monitor
 * takes fields, and return false if they fail. */
typedef struct {
  void *user;
  bool (*expired)(void *user);        /* asked whenever progress is reported */
  bool (*fields_keep)(void *user);    /* set those streamed so far aside, in place of any others */
  bool (*fields_restore)(void *user); /* go back to those that were set aside */
} owns_deadline;

/* owns_solve, which the deadline stops with OWNS_CANCELLED. But if a march was being refined, the
 * result is its best pass so far, with that pass's estimate and the warning "time-limit". */
owns_status owns_solve_until(const owns_problem *problem, const owns_monitor *monitor,
                             const owns_deadline *deadline, owns_result **result,
                             owns_error *error);

/* Accepts NULL. */
void owns_result_destroy(owns_result *result);

/* ---- Dense output ---- */

enum { OWNS_DENSE_WIDTH = 6 };

/* Interpolates between stations by way of the smooth envelope: a quantity's value at `at` is the
 * sum over k of weight[k] times its value at station *first + k. Returns the number of weights. */
size_t owns_dense_weights(size_t stations, const double *x, const double *phase, double at,
                          size_t *first, owns_complex weight[OWNS_DENSE_WIDTH]);

#ifdef __cplusplus
}
#endif

#endif
