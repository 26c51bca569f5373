// Eigenvalues in the complex plane, over the contours of the filter that separates them.

import { label, number } from '../ui/format.js';
import { colour } from '../ui/theme.js';
import { SHADES } from './colours.js';
import { markers, range } from './curves.js';
import { Plot } from './plot.js';
import { raster } from './raster.js';

/** Contours are a decade apart, out to this many. */
const DECADES = 6;
/** The share of the colour map that is used, which keeps it pale beneath the markers. */
const DEPTH = 0.55;

/**
 * log10 |E / (1 - E)| = -log10 |c F|, for the filter E = 1 / (1 + c F) with
 * F = prod (alpha - plus) / (alpha - minus). It is n where a mode is kept with an error of 10^-n,
 * and -n where 10^-n of it survives.
 * @param {Recursion} recursion
 * @param {number} re
 * @param {number} im
 */
export function separation({ c, plus, minus }, re, im) {
  let squared = c * c;
  for (let j = 0; j < plus.length; j++) {
    squared *=
      ((re - plus[j][0]) ** 2 + (im - plus[j][1]) ** 2) /
      ((re - minus[j][0]) ** 2 + (im - minus[j][1]) ** 2);
  }
  return -Math.log10(squared) / 2;
}

/**
 * Filled contours: a pixel takes the colour at the middle of its decade.
 * @param {Recursion} recursion
 * @returns {import('./raster.js').Painter}
 */
function painter(recursion) {
  return (x, y) => {
    const shades = new Uint16Array(x.length * y.length).map((_, k) => {
      const value = separation(recursion, x[k % x.length], y[Math.floor(k / x.length)]);
      return (SHADES / 2) * (1 + Math.max(-1, Math.min(value / DECADES, 0.999)));
    });
    return (pixels, map) =>
      shades.forEach((shade, k) => {
        pixels[k] = map[shade];
      });
  };
}

/**
 * A box around the values, with a margin.
 * @param {Complex[]} values
 * @returns {Box}
 */
export function around(values) {
  const [x, y] = [0, 1].map((part) => range(values.map((value) => value[part])));
  const size = Math.max(x.max - x.min, y.max - y.min) || 1;
  const [dx, dy] = [x, y].map(({ min, max }) => 0.08 * Math.max(max - min, size / 4));
  return [x.min - dx, x.max + dx, y.min - dy, y.max + dy];
}

/**
 * @param {Mode[]} modes
 * @returns {Point[]}
 */
function modePoints(modes) {
  return modes.map(({ alpha: [x, y], kind, filter_error: error }) => ({
    x,
    y,
    note: `${label(kind ?? 'mode')}, filter error ${number(error, 2)}`,
  }));
}

/**
 * @param {Mode[]} modes
 * @param {Recursion | null | undefined} recursion
 * @param {Box} box what is shown before any zoom
 */
export function spectrumPlot(modes, recursion, box) {
  const contours =
    recursion &&
    raster(painter(recursion), () => ({
      map: 'diverging',
      title: 'log₁₀ |E / (1 − E)|',
      min: -DECADES,
      max: DECADES,
      shade: (/** @type {number} */ part) =>
        0.5 - DEPTH * ((Math.floor(1.999 * DECADES * part) + 0.5) / (2 * DECADES) - 0.5),
    }));
  const open = { backgroundColor: 'transparent', borderWidth: 1.5, pointRadius: 3.5 };
  /** @type {(values?: Complex[]) => Point[]} */
  const parameters = (values = []) => values.map(([x, y]) => ({ x, y }));
  return new Plot('Spectrum', () => ({
    x: { title: 'Re α', min: box[0], max: box[1] },
    y: { title: 'Im α', min: box[2], max: box[3] },
    legend: true,
    raster: contours?.(),
    datasets: [
      markers(
        'Converged',
        modePoints(modes.filter((mode) => mode.converged)),
        colour('text'),
        'circle',
        { ...open, pointRadius: 7, pointHoverRadius: 7 },
      ),
      markers(
        'Downstream',
        modePoints(modes.filter((mode) => mode.direction === 'downstream')),
        colour('downstream'),
        'circle',
        open,
      ),
      markers(
        'Upstream',
        modePoints(modes.filter((mode) => mode.direction === 'upstream')),
        colour('upstream'),
        'triangle',
        open,
      ),
      markers('β⁺', parameters(recursion?.plus), colour('series-2'), 'rect', { pointRadius: 4.5 }),
      markers('β⁻', parameters(recursion?.minus), colour('text'), 'rectRot', { pointRadius: 4 }),
      markers('Poles', parameters(recursion?.poles), colour('muted'), 'crossRot', open),
    ].filter(({ data }) => data.length),
  }));
}
