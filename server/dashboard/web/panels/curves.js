// A march's curves.

import { curvePlot, points } from '../plot/curves.js';
import { realPart } from '../plot/dense.js';
import { remember } from '../ui/address.js';
import { card, choice } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { label, number } from '../ui/format.js';

/**
 * @param {Probe} probe
 * @param {Axes} axes
 */
export function probeName({ variable, y }, axes) {
  return `${label(variable)}′ at ${axes.y} = ${number(y, 6)}`;
}

/** @param {{re: number[], im: number[]}} values */
export function amplitudes({ re, im }) {
  return re.map((value, k) => Math.hypot(value, im[k]));
}

/** @typedef {{label: string, result: Result, probe: Probe, index?: number}} Trace */

/**
 * Probes as an amplitude, on a linear or a logarithmic axis, or as the wave itself.
 * @param {string} name
 * @param {Trace[]} traces
 * @param {Axes} axes
 * @param {string} mode
 * @param {boolean} [dashed]
 */
export function probePlot(name, traces, axes, mode, dashed) {
  const variables = new Set(traces.map(({ probe }) => `${label(probe.variable)}′`));
  const symbol = [...variables].join(', ');
  const curves = traces.map(({ result: { x, phase }, probe, ...curve }) => ({
    ...curve,
    data: mode === 'real' ? realPart(x, phase, probe) : points(x, amplitudes(probe)),
  }));
  const title = mode === 'real' ? `Re ${symbol}` : `Amplitude of ${symbol}`;
  return curvePlot(name, { title: axes.x }, { title, log: mode === 'log' }, curves, dashed);
}

/**
 * The switch between the ways of drawing probes. It draws them at once.
 * @param {URLSearchParams} query
 * @param {string} usual
 * @param {(mode: string) => void} draw
 */
export function probeModes(query, usual, draw) {
  /** @type {[string, string][]} */
  const modes = [
    ['linear', 'Amplitude'],
    ['log', 'Log'],
    ['real', 'Wave'],
  ];
  const first = modes.find(([mode]) => mode === query.get('probes'))?.[0] ?? usual;
  draw(first);
  return choice('Probes', modes, first, (probes) => {
    remember({ probes });
    draw(probes);
  });
}

/**
 * @param {Result} result
 * @param {Axes} axes
 * @param {URLSearchParams} query
 */
function probeCard(result, axes, query) {
  const traces = result.probes.map((probe) => ({ label: probeName(probe, axes), result, probe }));
  const place = el('div');
  const modes = probeModes(query, traces.length > 1 ? 'log' : 'linear', (mode) =>
    fill(place, probePlot('Probes', traces, axes, mode)),
  );
  return card('Probes', el('div', { class: 'corner' }, modes), place);
}

/**
 * Where the observers of one set lie, as an axis.
 * @param {Positions} set
 * @param {Axes} axes
 */
export function observerAxis({ type, x, y, angle }, axes) {
  if (type === 'arc') {
    return { title: 'Angle from downstream (degrees)', values: angle };
  }
  return x[0] === x.at(-1) ? { title: axes.y, values: y } : { title: axes.x, values: x };
}

/**
 * @param {Observers} set
 * @param {Axes} axes
 */
function observerCard(set, axes) {
  const symbol = `${label(set.variable)}′`;
  if (set.type === 'point') {
    return card(
      `${symbol} at ${axes.x} = ${number(set.x[0])}, ${axes.y} = ${number(set.y[0])}`,
      el('p', { class: 'headline' }, `${number(set.level[0], 3)} dB`),
    );
  }
  const { title, values } = observerAxis(set, axes);
  return card(
    `Level along the ${set.type}`,
    curvePlot('Level', { title }, { title: `Level of ${symbol} (dB)` }, [
      { label: '', data: points(values, set.level) },
    ]),
  );
}

/**
 * @param {Result} result
 * @param {Axes} axes
 * @param {URLSearchParams} query
 */
export function curveCards(result, axes, query) {
  const { x, n_factor: n, alpha } = result;
  /** @type {(name: string, title: string, y: number[]) => HTMLElement} */
  const single = (name, title, y) =>
    card(name, curvePlot(name, { title: axes.x }, { title }, [{ label: '', data: points(x, y) }]));
  return el(
    'div',
    { class: 'pair' },
    result.probes.length > 0 && probeCard(result, axes, query),
    result.analysis === 'march' && single('N-factor', 'N-factor', n),
    alpha &&
      single(
        'Growth rate',
        '−Im α',
        alpha.im.map((value) => -value),
      ),
    result.observers.map((set) => observerCard(set, axes)),
  );
}
