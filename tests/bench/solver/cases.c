/* The jet and the Mach 4.5 flat plate of Zhu and Towne. */
#include "bench.h"

#include <math.h>

void bench_jet(owns_problem *problem) {
  static const owns_probe probes[] = {{OWNS_P, 0.5}, {OWNS_P, 5}};
  owns_problem_init(problem);
  problem->flow.type = OWNS_FLOW_JET;
  problem->flow.mach = 0.9;
  problem->flow.reynolds = 3e4;
  problem->wave.omega = 2 * OWNS_PI * 0.35;
  problem->x.start = 0.5;
  problem->x.end = 25;
  problem->inlet.type = OWNS_INLET_MODE;
  problem->probe_count = 2;
  problem->probes = probes;
}

void bench_plate(owns_problem *problem) {
  static const owns_probe probes[] = {{OWNS_P, 0}};
  owns_problem_init(problem);
  problem->flow.type = OWNS_FLOW_FLAT_PLATE;
  problem->flow.mach = 4.5;
  problem->flow.reynolds = 400;
  problem->gas.temperature = 65.15;
  problem->wave.omega = 0.088;
  problem->x.start = 400;
  problem->x.end = 3600;
  problem->inlet.type = OWNS_INLET_MODE;
  problem->probe_count = 1;
  problem->probes = probes;
}

static void two_way_jet(owns_problem *problem) {
  bench_jet(problem);
  problem->method = OWNS_METHOD_TWO_WAY;
}

const bench_case bench_cases[BENCH_CASES] = {
    {"jet, `two-way`", two_way_jet, 245, 62, OWNS_INTEGRATOR_DIRK2, 10},
    {"jet, `owns-r`", bench_jet, 245, 62, OWNS_INTEGRATOR_DIRK2, 10},
    {"Mach 4.5 plate, `owns-r`", bench_plate, 1200, 322, OWNS_INTEGRATOR_BDF2, NAN}};
