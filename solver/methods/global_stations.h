/* The stations of the global solution, and the flow at each.
 *
 * They begin at x.start and run on past x.end. There a spreading flow is eased to a stop, since a
 * wave radiates false sound from where the flow's change stops abruptly.
 */
#ifndef OWNS_METHODS_GLOBAL_STATIONS_H
#define OWNS_METHODS_GLOBAL_STATIONS_H

#include "march/march.h"

typedef struct {
  /* They ascend whichever way the march goes: `y` holds their x, and first .. last are the domain
   * between x.start and x.end. */
  owns_grid along;
  int count, direction; /* of that domain's stations, and of the march */
  double carrier;
  double easing; /* the distance past x.end in which the flow stops changing */
} owns_stations;

/* From the march's legs and coarseness, or its given steps. The system is frozen at the start. */
owns_status owns_stations_lay(const owns_march *march, owns_stations *stations);

/* The station that lies n on from the march's start. */
static inline int owns_station_at(const owns_stations *stations, int n) {
  return stations->direction > 0 ? stations->along.first + n : stations->along.last - n;
}

/* The share of that station's cell that lies within the domain, where sources act. */
static inline double owns_station_share(const owns_stations *stations, int n) {
  return n == stations->count - 1 ? 0.5 : 1;
}

/* Freezes the march's system as it is in the rows of a station. */
void owns_stations_freeze(const owns_march *march, const owns_stations *stations, int station);

#endif
