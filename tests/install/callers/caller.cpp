// Prints the wavenumber of a Blasius layer's wave. A program had to wrap the first release's header
// in extern "C" by itself, and may still.
#ifdef WRAPPED
extern "C" {
#include <owns.h>
}
#else
#include <owns.h>
#endif

#include <complex>
#include <iostream>
#include <memory>
#include <vector>

int main() {
  owns_problem problem;
  owns_problem_init(&problem);
  problem.flow.type = OWNS_FLOW_FLAT_PLATE;
  problem.flow.mach = 0.3;
  problem.flow.reynolds = 500;
  problem.gas = {1.4, 0.7, 0, 280, 110.4, 0.9};
  problem.wave.omega = 0.04;
  problem.x.start = 500;
  problem.x.end = 900;
  problem.inlet.type = OWNS_INLET_MODE;
  const std::vector<owns_probe> probes = {{OWNS_U, 1}, {OWNS_P, 0}};
  problem.probes = probes.data();
  problem.probe_count = probes.size();

  owns_monitor monitor = {};
  monitor.progress = [](void *, double fraction, const char *) { return fraction <= 1; };
  owns_result *made;
  owns_error error;
  if (owns_solve(&problem, &monitor, &made, &error) != OWNS_OK) {
    std::cerr << error.message << '\n';
    return 1;
  }
  const std::unique_ptr<owns_result, void (*)(owns_result *)> result(made, owns_result_destroy);
  const std::complex<double> alpha(__real__ result->inlet->alpha, __imag__ result->inlet->alpha);
  std::cout.precision(17);
  std::cout << alpha.real() << ' ' << alpha.imag() << '\n';
}
