/* The one step, for one way and for two, and its adjoint. Each is a single batch of solves.
 *
 * With the state y = (q, q') at the step's start, and what an earlier pass left at its end,
 *
 *     y <- stale + E (G y + sources - stale)
 *
 * so the step replaces the waves that go its way, and leaves the others (rule.h). The solution of
 * the full equations is left as it is, whatever E may be. A one-way march has no stale state.
 *
 * Freezing the pencil at the middle leaves out a source, (L(x) - L) q - (A(x) - A) q' - ..., which
 * is put back at both ends; at the far one, from a guess. That makes the step of fourth order.
 *
 * For any alpha, the part of s_j that is a multiple of q needs no solve:
 *
 *     A q + C q' + i b C q = (T(alpha) - T(b)) q / i (b - alpha) + C (q' - i alpha q)
 *
 * With alpha near q's own wavenumber the rest is small, and so are its rounding errors.
 */
#ifndef OWNS_MARCH_MARCHER_H
#define OWNS_MARCH_MARCHER_H

#include "march/rule.h"

typedef enum {
  OWNS_TERM_START = OWNS_START, /* the sources at the nodes; here with what freezing leaves out */
  OWNS_TERM_MIDDLE = OWNS_MIDDLE,
  OWNS_TERM_END = OWNS_END,
  OWNS_TERM_DRIFT,    /* what freezing leaves out at the end */
  OWNS_TERM_RESIDUAL, /* T(alpha) q */
  OWNS_TERM_VISCOUS,  /* C (q' - i alpha q) */
  OWNS_TERM_STALE_RESIDUAL,
  OWNS_TERM_STALE_VISCOUS,
  OWNS_TERMS
} owns_term;

enum { OWNS_MARCHER_WORK = 6 };

/* A state is one vector, q followed by q'. */
typedef struct {
  owns_system *system; /* frozen at the middle of a step */
  owns_system *ends;   /* and at its ends; NULL in a parallel flow */
  bool one_way;        /* there is never a stale state */
  owns_complex *now, *next;
  owns_complex *change; /* what this pass has added to `now`; one way, all of it */
  owns_complex *trend;  /* what that would be by now, were it one steady wave */
  owns_complex *guess;  /* at `next` */
  const owns_complex *stale;
  bool moving; /* `now` is not zero */
  bool driven; /* this step has a source */
  owns_complex *term[OWNS_TERMS], *work[OWNS_MARCHER_WORK];
} owns_marcher;

owns_status owns_marcher_create(const owns_march *march, bool one_way, owns_marcher *marcher);

/* Starts a pass from a state, or from zero if that is NULL. */
void owns_marcher_start(owns_marcher *marcher, const owns_complex *state);

/* state <- state + E (inlet - state), with the pencil of the step's start. A NULL inlet is zero. */
owns_status owns_marcher_admit(owns_marcher *marcher, const owns_step *step, const owns_rule *rule,
                               const owns_complex *inlet, owns_complex *state);

/* Freezes the systems for a step, and finds the terms. They do not depend on the step's filter.
 * `stale` may be NULL, and is borrowed until the step is accepted. */
void owns_marcher_prepare(owns_marcher *marcher, const owns_step *step, const owns_complex *stale,
                          owns_source source);

/* Finds `next`. It may be called again with another rule, or in another precision. */
owns_status owns_marcher_try(owns_marcher *marcher, const owns_step *step, const owns_rule *rule);

/* Makes that the state. */
void owns_marcher_accept(owns_marcher *marcher, const owns_step *step);

/* As the flow changes, a wave holds every other mode m at (dT/dx q)_m / (alpha_m - alpha)^2. A
 * one-way step gives the kept modes that share, and the removed ones none. This finds what they
 * lack, the bound waves, with `pole` for alpha. */
owns_status owns_marcher_bound_waves(const owns_marcher *marcher, const owns_step *step,
                                     const owns_rule *rule, owns_complex pole, owns_complex *waves);

/* ---- The conjugate transposes (adjoint.c). Each state then holds its own adjoint. ---- */

/* Of prepare, try and accept. It takes the states from the step's end to its start, writes the
 * stale one's unless that is NULL, and leaves the source's in its three terms. */
owns_status owns_marcher_step_back(owns_marcher *marcher, const owns_step *step,
                                   const owns_rule *rule, owns_complex *stale);

/* Of admit, with no inlet. */
owns_status owns_marcher_admit_back(owns_marcher *marcher, const owns_step *step,
                                    const owns_rule *rule, owns_complex *state);

/* The blend that takes q' - i alpha q to its part in L q - A q' - C i alpha q'. */
static inline owns_blend owns_blend_of_excess(owns_complex alpha, double factor) {
  return (owns_blend){0, -factor, -factor * I * alpha};
}

#endif
