// A march's curves.

import { band, marginText, uncertaintyOf } from '../plot/band.js';
import { seriesColour } from '../plot/colours.js';
import { curvePlot, line, points, range } from '../plot/curves.js';
import { realPart } from '../plot/dense.js';
import { Plot } from '../plot/plot.js';
import { remember } from '../ui/address.js';
import { card, choice } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { label, number, percent } from '../ui/format.js';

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

/** @param {Positions & {variable: string, radius?: number | null}} set */
export function observersName({ type, variable, radius, x, y }) {
  /** @type {(k: number) => string} */
  const place = (k) => `(${number(x.at(k))}, ${number(y.at(k))})`;
  const symbol = `${label(variable)}′`;
  if (type === 'arc') {
    return `${symbol} on an arc of radius ${number(radius)}`;
  }
  return x.length > 1 ? `${symbol} from ${place(0)} to ${place(-1)}` : `${symbol} at ${place(0)}`;
}

/**
 * How many of a set were projected, and what they heard of a flow that the data do not give.
 * @param {Observers} set
 */
function reachText({ projected = [], continued = [] }) {
  const far = projected.filter(Boolean).length;
  const { max } = range(continued);
  const bound = continued.length > 1 ? 'up to ' : '';
  const size = max < 1 ? `${percent(max)} of` : `${number(max, 2)} times`;
  const which =
    far < projected.length ? `${far} of ${projected.length} points are` : 'The sound is';
  return [
    far > 0 && `${which} projected from a surface around the flow. `,
    max > 0 && `What comes from past the flow’s last profile is ${bound}${size} the amplitude.`,
  ];
}

/**
 * @param {Observers} set
 * @param {Axes} axes
 */
function observerCards(set, axes) {
  const symbol = `${label(set.variable)}′`;
  const uncertainties = set.level.map((_, k) => uncertaintyOf(set.errors?.[k]));
  const { max: widest } = range(uncertainties);
  if (set.type === 'point') {
    return card(
      `${symbol} at ${axes.x} = ${number(set.x[0])}, ${axes.y} = ${number(set.y[0])}`,
      el(
        'p',
        { class: 'headline' },
        `${number(set.level[0], 3)} dB`,
        widest >= 0 && el('small', {}, marginText(widest)),
      ),
      el('p', { class: 'caption' }, reachText(set)),
    );
  }
  const { title, values } = observerAxis(set, axes);
  const data = points(values, set.level).map((point, k) => ({
    ...point,
    uncertainty: uncertainties[k],
  }));
  const plot = new Plot('Level', () => ({
    x: { title, ...range(values) },
    y: { title: `Level of ${symbol} (dB)` },
    datasets: [line('', data, seriesColour(0)), ...band(data, seriesColour(0))],
  }));
  const { continued = [] } = set;
  return [
    card(
      `Level along the ${set.type}`,
      plot,
      el(
        'p',
        { class: 'caption' },
        widest >= 0 && 'Shading is each point’s estimated error. ',
        reachText(set),
      ),
    ),
    range(continued).max > 0 &&
      card(
        'Sound from past the last profile',
        curvePlot('Continued', { title }, { title: 'Over each point’s amplitude', log: true }, [
          { label: '', data: points(values, continued) },
        ]),
        el(
          'p',
          { class: 'caption' },
          'Where this nears or passes 1, the level rests on how the flow was continued.',
        ),
      ),
  ];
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
    result.observers.flatMap((set) => observerCards(set, axes)),
  );
}
