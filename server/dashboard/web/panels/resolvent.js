// A resolvent's gains, and the forcing and response of each.

import { seriesColour } from '../plot/colours.js';
import { decades, markers } from '../plot/curves.js';
import { Plot } from '../plot/plot.js';
import { currentAddress, remember } from '../ui/address.js';
import { card, choice, table } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { label, number, percent } from '../ui/format.js';
import { fieldPanel } from './field.js';

/** @type {Record<string, string>} */
const NORMS = {
  chu: 'Chu’s energy of the response',
  kinetic: 'the kinetic energy of the response',
  pressure: 'the integral of the response’s |p′|²',
  observers: 'the mean of |p′|² at the observers',
};

/** @param {Json} asked the job's `resolvent` */
function normText({ response, forcing }) {
  /** @type {(confined?: boolean) => string} */
  const where = (confined) => (confined ? ' in the flow' : '');
  const norm = response?.norm ?? 'chu';
  const heard = norm === 'observers';
  const confined = forcing?.in_flow || (heard && typeof forcing?.y_max !== 'number');
  const forced = forcing?.variables ? ` of ${forcing.variables.map(label).join(', ')}` : '';
  return (
    `A gain is ${NORMS[norm]}${where(!heard && response?.in_flow)}, ` +
    `over Chu’s energy of the forcing${forced}${where(confined)}.`
  );
}

/**
 * @param {Result['whereabouts']} whereabouts a result that an earlier release stored has none
 * @param {Axes} axes
 */
function placeTable(whereabouts, axes) {
  /** @type {(place: Whereabouts) => string[]} */
  const cells = ({ in_flow: share, x, y }) => [`${number(x, 3)}, ${number(y, 3)}`, percent(share)];
  return (
    whereabouts && [
      el('h3', {}, 'Where each mode lies'),
      table(
        ['Mode', 'Forcing at', 'In the flow', 'Response at', 'In the flow'],
        whereabouts.map(({ forcing, response }, k) => [
          k + 1,
          ...cells(forcing),
          ...cells(response),
        ]),
      ),
      el(
        'p',
        { class: 'caption' },
        `The centroid (${axes.x}, ${axes.y}) of Chu’s energy within each window, `,
        'and the share of it that is not in the ambient fluid.',
      ),
    ]
  );
}

/**
 * @param {Result} result
 * @param {Json | undefined} asked the job's `resolvent`
 * @param {Axes} axes
 */
export function gainCard({ gains, whereabouts }, asked, axes) {
  const data = gains.map((y, k) => ({ x: k + 1, y }));
  const plot = new Plot('Gains', () => ({
    x: { title: 'Mode', min: 0.5, max: gains.length + 0.5, whole: true },
    y: { title: 'Gain', log: true, ...decades(gains) },
    datasets: [
      markers('', data, seriesColour(0), 'circle', { pointRadius: 6, pointHoverRadius: 7 }),
    ],
  }));
  return card(
    'Gains',
    el(
      'div',
      { class: 'pair' },
      plot,
      table(
        ['Mode', 'Gain', 'Of the first'],
        gains.map((gain, k) => [k + 1, number(gain), percent(gain / gains[0])]),
      ),
    ),
    el('p', { class: 'caption' }, normText(asked ?? {})),
    placeTable(whereabouts, axes),
  );
}

/**
 * @param {string} job
 * @param {number} count of modes
 * @param {Axes} axes
 * @param {Page} page
 */
export function resolventFields(job, count, axes, page) {
  const numbers = Array.from({ length: count }, (_, k) => String(k + 1));
  const first = numbers.find((mode) => mode === page.query.get('mode')) ?? '1';
  const place = el('div');
  let showing = new AbortController();
  /** @param {string} mode */
  function draw(mode) {
    showing.abort();
    showing = new AbortController();
    const field = 2 * (Number(mode) - 1);
    const sources = [
      { title: 'Forcing', job, field: field + 1 },
      { title: 'Response', job, field },
    ];
    const signal = AbortSignal.any([page.signal, showing.signal]);
    fill(
      place,
      fieldPanel(
        `Mode ${mode}`,
        sources,
        { variable: 'u', axes },
        { ...page, query: currentAddress().query, signal },
      ),
    );
  }
  draw(first);
  return el(
    'div',
    { class: 'cornered' },
    el(
      'div',
      { class: 'corner' },
      choice(
        'Mode',
        numbers.map((mode) => [mode, mode]),
        first,
        (mode) => {
          remember({ mode });
          draw(mode);
        },
      ),
    ),
    place,
  );
}
