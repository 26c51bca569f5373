// The local spectrum, and the shape of the chosen mode.

import { get } from '../api/client.js';
import { curvePlot, points, range } from '../plot/curves.js';
import { magnitudes } from '../plot/field.js';
import { around, spectrumPlot } from '../plot/spectrum.js';
import { remember } from '../ui/address.js';
import { card, choice, table } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { complex, label, number } from '../ui/format.js';
import { deferred } from '../ui/states.js';

const LISTED = 10;
/** How many times the discrete modes' wavenumber the near view reaches. */
const REACH = 2;

/**
 * The grid's own modes reach far beyond the physical ones, so there are three views.
 * @param {Result} result
 * @returns {Record<string, Complex[]>}
 */
function views({ modes, recursion, conditions }) {
  const all = modes.map(({ alpha }) => alpha);
  const discrete = modes
    .filter(({ converged }) => converged)
    .map(({ alpha }) => Math.hypot(...alpha));
  const reach = REACH * Math.max(conditions.omega, discrete[0] ?? 0);
  const parameters = recursion ? [...recursion.plus, ...recursion.minus] : [];
  const near = [...all, ...parameters].filter((alpha) => Math.hypot(...alpha) <= reach);
  return { near: near.length > 2 ? near : all, parameters, all };
}

/**
 * @param {Result} result
 * @param {URLSearchParams} query
 */
export function spectrumCard(result, query) {
  const { modes, recursion } = result;
  const values = views(result);
  /** @type {[string, string][]} */
  const all = [
    ['near', 'Near the origin'],
    ['parameters', 'All parameters'],
    ['all', 'All modes'],
  ];
  const options = all.filter(([view]) => values[view].length);
  const first = options.find(([view]) => view === query.get('view'))?.[0] ?? 'near';
  const place = el('div', { class: 'tall' });
  const draw = (/** @type {string} */ view) =>
    fill(place, spectrumPlot(modes, recursion, around(values[view])));
  draw(first);
  return card(
    'Spectrum',
    el(
      'div',
      { class: 'corner' },
      choice('View', options, first, (view) => {
        remember({ view });
        draw(view);
      }),
    ),
    place,
    el(
      'p',
      { class: 'caption' },
      recursion &&
        `The filter E, of order ${recursion.order}, keeps what lies on blue and removes ` +
          'what lies on red; each contour is a factor of ten in its error. ',
      el('span', { class: 'mouse' }, 'Drag to zoom.'),
    ),
  );
}

/** @param {Result} result */
export function modeTable({ modes }) {
  const converged = modes.filter((mode) => mode.converged);
  return (
    converged.length > 0 &&
    card(
      'Converged modes',
      table(
        ['Kind', 'α', 'Phase speed', 'Direction', 'Filter error'],
        converged
          .slice(0, LISTED)
          .map((mode) => [
            label(mode.kind ?? 'unnamed'),
            complex(mode.alpha),
            number(mode.phase_speed),
            label(mode.direction),
            number(mode.filter_error, 2),
          ]),
      ),
    )
  );
}

/**
 * @param {string} job
 * @param {Axes} axes
 * @param {AbortSignal} signal
 */
export function shapeCard(job, axes, signal) {
  return card(
    'Shape of the chosen mode',
    deferred('Loading the mode…', async () => {
      /** @type {Field[]} */
      const fields = await Promise.all(
        ['u', 'v', 'w', 'T', 'p'].map((variable) =>
          get(`/v1/jobs/${job}/field?variable=${variable}`, signal),
        ),
      );
      const curves = fields
        .filter(({ max }) => max > 0)
        .map((field) => ({
          label: `${field.variable}′`,
          data: points(
            field.y,
            magnitudes(field).map(([size]) => size / field.max),
          ),
        }));
      const occupied = curves
        .flatMap(({ data }) => data)
        .filter(({ y }) => y > 0.02)
        .map(({ x }) => x);
      return curvePlot(
        'Mode shape',
        { title: axes.y, ...range(occupied) },
        { title: 'Amplitude over its own peak', min: 0, max: 1.05 },
        curves,
      );
    }),
  );
}
