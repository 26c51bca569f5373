// A resolvent's gains, and the forcing and response of each.

import { seriesColour } from '../plot/colours.js';
import { decades, markers } from '../plot/curves.js';
import { Plot } from '../plot/plot.js';
import { currentAddress, remember } from '../ui/address.js';
import { card, choice, table } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { number, percent } from '../ui/format.js';
import { fieldPanel } from './field.js';

/** @param {number[]} gains */
export function gainCard(gains) {
  const data = gains.map((y, k) => ({ x: k + 1, y }));
  const plot = new Plot('Gains', () => ({
    x: { title: 'Mode', min: 0.5, max: gains.length + 0.5, whole: true },
    y: { title: 'Gain in energy', log: true, ...decades(gains) },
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
