// The plots of a sweep's sound.

import { evenly, range } from '../plot/curves.js';
import { levelPlot } from '../plot/levels.js';
import { WAVE_TITLES, valuesText } from '../plot/study.js';
import { el } from '../ui/dom.js';
import { label, number } from '../ui/format.js';

/** @import { Trace } from '../plot/levels.js' */
/** @import { Axis } from '../plot/plot.js' */

/** There are so many colours that can be told apart. */
export const MOST_CURVES = 8;
/** A spectrum over more than a decade has a logarithmic axis. */
const LOG_RATIO = 10;

/** @typedef {Omit<Trace, 'data'> & {curve: SoundCurve}} Series */

/**
 * What is on show.
 * @typedef {object} View
 * @property {Sound} sound the first of the groups
 * @property {SoundSet} set
 * @property {Series[]} series
 * @property {{title: string, values: number[]}} axis where the observers are
 * @property {number} point
 * @property {number} row
 */

/** @param {SoundMode} mode */
export function modeName({ m, beta }) {
  return m === undefined ? `β = ${number(beta)}` : `m = ${number(m)}`;
}

/**
 * Of several groups their sums, and of one its modes too.
 * @param {Sound[]} groups
 * @param {number} k the set of observers
 * @param {boolean} several whether the sweep has others, so that these need their names
 * @returns {Series[]}
 */
export function seriesOf(groups, k, several) {
  if (several) {
    return groups.map(({ values, observers }, index) => ({
      label: valuesText(values),
      curve: observers[k].sum,
      index,
    }));
  }
  const [{ modes, observers }] = groups;
  const { sum, modes: curves } = observers[k];
  const terms = curves.map((curve, index) => ({ label: modeName(modes[index]), curve }));
  const shown = evenly(terms, MOST_CURVES).map((term, index) => ({ ...term, index }));
  const alone = terms.length === 1 && modes[0].weight === 1;
  return alone ? shown : [{ label: 'Sum', curve: sum, bold: true }, ...shown];
}

/**
 * @param {number[]} positions
 * @param {(number | null)[]} levels
 * @param {(number | null)[]} uncertainties
 * @param {SoundStatus} status
 */
function across(positions, levels, uncertainties, status) {
  return positions.map((x, k) => ({
    x,
    y: levels[k] ?? NaN,
    uncertainty: uncertainties[k],
    status,
  }));
}

/** @param {SoundCurve} curve */
export function levelsOf({ partial, level }) {
  return partial ?? level;
}

/**
 * The plots that the view has enough points for, each with its name.
 * @param {View} view
 * @param {string} place the chosen observer's name, if there is a choice
 */
export function figures({ sound: { strouhal, modes }, set, series, axis, point, row }, place) {
  const title = `Level of ${label(set.variable)}′ (dB)`;
  /** @type {(name: string, heading: string, traces: Trace[], x?: Axis, y?: string) => Node} */
  const figure = (name, heading, traces, x = { title: axis.title }, y = title) =>
    el(
      'div',
      { class: 'figures levels' },
      el('h3', {}, heading),
      levelPlot(name, x, y, traces, name === 'Spectrum' || set.x.length === 1),
    );
  /** @type {(data: (curve: SoundCurve) => Trace['data']) => Trace[]} */
  const each = (data) => series.map(({ curve, ...style }) => ({ ...style, data: data(curve) }));
  const [band, spread] = [strouhal.length > 1, set.x.length > 1];
  const rows = evenly([...strouhal.keys()], MOST_CURVES);
  const { min, max } = range(strouhal);
  const lone = series.length === 1 || series[0].bold;
  return [
    (band || !spread) &&
      figure(
        'Spectrum',
        `Spectrum${place && ` at ${place}`}`,
        each((curve) =>
          strouhal.map((x, k) => ({
            x: x ?? NaN,
            y: levelsOf(curve)[k][point] ?? NaN,
            uncertainty: curve.uncertainty[k][point],
            status: curve.status[k],
          })),
        ),
        { title: WAVE_TITLES.strouhal, log: min > 0 && max > LOG_RATIO * min },
      ),
    spread &&
      figure(
        'Directivity',
        `Directivity at St = ${number(strouhal[row])}`,
        each((curve) =>
          across(axis.values, levelsOf(curve)[row], curve.uncertainty[row], curve.status[row]),
        ),
      ),
    spread &&
      set.sum.overall &&
      figure(
        'Overall level',
        `Overall level, from St = ${number(min)} to ${number(max)}`,
        each(({ overall }) =>
          overall ? across(axis.values, overall.partial, overall.uncertainty, overall.status) : [],
        ),
        { title: axis.title },
        'Overall level (dB)',
      ),
    spread &&
      band &&
      lone &&
      figure(
        'Directivities',
        `Directivity${modes.length > 1 ? ' of the sum' : ''} by frequency`,
        rows.map((k, index) => ({
          label: `St = ${number(strouhal[k], 3)}`,
          data: across(
            axis.values,
            levelsOf(set.sum)[k],
            set.sum.uncertainty[k],
            set.sum.status[k],
          ),
          index,
          among: rows.length,
        })),
      ),
  ];
}
