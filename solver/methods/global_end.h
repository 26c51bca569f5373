/* An end that reflects nothing, for equations that are frozen beyond it.
 *
 * With F the matrix of q', and P the projection on the modes that come in through the end, F P q is
 * what q carries in. P is exact: it comes from a Schur form sorted by Briggs's criterion, and owes
 * nothing to the marches' filters. A sponge would not do. It turns some of the sound that enters it
 * into an instability wave, which grows on its way back.
 */
#ifndef OWNS_METHODS_GLOBAL_END_H
#define OWNS_METHODS_GLOBAL_END_H

#include "equations/system.h"

/* Splits F into F P for the modes that go downstream, and for those that go upstream, as the system
 * is frozen. Each is [size][size], by columns, or NULL if it is not wanted. The term in q'' is
 * linearised about `centre`; `scale` is the size of the wavenumbers that matter. */
owns_status owns_split_flux(owns_system *system, double centre, double scale,
                            owns_complex *downstream, owns_complex *upstream);

#endif
