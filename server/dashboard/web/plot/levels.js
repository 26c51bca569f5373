// Levels in decibels, drawn so that none in doubt passes for a sound one.

import { colour } from '../ui/theme.js';
import { band } from './band.js';
import { orderedColour, seriesColour } from './colours.js';
import { line, markers, range } from './curves.js';
import { Plot } from './plot.js';

/** @import { PointStyle } from 'chart.js' */
/** @import { Axis } from './plot.js' */

/** Below this, a mode that is silent somewhere would flatten the rest. */
const DEEPEST_DECIBELS = 100;
const MOST_DOTS = 40;

/** @type {Record<SoundStatus, string>} */
export const STATUS_TEXTS = {
  met: '',
  unchecked: 'error not estimated',
  warned: 'has warnings',
  missed: 'missed the tolerance',
  pending: 'not finished',
  absent: 'not in the sweep',
  cancelled: 'cancelled',
  failed: 'failed',
};

/** @param {SoundStatus} status */
export function isLacking(status) {
  return ['pending', 'absent', 'cancelled', 'failed'].includes(status);
}

/**
 * @typedef {object} Trace
 * @property {string} label
 * @property {(Point & {status: SoundStatus})[]} data where a wave is lacking, y is of the rest
 * @property {boolean} [bold] the sum, among its terms
 * @property {number} [index] picks its colour
 * @property {number} [among] how many there are in its family, if they have an order
 */

/**
 * How a doubt is shown: on some points of a trace by a mark, and on all of it by its line.
 * @typedef {object} Doubt
 * @property {(status: SoundStatus) => boolean} shows
 * @property {string} text
 * @property {string} tone
 * @property {PointStyle} shape
 * @property {number[]} dash
 * @property {string} dashName
 */

/** @type {Doubt[]} */
const DOUBTS = [
  {
    shows: (status) => status === 'warned',
    text: STATUS_TEXTS.warned,
    tone: 'warning',
    shape: 'rectRot',
    dash: [14, 3, 2, 3],
    dashName: 'Dash-dot',
  },
  {
    shows: (status) => status === 'missed',
    text: STATUS_TEXTS.missed,
    tone: 'bad',
    shape: 'circle',
    dash: [7, 5],
    dashName: 'Dashed',
  },
  {
    shows: isLacking,
    text: 'lower bound, lacks waves',
    tone: 'bad',
    shape: 'triangle',
    dash: [2, 4],
    dashName: 'Dotted',
  },
];

/** @param {Trace} trace */
function colourOf({ bold, index = 0, among }) {
  if (bold) {
    return colour('text');
  }
  return among ? orderedColour(index, among) : seriesColour(index);
}

/** @param {SoundStatus} status */
function doubtOf(status) {
  return DOUBTS.find(({ shows }) => shows(status));
}

/** @param {Trace} trace */
function isBlank({ data }) {
  return !data.some(({ y }) => Number.isFinite(y));
}

/**
 * The doubt that holds all along a trace's line, if one does.
 * @param {Trace} trace
 */
function commonDoubt({ data }) {
  const whole = data.filter(({ status }) => !isLacking(status));
  const joined = whole.length > 0 ? whole : data;
  return joined.length > 1
    ? DOUBTS.find(({ shows }) => joined.every(({ status }) => shows(status)))
    : undefined;
}

/**
 * @param {string} label
 * @param {Trace['data'][number]} point
 */
function noted(label, { x, y, status }) {
  const text = doubtOf(status)?.text ?? STATUS_TEXTS[status];
  return { x, y, note: text ? `${label} (${text})` : label };
}

/**
 * A line breaks at a lower bound, unless it is one throughout.
 * @param {Trace} trace
 * @param {boolean} dotted
 */
function traceLine(trace, dotted) {
  const { label, data, bold } = trace;
  const doubt = commonDoubt(trace);
  const drawn = data.map((point) =>
    noted(
      label,
      isLacking(point.status) && !doubt?.shows(point.status) ? { ...point, y: NaN } : point,
    ),
  );
  const lost = isBlank(trace) && isLacking(data[0].status);
  const name = lost ? `${label} (${STATUS_TEXTS[data[0].status]})` : label;
  return line(name, drawn, colourOf(trace), {
    borderWidth: bold ? 2.5 : 1.5,
    borderDash: doubt?.dash ?? [],
    // The sum lies under a term that makes up all of it.
    order: bold ? 2 : 1,
    ...(dotted && { pointStyle: 'circle', pointRadius: 2, pointHoverRadius: 3, clip: 4 }),
  });
}

/**
 * A lower bound has no band. Nor has a term beside its sum, or one of a family: those would hide
 * each other.
 * @param {Trace[]} traces
 */
function bands(traces) {
  const sums = traces.filter(({ bold }) => bold);
  return (sums.length > 0 ? sums : traces.filter(({ among }) => !among)).flatMap((trace) =>
    band(
      trace.data.map((point) => (isLacking(point.status) ? { x: point.x, y: NaN } : point)),
      colourOf(trace),
    ),
  );
}

/**
 * The marks of one doubt, and the legend's key to its lines.
 * @param {Doubt} doubt
 * @param {Trace[]} traces
 * @param {number} floor the lowest level on show
 */
function doubtMarks(doubt, traces, floor) {
  const { shows, text, tone, shape, dashName } = doubt;
  const marked = traces
    .filter((trace) => commonDoubt(trace) !== doubt)
    .flatMap(({ label, data }) =>
      data.flatMap((each) => (shows(each.status) && each.y >= floor ? [noted(label, each)] : [])),
    );
  const marks = markers(text[0].toUpperCase() + text.slice(1), marked, colour(tone), shape, {
    backgroundColor: 'transparent',
    borderWidth: 1.5,
    pointRadius: 6,
    pointHoverRadius: 7,
    clip: 8,
  });
  const dashed = traces.some((trace) => commonDoubt(trace) === doubt && !isBlank(trace));
  return [
    ...(marked.length ? [marks] : []),
    ...(dashed ? [line(`${dashName}: ${text}`, [], 'transparent')] : []),
  ];
}

/**
 * @param {string} name
 * @param {Axis} x
 * @param {string} title of the levels
 * @param {Trace[]} traces
 * @param {boolean} [dotted] whether to show where the values are, if they are few
 */
export function levelPlot(name, x, title, traces, dotted = false) {
  const all = traces.flatMap(({ data }) => data);
  const { min, max } = range(all.map(({ y }) => y));
  const floor = 10 * Math.floor((max - DEEPEST_DECIBELS) / 10);
  const dots = dotted && traces.every(({ data }) => data.length <= MOST_DOTS);
  return new Plot(name, () => {
    const datasets = [
      ...traces.map((trace) => traceLine(trace, dots)),
      ...DOUBTS.flatMap((doubt) => doubtMarks(doubt, traces, floor)),
      ...bands(traces),
    ];
    return {
      x: { ...range(all.map((point) => point.x)), ...x },
      y: { title, ...(min < floor && { min: floor }) },
      legend: datasets.some(({ label }) => label),
      datasets,
    };
  });
}
