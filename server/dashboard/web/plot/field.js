// A complex field in the x-y plane.

import { label } from '../ui/format.js';
import { SHADES } from './colours.js';
import { Plot } from './plot.js';
import { raster } from './raster.js';
import { locate, resample } from './resample.js';

const TALLEST = 520;

/**
 * @typedef {object} Look
 * @property {boolean} magnitude in place of the real part
 * @property {number} saturation the ends of the colour bar, over the field's peak
 * @property {number} phase omega t
 * @property {boolean} equal scales on the two axes
 */

/**
 * Re(q exp(-i omega t)), or |q|.
 * @param {Field} field
 * @param {number} peak
 * @param {Look} look
 * @returns {import('./raster.js').Painter}
 */
function painter(field, peak, look) {
  return (x, y) => {
    const [columns, rows] = [locate(field.x, x), locate(field.y, y)];
    const top = SHADES - 1;
    if (look.magnitude) {
      const size = resample(magnitudes(field), columns, rows);
      return (pixels, map) =>
        size.forEach((value, k) => {
          pixels[k] = map[Math.min((top * value) / (look.saturation * peak), top) | 0];
        });
    }
    const [re, im] = [resample(field.re, columns, rows), resample(field.im, columns, rows)];
    return (pixels, map) => {
      const gain = top / 2 / (look.saturation * peak);
      const [cos, sin] = [gain * Math.cos(look.phase), gain * Math.sin(look.phase)];
      for (let k = 0; k < pixels.length; k++) {
        const shade = (re[k] * cos + im[k] * sin || 0) + SHADES / 2;
        pixels[k] = map[Math.max(0, Math.min(shade, top)) | 0];
      }
    };
  };
}

/** @param {Field} field */
export function magnitudes({ re, im }) {
  return re.map((row, j) => row.map((value, i) => Math.hypot(value, im[j][i])));
}

/**
 * @param {Field} field
 * @returns {Box}
 */
export function extent({ x, y }) {
  // A round flow's grid starts half a cell from the axis.
  const bottom = y[0] > 0 && y[0] < y[1] - y[0] ? 0 : y[0];
  return [x[0], x[x.length - 1], bottom, y[y.length - 1]];
}

/**
 * Sizes a plot so that a unit of x is as long as a unit of y, or lets the style sheet size it.
 * @param {Plot} plot
 * @param {boolean} equal
 */
function fitScales({ chart, style }, equal) {
  if (!equal || !chart) {
    Object.assign(style, { height: '', maxWidth: '' });
    return;
  }
  const {
    chartArea: area,
    scales: { x, y },
  } = chart;
  const slope = (y.max - y.min) / (x.max - x.min);
  const height = chart.height - area.height + Math.min(area.width * slope, TALLEST);
  if (Math.abs(height - chart.height) > 1) {
    style.height = `${Math.round(height)}px`;
  }
  style.maxWidth = `${10 * Math.floor((chart.width - area.width + TALLEST / slope) / 10)}px`;
}

/**
 * @param {string} name
 * @param {Field} whole it sets the axes and the peak
 * @param {Axes} axes
 * @param {Look} look read at every redraw, and its phase at every frame
 */
export function fieldPlot(name, whole, axes, look) {
  const [xMin, xMax, yMin, yMax] = extent(whole);
  const peak = whole.max || 1;
  const symbol = `${label(whole.variable)}′`;
  let shown = whole;
  const picture = raster(
    (x, y) => painter(shown, peak, look)(x, y),
    () => ({
      map: look.magnitude ? 'sequential' : 'diverging',
      title: look.magnitude ? `|${symbol}|` : `Re ${symbol}`,
      min: look.magnitude ? 0 : -look.saturation * peak,
      max: look.saturation * peak,
    }),
  );
  const plot = new Plot(name, () => ({
    x: { title: axes.x, min: xMin, max: xMax },
    y: { title: axes.y, min: yMin, max: yMax },
    raster: picture(),
  }));
  plot.addEventListener('layout', () => fitScales(plot, look.equal));
  return {
    plot,
    /** @param {Field} part the same field, in more detail where the plot is zoomed */
    show(part) {
      shown = part;
      plot.redraw();
    },
  };
}
