// Zooming a plot: drag a box, or use + and -, the arrows and 0.

import { el } from '../ui/dom.js';

/** @import { Plot } from './plot.js' */

const LEAST_DRAG = 8;

/** @type {Record<string, Box>} What each key shows next, as fractions of what is shown now. */
const KEYS = {
  '+': [0.2, 0.8, 0.2, 0.8],
  '=': [0.2, 0.8, 0.2, 0.8],
  '-': [-1 / 3, 4 / 3, -1 / 3, 4 / 3],
  ArrowLeft: [-0.15, 0.85, 0, 1],
  ArrowRight: [0.15, 1.15, 0, 1],
  ArrowDown: [0, 1, -0.15, 0.85],
  ArrowUp: [0, 1, 0.15, 1.15],
};

/**
 * @param {Plot} plot
 * @param {Box} pixels left, right, bottom and top
 */
function zoomToPixels(plot, pixels) {
  const scales = plot.chart?.scales;
  if (scales) {
    const values = pixels.map((pixel, k) =>
      Number(scales[k < 2 ? 'x' : 'y'].getValueForPixel(pixel)),
    );
    const resolved = [0, 2].every((k) => values[k + 1] - values[k] > 1e-5 * Math.abs(values[k]));
    if (resolved) {
      plot.zoomTo(/** @type {Box} */ (values));
    }
  }
}

/**
 * @param {Plot} plot
 * @param {KeyboardEvent} event
 */
function press(plot, event) {
  const { key } = event;
  if (!plot.chart || event.ctrlKey || event.metaKey || event.altKey) {
    return;
  }
  if (key === '0' || key === 'Escape') {
    plot.zoomTo(null);
  } else if (key in KEYS && (plot.zoom || !key.startsWith('Arrow'))) {
    event.preventDefault();
    const { left, bottom, width, height } = plot.chart.chartArea;
    const [x0, x1, y0, y1] = KEYS[key];
    zoomToPixels(plot, [
      left + x0 * width,
      left + x1 * width,
      bottom - y0 * height,
      bottom - y1 * height,
    ]);
  }
}

/**
 * @param {Plot} plot
 * @param {PointerEvent} start
 */
function drag(plot, start) {
  // A finger on a plot scrolls the page.
  if (!plot.chart || start.button !== 0 || start.pointerType === 'touch') {
    return;
  }
  const area = plot.chart.chartArea;
  const outline = plot.appendChild(el('div', { class: 'zoom-box', hidden: true }));
  const dragging = new AbortController();
  /** @type {(event: PointerEvent) => Box} */
  const box = (event) => [
    Math.max(Math.min(start.offsetX, event.offsetX), area.left),
    Math.min(Math.max(start.offsetX, event.offsetX), area.right),
    Math.min(Math.max(start.offsetY, event.offsetY), area.bottom),
    Math.max(Math.min(start.offsetY, event.offsetY), area.top),
  ];
  const { canvas } = plot;
  const { signal } = dragging;
  canvas.setPointerCapture(start.pointerId);
  canvas.addEventListener(
    'pointermove',
    (event) => {
      const [left, right, bottom, top] = box(event);
      outline.hidden = false;
      Object.assign(outline.style, {
        left: `${left}px`,
        top: `${top}px`,
        width: `${right - left}px`,
        height: `${bottom - top}px`,
      });
    },
    { signal },
  );
  canvas.addEventListener(
    'pointerup',
    (event) => {
      const pixels = box(event);
      if (Math.min(pixels[1] - pixels[0], pixels[2] - pixels[3]) >= LEAST_DRAG) {
        zoomToPixels(plot, pixels);
      }
    },
    { signal },
  );
  canvas.addEventListener(
    'lostpointercapture',
    () => {
      outline.remove();
      dragging.abort();
    },
    { signal },
  );
}

/** @param {Plot} plot */
export function enableZoom(plot) {
  plot.canvas.addEventListener('keydown', (event) => press(plot, event));
  plot.canvas.addEventListener('pointerdown', (event) => drag(plot, event));
  plot.canvas.addEventListener('dblclick', () => plot.zoomTo(null));
}
