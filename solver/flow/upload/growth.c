/* A jet's layer widens at a steady rate, in its core and after it. Let W be the width at which a
 * self-similar jet of the same momentum has this one's excess speed, and reach = width / W. Then
 *
 *     decay = d log W / d log width
 *
 * is 0 in the core, where the reach is small, and 1 in the end, when the reach is 1. So the excess
 * ends as 1 / x in a round jet and as its root in a plane one. Turbulence takes time to change, so
 * the decay starts as the data has it and lags behind what the reach calls for. In a coflow the
 * widening slows as the excess fades, which ends in the powers of a wake. */
#include "flow/upload/growth.h"

#include "flow/eddy.h"
#include "flow/upload/spline.h"

static const double sharpness = 8; /* in the core, the decay goes as this power of the reach */
static const double lag = 0.25;    /* in log width: about the length over which a core ends */
static const double stiffness = 2; /* d decay / d reach at 1: with that lag, it hardly overshoots */
static const double most_decay = 2; /* only a RANS core ends as abruptly */
static const double turning = 3;    /* the data's shape fades as this power of 1 / W */

static const double least_rate = 1e-4; /* a jet that does not spread goes on almost as it is */

/* Of the profile exp(-r^2), by its dimensions less 1: the integral of its square, and its own over
 * that. */
static const double square_integral[] = {0.62666, 0.25}, fullness[] = {1.41421, 2};
static const double gaussian_width = 0.3367;
static const double mean_excess = 2.0 / 3; /* of T, weighted by the momentum, over the middle's */

/* With less reach the core is plain to see, and a change in its speed is noise or a shock cell. */
static const double core_reach[2] = {0.6, 0.8};
static const double in_step[2] = {0.7, 0.9}; /* a mean decay from which on a jet is self-similar */
static const double thinnest_lip = 0.048; /* of W there: a momentum thickness of 0.01 diameters */

/* Of the steps between stages: their growth, their longest, and the parts that integrate them. */
static const double step_growth = 1.4, longest_step = 2.5, longest_part = 0.07;
static const double core_step = 0.3;     /* of the way to the end of the core */
static const double settled_step = 0.01; /* over what the decay and reach still differ from 1 */

/* The momentum flux of a Gaussian jet of unit width. */
static double gaussian_flux(const owns_jet_record *jet, double excess) {
  const int k = jet->dimensions - 1;
  const double T = fmax(jet->far_T + mean_excess * jet->heat * excess, 0.25 * jet->far_T);
  return square_integral[k] / (k ? gaussian_width * gaussian_width : gaussian_width) * excess *
         (excess + fullness[k] * jet->coflow) / T;
}

/* W at that excess, over W at the end of the data. */
static double widening(const owns_jet_record *jet, double excess) {
  const double ratio = gaussian_flux(jet, jet->excess[OWNS_AT_END]) / gaussian_flux(jet, excess);
  return jet->dimensions == 2 ? sqrt(ratio) : ratio;
}

/* -d log W / d log excess */
static double widening_power(const owns_jet_record *jet, double excess) {
  const double h = 1e-4;
  return log(widening(jet, excess) / widening(jet, excess * exp(h))) / h;
}

/* If the jet is to end as a Gaussian. */
static double reach_by_momentum(const owns_jet_record *jet) {
  const double flux = gaussian_flux(jet, jet->excess[OWNS_AT_END]);
  return jet->momentum > 0
             ? jet->width[OWNS_AT_END] * pow(flux / jet->momentum, 1.0 / jet->dimensions)
             : 1;
}

static double wanted_decay(double reach) {
  return reach < 1 ? pow(reach, sharpness) : 1 + stiffness * (1 - 1 / reach);
}

/* A jet whose excess has kept in step with its width is self-similar already, whatever its shape.
 * Any other is to become a Gaussian. */
owns_growth owns_growth_downstream(const owns_jet_record *record) {
  const double width = record->width[OWNS_AT_END], reach = reach_by_momentum(record);
  const double past_core = owns_share_between(core_reach[0], core_reach[1], reach);
  const double wider = log(width / record->width[OWNS_INSIDE]);
  const double slower = -log(widening(record, record->excess[OWNS_INSIDE]));
  const double mean_decay = slower <= 0 ? 0 : slower < wider ? slower / wider : 1;
  const double similar = past_core * owns_share_between(in_step[0], in_step[1], mean_decay);
  /* A jet that decays faster than it widens has the better measure in its centreline. */
  const double grown = wider + similar * fmax(slower - wider, 0);
  const double rate = fmax(-width * expm1(-grown) / record->distance, least_rate);
  const double lately = -log(widening(record, record->excess[OWNS_NEAR_END])) /
                        -log1p(-OWNS_NEAR_SHARE * rate * record->distance / width);
  const double measured = past_core * fmax(0, fmin(lately, most_decay));
  return (owns_growth){*record,
                       width / rate,
                       pow(reach, 1 - similar),
                       similar,
                       {.excess = record->excess[OWNS_AT_END],
                        .width = width,
                        .decay = measured + similar * (1 - measured),
                        .rate = 1}};
}

static double reach_of(const owns_growth *growth, const owns_jet_stage *stage) {
  return growth->reach * stage->width / growth->first.width /
         widening(&growth->record, stage->excess);
}

/* A step of h from `from`, at the rates that `at` has. */
static owns_jet_stage moved(const owns_growth *growth, const owns_jet_stage *from,
                            const owns_jet_stage *at, double h) {
  const owns_jet_record *jet = &growth->record;
  const double wider = h * at->rate * exp(at->tau) * growth->first.width / at->width;
  const double excess = from->excess * exp(-wider * at->decay / widening_power(jet, at->excess));
  const double first = growth->first.excess;
  return (owns_jet_stage){
      .tau = from->tau + h,
      .excess = excess,
      .width = from->width * exp(wider),
      .decay = from->decay + wider * (wanted_decay(reach_of(growth, at)) - at->decay) / lag,
      .rate = excess * (first + 2 * jet->coflow) / (first * (excess + 2 * jet->coflow))};
}

owns_jet_stage owns_growth_advance(const owns_growth *growth, owns_jet_stage stage, double step) {
  const double to_core_end = -log(reach_of(growth, &stage));
  const double allowed =
      fmax(core_step * to_core_end, settled_step / (fabs(stage.decay - 1) + fabs(to_core_end)));
  step = fmax(OWNS_LEAST_STAGE_STEP, fmin(fmin(step_growth * step, longest_step), allowed));
  const int parts = (int)ceil(step / longest_part);
  for (int part = 0; part < parts; part++) {
    const owns_jet_stage middle = moved(growth, &stage, &stage, 0.5 * step / parts);
    stage = moved(growth, &stage, &middle, step / parts);
  }
  stage.turned =
      (1 - growth->similar) * (1 - pow(widening(&growth->record, stage.excess), -turning));
  return stage;
}

/* Upstream there is no lag, so W^sharpness = W_exit^sharpness + width^sharpness. */
owns_growth owns_growth_upstream(const owns_jet_record *record, double distance, double thickness) {
  const double width = record->width[OWNS_AT_END], excess = record->excess[OWNS_AT_END];
  const double by_momentum = reach_by_momentum(record);
  const double at_exit = widening(record, fmax(1 - record->coflow, excess));
  const double decay =
      owns_share_between(core_reach[0], core_reach[1], by_momentum) * (1 - pow(at_exit, sharpness));
  const double exit_W = width / by_momentum * pow(1 - decay, 1 / sharpness);
  const double measured = (width - record->width[OWNS_INSIDE]) / record->distance;
  const double lip = thickness > 0 ? OWNS_TANH_WIDTH * thickness
                                   : fmax(width - measured * distance, thinnest_lip * exit_W);
  return (owns_growth){.record = *record,
                       .length = distance / fmax(1 - lip / width, least_rate),
                       .first = {.excess = excess, .width = width, .decay = decay, .rate = 1}};
}

owns_jet_stage owns_growth_before(const owns_growth *growth, double tau) {
  owns_jet_stage stage = growth->first;
  const double left = stage.decay * exp(-sharpness * tau), sum = 1 - stage.decay + left;
  for (int pass = 0; pass < 6; pass++) { /* Newton's */
    stage.excess *= pow(widening(&growth->record, stage.excess) / pow(sum, 1 / sharpness),
                        1 / widening_power(&growth->record, stage.excess));
  }
  stage.tau = tau;
  stage.width *= exp(-tau);
  stage.turned = stage.decay - left / sum;
  stage.decay = left / sum;
  return stage;
}
