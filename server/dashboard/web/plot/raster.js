// A picture under a plot's axes, with a colour bar beside it.

import { el } from '../ui/dom.js';
import { colour } from '../ui/theme.js';
import { SHADES, colourMap } from './colours.js';
import { scale } from './plot.js';

/** @import { Chart, Plugin, Scale } from 'chart.js' */

const BAR_GAP = 12;
const BAR_WIDTH = 12;
/** Of the bar with its labels, so that pictures above one another line up. */
const LEAST_WIDTH = 96;
/** Finer than most screens, which smooths the edges of saturated lobes. */
const DENSITY = 2;
const MOST_PIXELS = 1e6;

/**
 * Given where the columns and rows of pixels lie, returns what colours them, row by row from the
 * top. The first step is taken once for a size and a zoom, the second for every frame.
 * @typedef {(x: number[], y: number[]) => (pixels: Uint32Array, map: Uint32Array) => void} Painter
 */

/**
 * @typedef {object} Bar
 * @property {import('./colours.js').MapName} map
 * @property {(part: number) => number} [shade] from a place on the bar to one on the map, 0 to 1
 * @property {string} title
 * @property {number} min
 * @property {number} max
 */

/**
 * @param {number} width
 * @param {number} height
 */
function surface(width, height) {
  const canvas = el('canvas', { width, height });
  const image = new ImageData(width, height);
  return {
    pixels: new Uint32Array(image.data.buffer),
    finish() {
      canvas.getContext('2d')?.putImageData(image, 0, 0);
      return canvas;
    },
  };
}

/**
 * The values at the centres of `count` cells along an axis.
 * @param {number} from
 * @param {number} to
 * @param {number} count
 */
function centres(from, to, count) {
  return Array.from({ length: count }, (_, k) => from + ((to - from) * (k + 0.5)) / count);
}

/**
 * Returns what draws one frame.
 * @param {Chart} chart
 * @param {Painter} painter
 * @param {Uint32Array} map
 */
function prepare({ ctx, chartArea: area, scales: { x, y } }, painter, map) {
  const density = Math.min(DENSITY, Math.sqrt(MOST_PIXELS / (area.width * area.height)));
  const [columns, rows] = [area.width, area.height].map((size) => Math.ceil(size * density));
  const paint = painter(centres(x.min, x.max, columns), centres(y.max, y.min, rows));
  const picture = surface(columns, rows);
  const bar = surface(1, SHADES);
  bar.pixels.set(map.toReversed());
  /** @type {(image: HTMLCanvasElement, left: number, width: number) => void} */
  const place = (image, left, width) => {
    ctx.drawImage(image, left, area.top, width, area.height);
    ctx.strokeStyle = colour('axis');
    ctx.lineWidth = 1;
    ctx.strokeRect(left, area.top, width, area.height);
  };
  return () => {
    paint(picture.pixels, map);
    place(picture.finish(), area.left, area.width);
    place(bar.finish(), area.right + BAR_GAP, BAR_WIDTH);
  };
}

/**
 * Returns what gives the `raster` of a Drawing.
 * @param {Painter} painter
 * @param {() => Bar} describeBar
 */
export function raster(painter, describeBar) {
  /** @type {(() => void) | null} */
  let draw = null;
  /** @type {Plugin<'scatter'>} */
  const plugin = {
    id: 'raster',
    afterLayout() {
      draw = null;
    },
    beforeDatasetsDraw(chart) {
      if (chart.chartArea.width > 0 && chart.chartArea.height > 0) {
        const { map, shade } = describeBar();
        draw ??= prepare(chart, painter, colourMap(map, shade));
        draw();
      }
    },
  };
  return () => {
    const base = scale(describeBar(), false);
    const ticks = { ...base.ticks, padding: BAR_GAP + BAR_WIDTH + 5, maxTicksLimit: 7 };
    // Chart.js puts the padding all round the labels.
    const afterFit = (/** @type {Scale} */ axis) => {
      axis.width = Math.max(axis.width - BAR_GAP - BAR_WIDTH, LEAST_WIDTH);
      axis.paddingTop = axis.paddingBottom = BAR_GAP;
    };
    return {
      plugin,
      scale: {
        ...base,
        ticks,
        afterFit,
        position: 'right',
        grid: { display: false, drawBorder: false },
        border: { display: false },
      },
    };
  };
}
