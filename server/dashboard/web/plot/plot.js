// <owns-plot>: a Chart.js chart that lives while it is on the page and follows the theme. It
// sends a "layout" event when its axes may have moved, and "zoom" when the user has moved them.

import { el } from '../ui/dom.js';
import { number } from '../ui/format.js';
import { saveBlob } from '../ui/save.js';
import { colour } from '../ui/theme.js';
import { enableZoom } from './zoom.js';

/** @import { ChartDataset, ChartOptions, Plugin, Scale } from 'chart.js' */

/**
 * @typedef {object} Axis
 * @property {string} title
 * @property {number} [min]
 * @property {number} [max]
 * @property {string} [grace] room beyond the data, such as "5%"
 * @property {boolean} [log]
 * @property {boolean} [whole] ticks only at whole numbers
 */

/**
 * @typedef {object} Drawing
 * @property {Axis} x
 * @property {Axis} y
 * @property {ChartDataset<'scatter'>[]} [datasets]
 * @property {boolean} [legend]
 * @property {{plugin: Plugin<'scatter'>, scale: object}} [raster] see raster.js
 */

const CAN_DRAW = typeof Chart === 'function';
const NO_PLOTS =
  'No plot: this owns was built without Chart.js 3 or 4. The downloads have the numbers.';

/**
 * A tick's label. The minor ticks of a logarithmic axis have none.
 * @this {Scale}
 * @param {number | string} tick
 * @param {number} index
 * @param {{value: number}[]} ticks
 */
function tickText(tick, index, ticks) {
  const value = Number(tick);
  if (this.type === 'logarithmic' && this.max > 9 * this.min) {
    const leading = Number(value.toExponential(3).split('e')[0]);
    const labelled = this.max > 200 * this.min ? [1] : [1, 2, 5];
    return labelled.includes(leading) ? number(value) : null;
  }
  return number(Math.abs(value) < 1e-9 * Math.abs(ticks[0].value) ? 0 : value, 6);
}

/**
 * The options of a Chart.js scale.
 * @param {Axis} axis
 * @param {boolean} lines whether grid lines cross the plot
 */
export function scale({ title, min, max, grace = '0%', log, whole }, lines) {
  return {
    type: log ? 'logarithmic' : 'linear',
    min,
    max,
    grace,
    title: { display: true, text: title, color: colour('text'), font: { size: 13 } },
    border: { color: colour('axis') }, // Chart.js 4's name for grid.borderColor
    grid: {
      color: colour('grid'),
      borderColor: colour('axis'),
      tickColor: colour('axis'),
      tickLength: 5,
      drawOnChartArea: lines,
    },
    ticks: {
      color: colour('muted'),
      callback: tickText,
      includeBounds: false,
      maxRotation: 0,
      padding: 4,
      autoSkipPadding: 14,
      maxTicksLimit: 10,
      precision: whole ? 0 : undefined,
    },
  };
}

/**
 * @param {Drawing} drawing
 * @param {Box | null} zoom
 */
function options({ x, y, legend = false, raster }, zoom) {
  const scales = {
    x: scale(zoom ? { ...x, min: zoom[0], max: zoom[1] } : x, !raster),
    y: scale(zoom ? { ...y, min: zoom[2], max: zoom[3] } : y, !raster),
    ...(raster && { bar: raster.scale }),
  };
  return /** @type {ChartOptions<'scatter'>} */ ({
    animation: false,
    maintainAspectRatio: false,
    layout: { padding: { top: 6, right: raster ? 0 : 8 } },
    interaction: { mode: 'nearest', intersect: false },
    scales,
    plugins: {
      legend: {
        display: legend,
        labels: {
          color: colour('text'),
          usePointStyle: true,
          boxHeight: 8,
          filter: (item) => Boolean(item.text),
          sort: (a, b) => Number(a.datasetIndex) - Number(b.datasetIndex),
        },
      },
      tooltip: {
        displayColors: false,
        callbacks: {
          label: ({ dataset, parsed, raw }) =>
            [
              /** @type {Point} */ (raw).note ?? dataset.label ?? '',
              `${x.title}: ${number(parsed.x, 5)}`,
              `${y.title}: ${number(parsed.y, 5)}`,
            ].filter(Boolean),
        },
      },
    },
  });
}

/** @type {Plugin<'scatter'>} */
const host = {
  id: 'host',
  afterUpdate({ canvas }) {
    queueMicrotask(() => canvas.parentElement?.dispatchEvent(new Event('layout')));
  },
  // So that a saved picture is not transparent.
  beforeDraw({ ctx, width, height }) {
    ctx.fillStyle = colour('card');
    ctx.fillRect(0, 0, width, height);
  },
};

export class Plot extends HTMLElement {
  /** @type {import('chart.js').Chart<'scatter'> | null} */
  chart = null;
  /** @type {Box | null} */
  zoom = null;

  /**
   * @param {string} name for a screen reader, and for a saved picture
   * @param {() => Drawing} describe called again whenever the plot is redrawn
   */
  constructor(name, describe) {
    super();
    this.name = name;
    this.describe = describe;
    this.canvas = el('canvas', { role: 'img', tabindex: 0 });
    this.resetButton = el('button', { onclick: () => this.zoomTo(null) }, 'Show all');
    const save = () => this.canvas.toBlob((blob) => blob && saveBlob(blob, `${this.name}.png`));
    if (!CAN_DRAW) {
      this.append(el('p', { class: 'muted absent' }, NO_PLOTS));
      return;
    }
    this.append(
      this.canvas,
      el(
        'div',
        { class: 'tools' },
        this.resetButton,
        el('button', { class: 'save', 'aria-label': `Save ${name} as PNG`, onclick: save }, 'PNG'),
      ),
    );
    enableZoom(this);
  }

  connectedCallback() {
    window.addEventListener('themechange', this.redraw);
    this.redraw();
  }

  disconnectedCallback() {
    window.removeEventListener('themechange', this.redraw);
    this.chart?.destroy();
    this.chart = null;
  }

  redraw = () => {
    if (!this.isConnected || !CAN_DRAW) {
      return;
    }
    const drawing = this.describe();
    const data = { datasets: drawing.datasets ?? [] };
    this.canvas.ariaLabel = `${this.name}: ${drawing.y.title} against ${drawing.x.title}`;
    this.resetButton.hidden = !this.zoom;
    if (this.chart) {
      Object.assign(this.chart, { data, options: options(drawing, this.zoom) });
      this.chart.update();
    } else {
      const plugins = drawing.raster ? [host, drawing.raster.plugin] : [host];
      Chart.defaults.font.family = getComputedStyle(this).fontFamily;
      this.chart = new Chart(this.canvas, {
        type: 'scatter',
        data,
        options: options(drawing, this.zoom),
        plugins,
      });
    }
  };

  /** @param {Box | null} zoom null shows everything */
  zoomTo(zoom) {
    this.zoom = zoom;
    this.redraw();
    this.dispatchEvent(new Event('zoom', { bubbles: true }));
  }
}

customElements.define('owns-plot', Plot);
