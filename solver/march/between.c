#include "march/between.h"

enum { LEAST_STATIONS = 48, MOST_PARTS = 8, HERMITE_STATIONS = 4 };

/* From one station to the next: radians of the strong waves about the carrier, which six-point
 * interpolation then follows to a thousandth; and the flow's relative change. */
static const double station_span = 0.75, station_change = 0.02;

static bool starts_abruptly(const owns_march *march) { return march->inlet && !march->two_way; }

int owns_step_parts(const owns_march *march, const owns_step *step) {
  const owns_leg *leg = step->leg;
  const double band = fabs(leg->centre - leg->carrier) + leg->reach;
  const double density = fmax(fmax(band / station_span, step->rate / station_change),
                              LEAST_STATIONS / owns_march_length(march));
  const bool whole = march->steps_given || (step->x == march->start && starts_abruptly(march));
  return whole ? 1 : (int)fmin(ceil(density * fabs(step->dx)), MOST_PARTS);
}

/* Takes in the steps on either side in turn. A station much nearer its neighbour than the step is
 * long would pass on its errors, amplified. */
static owns_between choose_stations(const owns_march *march, const owns_step *step, int taken,
                                    int n) {
  const int most = march->two_way ? HERMITE_STATIONS : OWNS_BLEND_STATIONS;
  const double least = fabs(step[n].dx) / 3;
  int low = n, high = n + 1;
  for (int turn = 0; turn < 2 * most && high - low + 1 < most; turn++) {
    if (turn % 2) {
      low -= low > starts_abruptly(march) && fabs(step[low - 1].dx) > least;
    } else {
      high += high < taken && fabs(step[high].dx) > least;
    }
  }
  return (owns_between){.first = low, .count = high - low + 1};
}

owns_between owns_between_at(const owns_march *march, const owns_step *step, int taken, int n,
                             double x) {
  owns_between taps = choose_stations(march, step, taken, n);
  double node[OWNS_BLEND_STATIONS] = {step[taps.first].x};
  for (int k = 1; k < taps.count; k++) {
    node[k] = node[k - 1] + step[taps.first + k - 1].dx;
  }
  /* An inlet's slope is only that of a parallel flow's mode, and is left out. */
  const int blind = !march->two_way ? taps.count : taps.first == 0 && march->inlet;
  const double centre = step[n].leg->centre;
  for (int k = 0; k < taps.count; k++) {
    double basis = 1, slope = 0;
    for (int j = 0; j < taps.count; j++) {
      for (int times = j == k ? 0 : j < blind ? 1 : 2; times > 0; times--) {
        basis *= (x - node[j]) / (node[k] - node[j]);
        slope += 1 / (node[k] - node[j]);
      }
    }
    const owns_complex turned = basis * cexp(I * centre * (x - node[k]));
    taps.of_dq[k] = k < blind ? 0 : turned * (x - node[k]);
    taps.of_q[k] = turned - CMPLX(slope, centre) * taps.of_dq[k];
  }
  return taps;
}
