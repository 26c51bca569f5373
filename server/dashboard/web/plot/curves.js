// Lines and markers.

import { seriesColour } from './colours.js';
import { Plot } from './plot.js';

/** @import { ChartDataset, PointStyle } from 'chart.js' */
/** @import { Axis } from './plot.js' */

/** Curves that agree lie on top of each other, so each has its own dashes too. */
const DASHES = [[], [7, 5], [2, 4], [10, 4, 2, 4]];
const LOG_DECADES = 7;

/**
 * @param {(number | null)[]} x
 * @param {(number | null)[]} y a null leaves a gap
 * @returns {Point[]}
 */
export function points(x, y) {
  return x.map((position, k) => ({ x: position ?? NaN, y: y[k] ?? NaN }));
}

/**
 * @param {string} label empty keeps it out of the legend
 * @param {Point[]} data
 * @param {string} colour
 * @param {Partial<ChartDataset<'scatter'>>} [style]
 * @returns {ChartDataset<'scatter'>}
 */
export function line(label, data, colour, style = {}) {
  return {
    label,
    data,
    showLine: true,
    borderColor: colour,
    backgroundColor: colour,
    borderWidth: 2,
    borderJoinStyle: 'round',
    pointStyle: 'line',
    pointRadius: 0,
    pointHoverRadius: 0,
    ...style,
  };
}

/**
 * @param {string} label
 * @param {Point[]} data
 * @param {string} colour
 * @param {PointStyle} pointStyle
 * @param {Partial<ChartDataset<'scatter'>>} [style]
 * @returns {ChartDataset<'scatter'>}
 */
export function markers(label, data, colour, pointStyle, style = {}) {
  return { label, data, borderColor: colour, backgroundColor: colour, pointStyle, ...style };
}

/**
 * At most so many of the items, evenly chosen, with the first and the last.
 * @template Item
 * @param {Item[]} items
 * @param {number} most
 */
export function evenly(items, most) {
  const count = Math.min(items.length, most);
  const stride = (items.length - 1) / Math.max(count - 1, 1);
  return Array.from({ length: count }, (_, k) => items[Math.round(k * stride)]);
}

/**
 * The least and the greatest of the finite values.
 * @param {(number | null)[]} values
 */
export function range(values) {
  const finite = /** @type {number[]} */ (values.filter(Number.isFinite));
  return {
    min: finite.reduce((a, b) => Math.min(a, b), Infinity),
    max: finite.reduce((a, b) => Math.max(a, b), -Infinity),
  };
}

/**
 * Whole decades around the values, and few enough that rounding noise does not flatten the rest.
 * @param {number[]} values
 */
export function decades(values) {
  const { min, max } = range(values.filter((value) => value > 0));
  if (!(max > 0)) {
    return { log: false };
  }
  const top = Math.floor(Math.log10(max)) + 1;
  return { min: 10 ** Math.max(Math.floor(Math.log10(min)), top - LOG_DECADES), max: 10 ** top };
}

/** @typedef {{label: string, data: Point[], index?: number}} Curve `index` picks its colour */

/**
 * A few curves, on an x axis that just holds them.
 * @param {string} name
 * @param {Axis} x
 * @param {Axis} y
 * @param {Curve[]} curves
 * @param {boolean} [dashed]
 */
export function curvePlot(name, x, y, curves, dashed = false) {
  const all = curves.flatMap(({ data }) => data);
  /** @type {(point: Point) => Point} */
  const drawable = (point) => (y.log && point.y <= 0 ? { ...point, y: NaN } : point);
  return new Plot(name, () => ({
    x: { ...range(all.map((point) => point.x)), ...x },
    y: { ...y, ...(y.log && decades(all.map((point) => point.y))) },
    legend: curves.some(({ label }) => label),
    datasets: curves.map(({ label, data, index }, k) =>
      line(label, data.map(drawable), seriesColour(index ?? k), {
        borderDash: dashed ? DASHES[(index ?? k) % DASHES.length] : [],
        order: -k,
      }),
    ),
  }));
}
