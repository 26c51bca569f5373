/* Every field of a job. docs/job.md is written from these tables. */
#include "job/spec.h"

#include <stddef.h>

#define NUMBER(member) .kind = SCHEMA_NUMBER, .offset = AT(member)
#define INTEGER(member) .kind = SCHEMA_INTEGER, .offset = AT(member)
#define BOOLEAN(member) .kind = SCHEMA_BOOLEAN, .offset = AT(member)
#define COMPLEX(member) .kind = SCHEMA_COMPLEX, .offset = AT(member)
#define MAP(member) .kind = SCHEMA_MAP, .offset = AT(member)
#define CHOICE(member, names) .kind = SCHEMA_CHOICE, .offset = AT(member), .choices = (names)
#define TEXT(member, bytes) .kind = SCHEMA_TEXT, .offset = AT(member), .most = (bytes)
#define LIST(member, entry, count)                                                                 \
  .kind = SCHEMA_LIST, .offset = AT(member), .members = &(entry), .most = (count)
#define OBJECT(table) .kind = SCHEMA_OBJECT, .members = (table)

#define REQUIRED .required = true
#define DEFAULT(value) .has_default = true, .fallback = (value)
#define FILLED .has_default = true
#define ABSENT(meaning) .absent = (meaning)
#define CHOSEN ABSENT("chosen")
#define BETWEEN(low, high) .bounds = SCHEMA_BETWEEN, .min = (low), .max = (high)
#define AT_LEAST(low) .bounds = SCHEMA_AT_LEAST, .min = (low)
#define POSITIVE .bounds = SCHEMA_ABOVE
#define FOR(set) .types = (set)

/* clang-format off */
/* NOLINTBEGIN(bugprone-macro-parentheses): offsetof takes no parentheses round a member */
#define SOURCE(source, set)                                                                        \
  {"id", "Upload", "The id of an uploaded file.", TEXT(source.id, 64), FOR(set), ABSENT("none")},  \
  {"file", "File", "In `owns run` only: a path in place of `id`, from the job file's directory.",  \
   TEXT(source.file, 4000), FOR(set), ABSENT("none")},                                             \
  {"options", "Reading options", "How to read `file`: the options of an upload, such as `columns`.",\
   MAP(source.options), FOR(set), ABSENT("none")}
/* NOLINTEND(bugprone-macro-parentheses) */
/* clang-format on */

enum {
  PLATE = 1 << OWNS_FLOW_FLAT_PLATE,
  JET = 1 << OWNS_FLOW_JET,
  UNIFORM = 1 << OWNS_FLOW_UNIFORM,
  UPLOAD = 1 << OWNS_FLOW_UPLOAD,
  MIXING = 1 << OWNS_FLOW_MIXING_LAYER,
  MODE = 1 << OWNS_INLET_MODE,
  PROFILE = 1 << OWNS_INLET_PROFILE,
  GAUSSIAN = 1 << OWNS_FORCING_GAUSSIAN,
  FIELD = 1 << OWNS_FORCING_FIELD,
  POINT = 1 << OBSERVERS_POINT,
  LINE = 1 << OBSERVERS_LINE,
  ARC = 1 << OBSERVERS_ARC
};

/* Names are in the order of their enumerations. */
const char *const job_analysis_names[] = {"march", "modes", "resolvent", NULL};
const char *const job_method_names[] = {"owns-r",     "owns-p",  "owns-o",
                                        "owns-exact", "pse",     "global",
                                        "lst",        "two-way", [JOB_METHOD_AUTO] = JOB_AUTO,
                                        NULL};
const char *const job_variable_names[] = {"rho", "u", "v", "w", "T", "p", NULL};
const char *const job_symmetry_names[] = {"auto", "none", "symmetric", "antisymmetric", NULL};
const char *const job_frequency_names[] = {"omega", "F", "strouhal", "frequency", NULL};
static const char *const equations[] = {"rho", "u", "v", "w", "T", NULL};
static const char *const flow_types[] = {"flat-plate", "jet",          "uniform",
                                         "upload",     "mixing-layer", NULL};
static const char *const geometries[] = {"wall", "axisymmetric", "free", NULL};
static const char *const inlet_types[] = {"zero", "mode", "profile", NULL};
static const char *const forcing_types[] = {"gaussian", "field", NULL};
static const char *const observer_types[] = {"point", "line", "arc", NULL};
static const char *const integrators[] = {"pade", "bdf2", "dirk2", "euler", NULL};
static const char *const linear_solvers[] = {"lanes", "band", "umfpack", NULL};
static const char *const bound_waves[] = {"auto", "keep", "remove", NULL};
static const char *const refine_for[] = {"auto", "all", "listeners", NULL};
static const char *const norms[] = {"chu", "kinetic", "pressure", "observers", NULL};
static const char *const kernels[] = {"auto", "avx512", "avx2", "portable", NULL};

static const schema_field real_entry = {.kind = SCHEMA_NUMBER};
static const schema_field complex_entry = {.kind = SCHEMA_COMPLEX};
static const schema_field complex_row = {
    .kind = SCHEMA_LIST, .members = &complex_entry, .most = OWNS_MAX_POINTS};

/* ---- The entries of lists ---- */

#define AT(member) offsetof(job_forcing, member)
static const schema_field forcing[] = {
    {"type", "Type",
     "`gaussian` is `amplitude` exp(-(distance / `width`)^2) about (`x`, `y`). `field` is "
     "`amplitude` times your own values, given here or in a file, and is zero outside their grid.",
     CHOICE(term.type, forcing_types), DEFAULT(OWNS_FORCING_GAUSSIAN)},
    {"equation", "Equation", "The forcing is added to d/dt of this variable.",
     CHOICE(term.equation, equations), REQUIRED},
    {"x", "x", "The centre's x.", NUMBER(term.x), FOR(GAUSSIAN), REQUIRED},
    {"y", "y", "The centre's y.", NUMBER(term.y), FOR(GAUSSIAN), REQUIRED},
    {"width", "Width", "The distance at which it has fallen by a factor of e.", NUMBER(term.width),
     FOR(GAUSSIAN), POSITIVE, REQUIRED},
    {"amplitude", "Amplitude", "Its size and phase.", COMPLEX(term.amplitude), DEFAULT(1)},
    SOURCE(source, FIELD),
    {"x", "x", "The grid's x, ascending.", LIST(x, real_entry, OWNS_MAX_POINTS), FOR(FIELD),
     ABSENT("the file's")},
    {"y", "y", "The grid's y, ascending.", LIST(y, real_entry, OWNS_MAX_POINTS), FOR(FIELD),
     ABSENT("the file's")},
    {"values", "Values", "For each x, the list of values along y.",
     LIST(values, complex_row, OWNS_MAX_POINTS), FOR(FIELD), ABSENT("the file's")},
    {0}};
const schema_field job_forcing_field = {.title = "Forcing", OBJECT(forcing)};
#undef AT

#define AT(member) offsetof(owns_probe, member)
static const schema_field probe[] = {
    {"variable", "Variable", "What to report.", CHOICE(variable, job_variable_names), REQUIRED},
    {"y", "y", "Where: the height above a wall, or the radius in a round flow.", NUMBER(y),
     REQUIRED},
    {0}};
const schema_field job_probe_field = {.title = "Probe", OBJECT(probe)};
#undef AT

#define AT(member) offsetof(job_observers, member)
static const schema_field observers[] = {
    {"type", "Type", "One point, or equally spaced points along a line or an arc.",
     CHOICE(type, observer_types), REQUIRED},
    {"variable", "Variable", "What to report.", CHOICE(variable, job_variable_names),
     DEFAULT(OWNS_P)},
    {"x", "x", "The x of the point, or of the line's start.", NUMBER(x), FOR(POINT | LINE),
     REQUIRED},
    {"y", "y", "The y of the point, or of the line's start.", NUMBER(y), FOR(POINT | LINE),
     REQUIRED},
    {"x_end", "End x", "The x of the line's end.", NUMBER(x_end), FOR(LINE), ABSENT("`x`")},
    {"y_end", "End y", "The y of the line's end.", NUMBER(y_end), FOR(LINE), ABSENT("`y`")},
    {"x", "Centre x", "The x of the arc's centre.", NUMBER(x), FOR(ARC), DEFAULT(0)},
    {"y", "Centre y", "The y of the arc's centre.", NUMBER(y), FOR(ARC), DEFAULT(0)},
    {"radius", "Radius", "The arc's radius.", NUMBER(radius), FOR(ARC), POSITIVE, REQUIRED},
    {"angle_start", "First angle", "In degrees from the downstream direction.", NUMBER(angle_start),
     FOR(ARC), BETWEEN(-180, 180), DEFAULT(15)},
    {"angle_end", "Last angle", "In degrees from the downstream direction.", NUMBER(angle_end),
     FOR(ARC), BETWEEN(-180, 180), DEFAULT(75)},
    {"points", "Points", "How many, with both ends.", INTEGER(points), FOR(LINE | ARC),
     BETWEEN(2, OWNS_MAX_OBSERVERS), DEFAULT(31)},
    {0}};
const schema_field job_observers_field = {.title = "Observers", OBJECT(observers)};
#undef AT

/* ---- The job ---- */

#define AT(member) offsetof(job_values, member)

static const schema_field flow[] = {
    {"type", "Type",
     "`flat-plate` has x from the leading edge. `jet` is round, with lengths in diameters. "
     "`mixing-layer` is a tanh layer about y = 0, fast side above. `uniform` has speeds over the "
     "speed of sound. `upload` is your own mean flow.",
     CHOICE(problem.flow.type, flow_types), REQUIRED},
    SOURCE(flow_source, UPLOAD),
    {"geometry", "Geometry", "What lies at the bottom of the data: a wall, an axis, or open flow.",
     CHOICE(problem.flow.geometry, geometries), FOR(UPLOAD), REQUIRED},
    {"mach", "Mach number",
     "Of the free stream, a jet's exit or a mixing layer's fast side. Only a uniform flow's may be "
     "below 0.001.",
     NUMBER(problem.flow.mach), BETWEEN(0, 20), REQUIRED},
    {"reynolds", "Reynolds number",
     "Per unit of length. This or `unit_reynolds` is required, but for a uniform flow.",
     NUMBER(problem.flow.reynolds), POSITIVE, ABSENT("inviscid")},
    {"unit_reynolds", "Unit Reynolds number (1/m)", "Per metre, in place of `reynolds`.",
     NUMBER(unit_reynolds), POSITIVE, ABSENT("none")},
    {"length_unit", "Unit of length (m)", "The job's unit of length in metres, such as a diameter.",
     NUMBER(length_unit), POSITIVE, ABSENT("1 with `unit_reynolds`")},
    {"wall_temperature", "Wall temperature",
     "Over the free stream's. An upload uses it only if it has no temperature or density.",
     NUMBER(problem.flow.wall_temperature), FOR(PLATE | UPLOAD), BETWEEN(0.05, 100),
     ABSENT("adiabatic")},
    {"wall_kelvin", "Wall temperature (K)", "In kelvin, in place of `wall_temperature`.",
     NUMBER(wall_kelvin), FOR(PLATE | UPLOAD), POSITIVE, ABSENT("none")},
    {"adiabatic_disturbance", "Adiabatic disturbance",
     "Whether the disturbance has dT'/dy = 0 at the wall, in place of T' = 0.",
     BOOLEAN(problem.adiabatic_wall), FOR(PLATE | UPLOAD), DEFAULT(false)},
    {"spanwise_velocity", "Spanwise velocity", "The free stream's w, as on a swept plate.",
     NUMBER(problem.flow.spanwise_velocity), FOR(PLATE | UNIFORM | MIXING), BETWEEN(-5, 5),
     DEFAULT(0)},
    {"temperature_ratio", "Temperature ratio",
     "A jet's exit over the ambient, or a mixing layer's fast side over its slow. An upload uses "
     "it only if it has no temperature or density.",
     NUMBER(problem.flow.temperature_ratio), FOR(JET | MIXING | UPLOAD), BETWEEN(0.1, 10),
     DEFAULT(1)},
    {"velocity_ratio", "Velocity ratio", "The slow side's speed over the fast side's.",
     NUMBER(problem.flow.velocity_ratio), FOR(MIXING), BETWEEN(-0.5, 0.99), DEFAULT(0.5)},
    {"core_length", "Core length", "Where the centreline speed begins to fall as 1 / x.",
     NUMBER(problem.flow.core_length), FOR(JET), AT_LEAST(0.5), DEFAULT(6.2)},
    {"thickness", "Thickness", "The shear layer's momentum thickness at x = 0.",
     NUMBER(problem.flow.thickness), FOR(JET | MIXING), POSITIVE, DEFAULT(0.01)},
    {"spreading_rate", "Spreading rate", "The growth of that thickness per unit of x.",
     NUMBER(problem.flow.spreading_rate), FOR(JET | MIXING), BETWEEN(0, 0.5), DEFAULT(0.03)},
    {"swirl", "Swirl", "w / u at the lip of the exit.", NUMBER(problem.flow.swirl), FOR(JET),
     BETWEEN(-2, 2), DEFAULT(0)},
    {"smoothing", "Smoothing", "The rms noise in u to smooth away. 0 interpolates the data.",
     NUMBER(problem.flow.smoothing), FOR(UPLOAD), BETWEEN(0, 1), DEFAULT(0)},
    {"eddy_viscosity", "Eddy viscosity",
     "`given` is an upload's own column, and otherwise none. `shear-stress`, `k-epsilon` and "
     "`k-omega` derive one from an upload's columns, and `mixing-length` from u alone.",
     CHOICE(problem.flow.eddy_viscosity, flowfile_eddy_names), FOR(JET | MIXING | UPLOAD),
     DEFAULT(OWNS_EDDY_GIVEN)},
    {"eddy_scale", "Eddy viscosity factor", "Multiplies the eddy viscosity. 0 leaves it out.",
     NUMBER(problem.flow.eddy_scale), FOR(JET | MIXING | UPLOAD), BETWEEN(0, 1000), DEFAULT(1)},
    {"nozzle_x", "Nozzle x",
     "Continues a jet upstream from its first profile, to a nozzle at this x.", NUMBER(nozzle_x),
     FOR(UPLOAD), ABSENT("not continued")},
    {"nozzle_thickness", "Nozzle thickness", "The shear layer's momentum thickness at `nozzle_x`.",
     NUMBER(problem.flow.nozzle_thickness), FOR(UPLOAD), POSITIVE,
     ABSENT("from the data's growth")},
    {0}};

static const schema_field gas[] = {
    {"gamma", "Gamma", "The ratio of specific heats.", NUMBER(problem.gas.gamma), BETWEEN(1.01, 2),
     DEFAULT(1.4)},
    {"prandtl", "Prandtl number", "Constant.", NUMBER(problem.gas.prandtl), BETWEEN(0.1, 10),
     DEFAULT(0.72)},
    {"bulk_ratio", "Bulk viscosity ratio", "Bulk over shear viscosity.",
     NUMBER(problem.gas.bulk_ratio), BETWEEN(0, 1e4), DEFAULT(0)},
    {"temperature", "Temperature (K)",
     "The free stream's, or a jet's at the exit, in kelvin. It turns on Sutherland's law.",
     NUMBER(problem.gas.temperature), BETWEEN(1, 1e4), ABSENT("constant viscosity")},
    {"total_temperature", "Total temperature (K)",
     "The stagnation temperature in kelvin, in place of `temperature`.", NUMBER(total_temperature),
     POSITIVE, ABSENT("none")},
    {"sutherland", "Sutherland constant (K)", "In kelvin. It needs a temperature.",
     NUMBER(problem.gas.sutherland), BETWEEN(0, 1e4), DEFAULT(110.4)},
    {"gas_constant", "Gas constant (J/kg K)", "In J / (kg K). It only converts hertz.",
     NUMBER(gas_constant), BETWEEN(1, 1e5), DEFAULT(287.05)},
    {"turbulent_prandtl", "Turbulent Prandtl number", "It goes with an eddy viscosity.",
     NUMBER(problem.gas.turbulent_prandtl), BETWEEN(0.1, 10), DEFAULT(0.9)},
    {0}};

static const schema_field wave[] = {
    {"omega", "Angular frequency", "In units of speed over length. 0 is steady.",
     NUMBER(problem.wave.omega), AT_LEAST(0), ABSENT("none")},
    {"F", "Reduced frequency F", "omega / reynolds.", NUMBER(F), AT_LEAST(0), ABSENT("none")},
    {"strouhal", "Strouhal number", "omega / 2 pi.", NUMBER(strouhal), AT_LEAST(0), ABSENT("none")},
    {"frequency", "Frequency (Hz)",
     "In hertz. It needs the gas's temperature, and `flow.unit_reynolds` or `flow.length_unit`.",
     NUMBER(frequency), AT_LEAST(0), ABSENT("none")},
    {"beta", "Spanwise wavenumber", "For a planar flow, in radians per unit of length.",
     NUMBER(problem.wave.beta), DEFAULT(0)},
    {"m", "Azimuthal wavenumber", "For a round flow.", INTEGER(problem.wave.m), BETWEEN(-200, 200),
     DEFAULT(0)},
    {0}};

static const schema_field x_range[] = {
    {"start", "Start", "The inlet.", NUMBER(problem.x.start), REQUIRED},
    {"end", "End", "Below `start`, the march runs upstream. Required, but for `modes`.",
     NUMBER(problem.x.end), ABSENT("none")},
    {"steps", "Steps", "Given, the steps are equal, and the result has a station for each.",
     INTEGER(problem.x.steps), BETWEEN(1, OWNS_MAX_STEPS), CHOSEN},
    {0}};

static const schema_field y_range[] = {
    {"min", "Bottom", "For a flow with no wall or axis.", NUMBER(problem.y.min), CHOSEN},
    {"max", "Top", "The top, or the outer radius.", NUMBER(problem.y.max), CHOSEN},
    {"points", "Points", "Grid points, without the sponges'.", INTEGER(problem.y.points),
     BETWEEN(OWNS_MIN_POINTS, OWNS_MAX_POINTS), CHOSEN},
    {"symmetry", "Symmetry",
     "Of the pressure, about a plane in a flow with no wall or axis. `auto` keeps whichever a "
     "march along a jet or wake has. `symmetric` and `antisymmetric` impose one, and the data may "
     "then be of one side alone.",
     CHOICE(problem.symmetry, job_symmetry_names), DEFAULT(OWNS_SYMMETRY_AUTO)},
    {"plane", "Plane", "The y of a symmetry that is imposed.", NUMBER(problem.symmetry_y),
     ABSENT("the flow's middle, or 0 if it has none")},
    {0}};

#define PROFILE_OF(name, variable)                                                                 \
  {                                                                                                \
    name, name, "Its value at each y.",                                                            \
        LIST(inlet_values[variable], complex_entry, OWNS_MAX_POINTS), FOR(PROFILE), ABSENT("zero") \
  }

static const schema_field inlet[] = {
    {"type", "Type",
     "`mode` is a mode of the parallel flow at `x.start`. `profile` is your own, given here or in "
     "a file, and is zero outside its range of y.",
     CHOICE(problem.inlet.type, inlet_types), REQUIRED},
    {"guess", "Guess for alpha", "The mode nearest this wavenumber is taken.",
     COMPLEX(problem.inlet.guess), FOR(MODE), ABSENT("the dominant instability")},
    {"phase_speed", "Guess for the phase speed",
     "In place of `guess`, which becomes omega over this: one value serves a sweep of frequencies.",
     NUMBER(phase_speed), FOR(MODE), ABSENT("none")},
    SOURCE(inlet_source, PROFILE),
    {"y", "y", "The profile's points, ascending.", LIST(inlet_y, real_entry, OWNS_MAX_POINTS),
     FOR(PROFILE), ABSENT("the file's")},
    PROFILE_OF("rho", OWNS_RHO),
    PROFILE_OF("u", OWNS_U),
    PROFILE_OF("v", OWNS_V),
    PROFILE_OF("w", OWNS_W),
    PROFILE_OF("T", OWNS_T),
    {0}};

static const schema_field recursion[] = {
    {"order", "Order", "How many pairs of parameters.", INTEGER(problem.numerics.recursion.order),
     BETWEEN(1, OWNS_MAX_ORDER), CHOSEN},
    {"c", "c", "The constant in the filter 1 / (1 + c F).", NUMBER(problem.numerics.recursion.c),
     BETWEEN(1e-8, 1e8), CHOSEN},
    {"sequential", "Sequential", "The paper's recursion, one solve after another.",
     BOOLEAN(problem.numerics.recursion.sequential), DEFAULT(false)},
    {"plus", "Parameters kept", "Your own parameters, near the modes that the march keeps.",
     LIST(plus, complex_entry, OWNS_MAX_ORDER), CHOSEN},
    {"minus", "Parameters removed", "As many again, near the modes that it removes.",
     LIST(minus, complex_entry, OWNS_MAX_ORDER), CHOSEN},
    {0}};

static const schema_field numerics[] = {
    {"tolerance", "Tolerance", "The relative error to aim for.", NUMBER(problem.numerics.tolerance),
     BETWEEN(1e-6, 0.5), DEFAULT(0.01)},
    {"estimate_error", "Estimate the error",
     "Measure the error, and refine until it meets the tolerance.",
     BOOLEAN(problem.numerics.estimate_error), DEFAULT(true)},
    {"viscous_x", "Viscous x-derivatives", "`false` drops them, as the paper does.",
     BOOLEAN(problem.numerics.viscous_x), DEFAULT(true)},
    {"integrator", "Integrator", "The scheme for a step in x.",
     CHOICE(problem.numerics.integrator, integrators), DEFAULT(OWNS_INTEGRATOR_PADE)},
    {"linear_solver", "Linear solver", "The vector kernel, LAPACK's band solver, or UMFPACK.",
     CHOICE(problem.numerics.linear_solver, linear_solvers), DEFAULT(OWNS_LINEAR_LANES)},
    {"kernel", "Kernel", "The instruction set for `lanes`.",
     CHOICE(problem.numerics.kernel, kernels), DEFAULT(OWNS_KERNEL_AUTO)},
    {"pse_stabilise", "Stabilise PSE", "Lets PSE take steps below its limit.",
     BOOLEAN(problem.numerics.pse_stabilise), DEFAULT(false)},
    {"mixed_precision", "Mixed precision",
     "Lets `owns-r` and `two-way` solve for their corrections in single precision, where that is "
     "enough.",
     BOOLEAN(problem.numerics.mixed_precision), DEFAULT(true)},
    {"refine_for", "Refine for",
     "What must meet the tolerance: `all`, or with `listeners` only the probes and observers. "
     "`auto` is `listeners` if there is an observer. Each output has its own error either way.",
     CHOICE(problem.numerics.refine_for, refine_for), DEFAULT(OWNS_REFINE_AUTO)},
    {"bound_waves", "Bound waves",
     "The upstream waves that a changing flow binds to the disturbance. `keep` gives the two-way "
     "solution, even with `owns-r`; `remove` asks for a one-way march.",
     CHOICE(problem.numerics.bound_waves, bound_waves), DEFAULT(OWNS_BOUND_AUTO)},
    {"recursion", "Recursion", "The filter that removes waves going the other way.",
     OBJECT(recursion), FILLED},
    {0}};

/* clang-format off */
/* NOLINTBEGIN(bugprone-macro-parentheses): offsetof takes no parentheses round a member */
#define WINDOW(window)                                                                             \
  {"x_min", "From x", "Its upstream side.", NUMBER(window.x_min), ABSENT("open")},                 \
  {"x_max", "To x", "Its downstream side.", NUMBER(window.x_max), ABSENT("open")},                 \
  {"y_min", "From y", "Its bottom.", NUMBER(window.y_min), ABSENT("open")},                        \
  {"y_max", "To y", "Its top.", NUMBER(window.y_max), ABSENT("open")}
/* NOLINTEND(bugprone-macro-parentheses) */
/* clang-format on */

static const schema_field equation_entry = {.kind = SCHEMA_CHOICE, .choices = equations};

static const schema_field forcing_window[] = {
    WINDOW(problem.resolvent.forcing),
    {"in_flow", "In the flow",
     "Leaves out the ambient fluid. The norm `observers` does so anyway, unless `y_max` is given.",
     BOOLEAN(problem.forcing_in_flow), ABSENT("false")},
    {"variables", "Variables", "Those whose d/dt is forced.",
     LIST(forced_variables, equation_entry, OWNS_P), ABSENT("all")},
    {0}};

static const schema_field response_window[] = {
    WINDOW(problem.resolvent.response),
    {"in_flow", "In the flow", "Leaves out the ambient fluid.", BOOLEAN(problem.response_in_flow),
     ABSENT("false")},
    {"norm", "Norm",
     "Chu's energy, the kinetic energy, the integral of the squared pressure, or its mean over the "
     "observers.",
     CHOICE(problem.response_norm, norms), ABSENT("`chu`")},
    {0}};

static const schema_field resolvent[] = {
    {"gains", "Gains", "How many of the leading gains to find.", INTEGER(problem.resolvent.gains),
     BETWEEN(1, OWNS_MAX_GAINS), DEFAULT(3)},
    {"forcing", "Forcing window", "Where forcing may act, and on what.", OBJECT(forcing_window),
     FILLED},
    {"response", "Response window", "Where the response counts, and how it is measured.",
     OBJECT(response_window), FILLED},
    {0}};

static const schema_field output[] = {
    {"fields", "Store fields",
     "Store whole fields, for plots and downloads. In a sweep the default is `false`.",
     BOOLEAN(fields), DEFAULT(true)},
    {0}};

static const schema_field job[] = {
    {"name", "Name", "A label for lists.", TEXT(name, 200), ABSENT("none")},
    {"description", "Description", "Your own notes.", TEXT(description, 4000), ABSENT("none")},
    {"analysis", "Analysis",
     "`march` follows a disturbance along x. `modes` gives the local spectrum at `x.start`. "
     "`resolvent` finds the forcing that the flow amplifies most.",
     CHOICE(problem.analysis, job_analysis_names), DEFAULT(OWNS_ANALYSIS_MARCH)},
    {"method", "Method",
     "`two-way` marches down and back to the solution of the full equations, which `global` solves "
     "at once. `owns-r` and its kin march one way, `pse` is parabolised, and `lst` is local "
     "theory. `auto` takes `two-way` where upstream waves matter, as in a jet, and otherwise "
     "`owns-r`.",
     CHOICE(method, job_method_names), DEFAULT(JOB_METHOD_AUTO)},
    {"flow", "Mean flow", "The steady flow that carries the disturbance.", OBJECT(flow), REQUIRED},
    {"gas", "Gas", "A perfect gas; air unless changed.", OBJECT(gas), FILLED},
    {"wave", "Wave", "Exactly one of `omega`, `F`, `strouhal` and `frequency`; and `beta` or `m`.",
     OBJECT(wave), REQUIRED},
    {"x", "Range of x", "Where the march starts and ends.", OBJECT(x_range), REQUIRED},
    {"y", "Range of y", "The physical domain across the flow. Sponges lie outside it.",
     OBJECT(y_range), FILLED},
    {"inlet", "Inlet", "The disturbance at `x.start`.", OBJECT(inlet), ABSENT("zero")},
    {"forcing", "Forcing", "Sources that drive a march. They add up.",
     LIST(forcing, job_forcing_field, OWNS_MAX_FORCINGS), FILLED},
    {"probes", "Probes", "Lines of constant y along which a variable is reported.",
     LIST(probes, job_probe_field, OWNS_MAX_PROBES), FILLED},
    {"observers", "Observers",
     "Points at which a march reports a variable and its level in decibels: 361 in all, at most.",
     LIST(observers, job_observers_field, OWNS_MAX_OBSERVERS), FILLED},
    {"resolvent", "Resolvent", "For the analysis `resolvent`.", OBJECT(resolvent), FILLED},
    {"numerics", "Numerics", "How the equations are solved. None of it needs to be given.",
     OBJECT(numerics), FILLED},
    {"output", "Output", "What is stored beside the result.", OBJECT(output), FILLED},
    {0}};

const schema_field job_field = {
    .title = "Job", .description = "One frequency and wavenumber in one mean flow.", OBJECT(job)};

json_t *job_schema(void) { return schema_describe(&job_field); }
