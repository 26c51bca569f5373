/* Turns each station of a solution into curves and a streamed field. */
#ifndef OWNS_OUTPUT_RECORD_H
#define OWNS_OUTPUT_RECORD_H

#include "equations/observe.h"
#include "march/march.h"
#include "output/curves.h"

/* Tells a march that has blown up from one that grows as the flow's instabilities allow. */
typedef struct {
  double x;            /* of the last station */
  double reference;    /* the most that the inlet and forcing could have grown to by then */
  double allowance;    /* on top of that, for transient growth */
  const owns_leg *leg; /* that x lies in */
  double growth;       /* the fastest rate of any kept mode there; NAN before it is found */
} owns_watch;

owns_watch owns_watch_start(const owns_problem *problem, const owns_march *march);

/* `size` is the largest magnitude in q. OWNS_NUMERICAL if no real disturbance could be so large. */
owns_status owns_watch_check(owns_watch *watch, const owns_walk *walk, double size);

typedef struct {
  const owns_problem *problem;
  owns_system view; /* the system, with a mean flow of its own, so that the march's is left alone */
  owns_curves *curves;
  owns_watch *watch; /* may be NULL */
  bool stream;
  int field;
  owns_taps *taps;      /* [curves->lines] */
  owns_complex *values; /* [OWNS_VARIABLES][physical points], for the monitor */
  double *mean;         /* [OWNS_P][physical points] */
} owns_recorder;

/* It fills `curves`. With `stream`, fields go to the monitor too, if that takes them. */
owns_status owns_recorder_create(const owns_problem *problem, const owns_system *system,
                                 owns_curves *curves, bool stream, owns_recorder *recorder);

/* Sends the stations that follow to another field, from x.start again. Only field 0, where
 * recording starts, goes into the curves. */
owns_status owns_recorder_select(owns_recorder *recorder, int field);

/* OWNS_OUTPUT_FAILED, unless the monitor has stored what it was given. */
owns_status owns_stored_if(owns_context *context, bool stored);

/* Takes the station that a walk has come to. OWNS_NUMERICAL if the watch finds it blown up. */
owns_status owns_record(owns_recorder *recorder, const owns_walk *walk);

#endif
