#include "march/between.h"

enum { LEAST_STATIONS = 48, MOST_PARTS = 8, MOST_LEAN = 3 };
/* At least: about a forcing, u_max has corners that are closer together than the steps. */
enum { FORCED_PARTS = 2 };

/* From one station to the next: radians of the strong waves about the carrier, which six-point
 * interpolation then follows to a thousandth; and the flow's relative change. */
static const double station_span = 0.75, station_change = 0.02;
/* Radians of the strong waves in a step, on average: at pi they would be taken for each other. */
static const double widest_span = 2.2;

/* An inlet has short waves that are gone by the next station, and nothing is drawn between the two.
 */
static bool starts_abruptly(const owns_march *march) { return march->inlet != NULL; }

int owns_step_parts(const owns_march *march, const owns_step *step) {
  const owns_leg *leg = step->leg;
  const double band = fabs(leg->centre - leg->carrier) + leg->reach;
  const double density = fmax(fmax(band / station_span, step->rate / station_change),
                              LEAST_STATIONS / owns_march_length(march));
  const bool whole = march->steps_given || (step->x == march->start && starts_abruptly(march));
  const double least = march->source.add ? FORCED_PARTS : 1;
  return whole ? 1 : (int)fmin(fmax(ceil(density * fabs(step->dx)), least), MOST_PARTS);
}

/* Takes in the steps on either side in turn. A station much nearer its neighbour than the step is
 * long would pass on its errors, amplified, and so would too many on one side. */
static owns_between choose_stations(const owns_march *march, const owns_step *step, int taken,
                                    int n) {
  const double least = fabs(step[n].dx) / 3;
  int low = n, high = n + 1;
  for (int turn = 0; turn < 2 * OWNS_BLEND_STATIONS && high - low + 1 < OWNS_BLEND_STATIONS;
       turn++) {
    const int lean = high - n - 1 - (n - low);
    if (turn % 2) {
      low -= lean > -MOST_LEAN && low > starts_abruptly(march) && fabs(step[low - 1].dx) > least;
    } else {
      high += lean < MOST_LEAN && high < taken && fabs(step[high].dx) > least;
    }
  }
  return (owns_between){.first = low, .count = high - low + 1};
}

static double chord(double spacing, double distance) {
  return spacing > 0 ? sin(spacing * distance / 2) : distance;
}

owns_between owns_between_within(const owns_march *march, const owns_step *step, int taken, int n,
                                 double x, double low, double high) {
  owns_between taps = choose_stations(march, step, taken, n);
  double node[OWNS_BLEND_STATIONS] = {step[taps.first].x};
  for (int k = 1; k < taps.count; k++) {
    node[k] = node[k - 1] + step[taps.first + k - 1].dx;
  }
  const double length = fabs(node[taps.count - 1] - node[0]);
  const double spacing = fmin((high - low) / taps.count, 2 * widest_span / length);
  for (int k = 0; k < taps.count; k++) {
    taps.weight[k] = cexp(I * (low + high) / 2 * (x - node[k]));
    for (int j = 0; j < taps.count; j++) {
      taps.weight[k] *=
          j == k ? 1 : chord(spacing, x - node[j]) / chord(spacing, node[k] - node[j]);
    }
  }
  return taps;
}

owns_between owns_between_at(const owns_march *march, const owns_step *step, int taken, int n,
                             double x) {
  const owns_leg *leg = step[n].leg;
  return owns_between_within(march, step, taken, n, x, leg->centre - leg->reach,
                             leg->centre + leg->reach);
}
