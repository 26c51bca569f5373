// Whole fields, one or several, under one set of controls.

import { get } from '../api/client.js';
import { extent, fieldPlot } from '../plot/field.js';
import { framing } from '../plot/framing.js';
import { remember, withQuery } from '../ui/address.js';
import { card, choice, labelled } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { label, number, percent } from '../ui/format.js';
import { abandoned, explain, failed, loading, toast } from '../ui/states.js';

/** @import { Look } from '../plot/field.js' */

/** @typedef {{title: string, job: string, field?: number}} Source */

const VARIABLES = ['p', 'u', 'v', 'w', 'rho', 'T'];
const PERIOD_MILLISECONDS = 1800;
const FAINTEST_DECADE = 5;
/** A picture that equal scales would make lower than this, in pixels, starts out stretched. */
const LEAST_HEIGHT = 130;
const SETTLE_MILLISECONDS = 250;

/** @param {string | null} text */
function parseBox(text) {
  const box = /** @type {Box} */ (text?.split(',').map(Number));
  return box.length === 4 && box.every(Number.isFinite) && box[0] < box[1] && box[2] < box[3]
    ? box
    : null;
}

class FieldPanel {
  /** @type {Look} */
  look = { magnitude: false, saturation: 1, phase: 0, equal: true };
  /** @type {(ReturnType<typeof fieldPlot> & {source: Source, whole: Field})[]} */
  pictures = [];
  requests = new AbortController();
  frame = 0;
  zoomTimer = 0;

  figures = el('div', { class: 'stack figures' }, loading('Loading the field…'));
  caption = el('p', { class: 'caption' });
  level = el('output');
  slider = el('input', {
    type: 'range',
    min: 0,
    max: FAINTEST_DECADE,
    step: 0.05,
    oninput: () => this.saturate(),
    onchange: () => remember({ saturation: this.look.saturation.toPrecision(3) }),
  });

  equalBox = el('input', { type: 'checkbox', onchange: () => this.setEqual() });
  playButton = el('button', { class: 'play', onclick: () => this.play(!this.frame) }, 'Play');

  /**
   * @param {Source[]} sources
   * @param {{variable: string, axes: Axes}} usual
   * @param {Page} page
   */
  constructor(sources, { variable, axes }, { query, signal }) {
    this.sources = sources;
    this.axes = axes;
    this.signal = signal;
    this.variable = VARIABLES.find((name) => name === query.get('variable')) ?? variable;
    this.saturation = Number(query.get('saturation')) || null;
    this.equal = query.has('equal') ? query.get('equal') === 'yes' : null;
    this.look.magnitude = query.get('part') === 'magnitude';
    /** Undefined until the user has zoomed, in or out. */
    this.zoom = query.has('window') ? parseBox(query.get('window')) : undefined;
    this.playButton.disabled = this.look.magnitude;
    signal.addEventListener('abort', () => clearTimeout(this.zoomTimer));
  }

  controls() {
    return el(
      'div',
      { class: 'toolbar' },
      choice(
        'Variable',
        VARIABLES.map((name) => [name, label(name)]),
        this.variable,
        (variable) => {
          Object.assign(this, { variable, saturation: null });
          remember({ variable, saturation: null });
          this.load();
        },
      ),
      choice(
        'Part',
        [
          ['real', 'Wave'],
          ['magnitude', 'Amplitude'],
        ],
        this.look.magnitude ? 'magnitude' : 'real',
        (part) => {
          this.look.magnitude = this.playButton.disabled = part === 'magnitude';
          remember({ part });
          this.play(false);
          this.redraw();
        },
      ),
      this.playButton,
      labelled('Saturation', this.slider, this.level),
      el('label', { class: 'check' }, this.equalBox, 'Equal scales'),
    );
  }

  /**
   * Fetches a part of every field, in place of whatever was being fetched.
   * @param {Box | null} box
   * @returns {Promise<Field[]>}
   */
  fetch(box) {
    this.requests.abort();
    this.requests = new AbortController();
    const signal = AbortSignal.any([this.signal, this.requests.signal]);
    const [x_min, x_max, y_min, y_max] = box ?? [];
    return Promise.all(
      this.sources.map(({ job, field }) =>
        get(
          withQuery(`/v1/jobs/${job}/field`, {
            variable: this.variable,
            field,
            x_min,
            x_max,
            y_min,
            y_max,
          }),
          signal,
        ),
      ),
    );
  }

  async load() {
    clearTimeout(this.zoomTimer);
    this.figures.setAttribute('aria-busy', 'true');
    try {
      this.show(await this.fetch(null));
    } catch (error) {
      if (abandoned(error)) {
        return;
      }
      fill(this.figures, failed(error));
    }
    this.figures.removeAttribute('aria-busy');
  }

  /** @param {Field[]} fields */
  show(fields) {
    const usual = framing(fields);
    const zoom = this.zoom === undefined ? usual.box : this.zoom;
    const [xMin, xMax, yMin, yMax] = zoom ?? extent(fields[0]);
    const height = (this.figures.clientWidth * (yMax - yMin)) / (xMax - xMin);
    this.slider.value = String(-Math.log10(this.saturation ?? usual.saturation));
    this.look.saturation = 10 ** -this.slider.valueAsNumber;
    this.look.equal = this.equal ?? height >= LEAST_HEIGHT;
    this.equalBox.checked = this.look.equal;
    this.pictures = fields.map((whole, k) => {
      const source = this.sources[k];
      const picture = fieldPlot(source.title || 'Field', whole, this.axes, this.look);
      picture.plot.zoom = zoom;
      picture.plot.addEventListener('zoom', () => this.zoomAll(picture.plot.zoom));
      picture.plot.addEventListener('layout', () => this.describe());
      return { ...picture, source, whole };
    });
    fill(
      this.figures,
      this.pictures.map(({ source, plot }) =>
        el('div', {}, source.title && el('h3', {}, source.title), plot),
      ),
    );
    if (this.zoom) {
      this.zoomAll(this.zoom);
    }
  }

  /**
   * Zooms every picture at once, and fetches the detail when the user pauses.
   * @param {Box | null} box
   */
  zoomAll(box) {
    this.zoom = box;
    remember({ window: box?.map((edge) => Number(edge.toPrecision(6))).join() ?? 'all' });
    for (const { plot, show, whole } of this.pictures) {
      plot.zoom = box;
      show(whole);
    }
    clearTimeout(this.zoomTimer);
    this.zoomTimer = setTimeout(() => this.sharpen(), SETTLE_MILLISECONDS);
  }

  async sharpen() {
    const box = this.zoom;
    const inside =
      box &&
      this.pictures.every(({ whole }) => {
        const [xMin, xMax, yMin, yMax] = extent(whole);
        return box[0] < xMax && box[1] > xMin && box[2] < yMax && box[3] > yMin;
      });
    if (!inside || this.figures.hasAttribute('aria-busy')) {
      return;
    }
    try {
      const parts = await this.fetch(box);
      if (box === this.zoom) {
        this.pictures.forEach(({ show }, k) => show(parts[k]));
      }
    } catch (error) {
      if (!abandoned(error)) {
        toast(explain(error), 'bad');
      }
    }
  }

  saturate() {
    this.saturation = this.look.saturation = 10 ** -this.slider.valueAsNumber;
    this.redraw();
  }

  setEqual() {
    this.equal = this.look.equal = this.equalBox.checked;
    remember({ equal: this.equal ? 'yes' : 'no' });
    this.redraw();
  }

  redraw() {
    this.pictures.forEach(({ plot }) => plot.redraw());
  }

  describe() {
    const {
      plot: { chart },
      whole,
    } = this.pictures[0];
    if (!chart) {
      return;
    }
    const [x, y] = [chart.scales.x, chart.scales.y].map((axis) => axis.max - axis.min);
    const stretch = chart.chartArea.height / y / (chart.chartArea.width / x);
    const level = percent(this.look.saturation);
    this.level.value = this.slider.ariaValueText = level;
    fill(
      this.caption,
      whole.max ? `Colours saturate at ${level} of the peak` : 'This variable is zero everywhere',
      whole.max && this.pictures.length === 1 ? `, ${number(whole.max, 3)}. ` : '. ',
      !this.look.equal && `The vertical is stretched ${number(stretch, 2)} times. `,
      el('span', { class: 'mouse' }, 'Drag to zoom.'),
    );
  }

  /** @param {boolean} playing */
  play(playing) {
    cancelAnimationFrame(this.frame);
    this.playButton.textContent = playing ? 'Pause' : 'Play';
    const speed = (2 * Math.PI) / PERIOD_MILLISECONDS;
    const start = performance.now() - this.look.phase / speed;
    const step = () => {
      this.look.phase = speed * (performance.now() - start);
      this.pictures.forEach(({ plot }) => plot.chart?.draw());
      this.frame = this.figures.isConnected ? requestAnimationFrame(step) : 0;
    };
    this.frame = playing ? requestAnimationFrame(step) : 0;
  }
}

/**
 * @param {string} title
 * @param {Source[]} sources
 * @param {{variable: string, axes: Axes}} usual
 * @param {Page} page its address holds the settings
 */
export function fieldPanel(title, sources, usual, page) {
  const panel = new FieldPanel(sources, usual, page);
  panel.load();
  return card(title, panel.controls(), panel.figures, panel.caption);
}
