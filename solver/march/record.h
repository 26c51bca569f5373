/* Turns each station of a march into curves and a streamed field. */
#ifndef OWNS_MARCH_RECORD_H
#define OWNS_MARCH_RECORD_H

#include "march/curves.h"
#include "march/march.h"

/* Gives the march a recorder, which fills `curves` and lasts until the current scope closes. With
 * `stream`, fields go to the monitor too. */
owns_status owns_recorder_create(owns_march *march, owns_curves *curves, bool stream);

/* Sends the stations that follow to another field, from x.start again. Only field 0, where
 * recording starts, goes into the curves. */
owns_status owns_recorder_select(owns_march *march, int field);

/* Notes the size of the bound waves at x on each line. */
void owns_recorder_note_bound(const owns_march *march, double x, const owns_complex *waves);

/* Whether fields other than 0 are wanted. */
bool owns_recorder_streams(const owns_march *march);

#endif
