// The plots of a sweep's combined result.

import { anything, number } from '../ui/format.js';
import { colour } from '../ui/theme.js';
import { orderedColour, seriesColour } from './colours.js';
import { curvePlot, evenly, line, markers, points, range } from './curves.js';
import { Plot } from './plot.js';

const MOST_CURVES = 60;
const MOST_LABELS = 5;

/** @type {Record<string, string>} */
export const WAVE_TITLES = {
  omega: 'Angular frequency ω',
  F: 'Reduced frequency F',
  strouhal: 'Strouhal number',
  frequency: 'Frequency (Hz)',
  beta: 'Spanwise wavenumber β',
  m: 'Azimuthal wavenumber m',
};

/** @type {Record<string, string>} */
const SYMBOLS = { omega: 'ω', strouhal: 'St', frequency: 'f (Hz)', beta: 'β', mach: 'Mach' };

/** @param {string} pointer */
export function fieldName(pointer) {
  const name = pointer.replace(/^\/(wave\/|flow\/)?/, '').replaceAll('/', '.');
  return SYMBOLS[name] ?? name;
}

/** @param {Json} values by pointer */
export function valuesText(values) {
  return Object.entries(values)
    .map(([pointer, value]) => `${fieldName(pointer)} = ${anything(value)}`)
    .join(', ');
}

/**
 * Lines in a family's colours, a few of them in the legend and all of them named under the pointer.
 * @param {{label: string, data: Point[]}[]} curves
 */
function family(curves) {
  const drawn = evenly(curves, MOST_CURVES);
  const named = evenly(drawn, MOST_LABELS);
  return drawn.map((curve, k) =>
    line(
      named.includes(curve) ? curve.label : '',
      curve.data.map((point) => ({ ...point, note: curve.label })),
      orderedColour(k, drawn.length),
      { borderWidth: 1.25 },
    ),
  );
}

/**
 * @param {Study} study
 * @param {Axes} axes
 */
export function envelopePlot({ x, envelope, members, transition, n_critical: critical }, axes) {
  const curves = members.flatMap(({ values, n_factor: n }) =>
    n?.length ? [{ label: valuesText(values), data: points(x, n) }] : [],
  );
  const ends = range(x);
  return new Plot('N-factors', () => ({
    x: { title: axes.x, ...ends },
    y: { title: 'N-factor', min: 0 },
    legend: true,
    datasets: [
      ...(transition
        ? [
            markers(
              `N = ${number(critical)}`,
              [{ x: transition.x, y: critical }],
              colour('bad'),
              'circle',
              { pointRadius: 6, pointHoverRadius: 7 },
            ),
            line('', points([ends.min, ends.max], [critical, critical]), colour('bad'), {
              borderWidth: 1,
              borderDash: [4, 4],
            }),
          ]
        : []),
      line('Envelope', points(x, envelope), colour('text'), { borderWidth: 2.5 }),
      ...family(curves),
    ],
  }));
}

/**
 * @param {Study} study
 * @param {Axes} axes
 * @param {string} key the property of the wave to plot against x
 */
export function neutralPlot({ x, neutral, groups }, axes, key) {
  /** @type {(branch: number) => Point[]} */
  const branch = (which) =>
    points(neutral.x, neutral[key]).filter((_, k) => neutral.branch[k] === which);
  const oneFamily =
    groups.length === 1 &&
    ['m', 'beta'].every((other) => other === key || new Set(neutral[other]).size === 1);
  return new Plot('Neutral curve', () => ({
    x: { title: axes.x, ...range(x) },
    y: { title: WAVE_TITLES[key], grace: '4%' },
    legend: true,
    datasets: ['Branch I: growth begins', 'Branch II: growth ends'].map((label, k) => {
      const data = branch(k + 1).sort((a, b) => a.y - b.y);
      // Joined only where it is one curve: with one point for each value.
      const showLine = oneFamily && new Set(data.map(({ y }) => y)).size === data.length;
      return markers(label, data, seriesColour(k), k ? 'rectRot' : 'circle', {
        showLine,
        borderWidth: 1.5,
      });
    }),
  }));
}

/**
 * Each gain against one varied field, with a line for each setting of the others.
 * @param {Study} study
 * @param {string} pointer
 */
export function gainPlot({ members }, pointer) {
  /** @type {Map<string, Point[]>} */
  const curves = new Map();
  for (const {
    values: { [pointer]: x, ...others },
    gains,
  } of members) {
    const alone = Object.keys(others).length === 0;
    gains?.slice(0, alone ? undefined : 1).forEach((y, k) => {
      const label = alone ? `Mode ${k + 1}` : valuesText(others);
      curves.set(label, [...(curves.get(label) ?? []), { x, y }]);
    });
  }
  return curvePlot(
    'Gains',
    { title: WAVE_TITLES[pointer.replace('/wave/', '')] ?? fieldName(pointer) },
    { title: 'Gain in energy', log: true },
    evenly([...curves], 8).map(([label, data]) => ({ label, data })),
  );
}
