/* Chooses the mode that a march starts from. */
#ifndef OWNS_PLAN_INLET_INLET_H
#define OWNS_PLAN_INLET_INLET_H

#include "equations/system.h"
#include "modes/modes.h"
#include "plan/scales.h"

enum { OWNS_INLET_LISTED = 4 };

typedef struct {
  int count;
  owns_mode mode[OWNS_INLET_LISTED]; /* the one chosen, then the runners-up */
} owns_inlet_choice;

/* The parallel-flow mode at x.start nearest the problem's guess or, with none, the instability wave
 * that the flow goes on to amplify most. OWNS_NUMERICAL if there is no such mode. */
owns_status owns_inlet_choose(owns_system *system, const owns_scales *scales,
                              owns_inlet_choice *choice);

/* Warns if other waves along the way grow more than the one followed (lesser.c). */
owns_status owns_inlet_review_track(owns_system *system, const owns_scales *scales,
                                    const owns_result *track);

/* Finds the mode at x again on this system's grid, and normalises it. */
owns_status owns_inlet_converge(owns_system *system, double x, owns_complex *alpha,
                                owns_complex *q);

/* Candidates for the inlet mode, found at one station. */
enum { OWNS_MAX_CANDIDATES = 12 };

typedef struct {
  owns_complex alpha;
  owns_mode_class type;
  double demerit; /* the least is chosen */
  owns_complex *q;
} owns_candidate;

typedef struct {
  owns_system *system;
  const owns_scales *scales;
  owns_complex guess;
  const owns_profile *station; /* where the system is frozen */
  owns_mode_rank accepted;     /* the least that will do */
  bool growing;                /* damped modes are passed over */
  int count;
  owns_candidate found[OWNS_MAX_CANDIDATES];
} owns_shortlist;

static inline bool owns_shortlist_has_guess(const owns_shortlist *list) {
  return !isnan(creal(list->guess));
}

/* Makes room for the candidates' shapes. */
owns_status owns_shortlist_init(owns_shortlist *list);

/* Converges one estimate, and lists it if it is a physical mode that goes the way of the march. */
owns_status owns_shortlist_consider(owns_shortlist *list, owns_complex alpha,
                                    const owns_complex *shape);

/* Adds modes from around the guess. */
owns_status owns_shortlist_search_near(owns_shortlist *list);

/* Adds modes from every phase speed that an instability can have. */
owns_status owns_shortlist_search_wide(owns_shortlist *list);

/* How many of the candidates will do. */
int owns_shortlist_accepted(const owns_shortlist *list);

/* Puts the best first. */
void owns_shortlist_sort(owns_shortlist *list);

/* ---- dominant.c ---- */

/* How much the flow goes on to amplify a wave, by local theory. */
typedef struct {
  double n_factor;
  double promise; /* the same, less a share of what the wave loses first */
} owns_prospect;

/* Follows a wave of the inlet downstream. It overwrites the wave's shape, and leaves the system at
 * another station. */
owns_status owns_shortlist_prospect(const owns_shortlist *list, const owns_candidate *wave,
                                    owns_prospect *found);

/* Puts first the instability wave that the flow goes on to amplify most, if there is one. */
owns_status owns_shortlist_find_growing(owns_shortlist *list);

/* The same, but it settles for a damped mode, with a warning, and fails if there is none. */
owns_status owns_shortlist_find_dominant(owns_shortlist *list);

/* ---- lesser.c ---- */

/* Warns if the flow amplifies another wave more than the list's first, which a guess chose. */
owns_status owns_shortlist_review_guess(const owns_shortlist *guessed);

#endif
