// A sweep's sound: its spectrum at one observer, and its directivity at one frequency and over all.

import { range } from '../plot/curves.js';
import { WAVE_TITLES } from '../plot/study.js';
import { remember } from '../ui/address.js';
import { card, labelled, select } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { count, number } from '../ui/format.js';
import { observerAxis, observersName } from './curves.js';
import { MOST_CURVES, figures, levelsOf, seriesOf } from './sound-figures.js';
import { caption, doubtfulWaves, overallText } from './sound-notes.js';
import { warningNotes } from './trust.js';
import { axesOf } from './work.js';

/** @import { View } from './sound-figures.js' */

const WARNINGS = ['mirror-absent', 'sound-scattered', 'sound-abridged'];

/**
 * The groups that can share the first one's plots: those with its observers and its frequencies.
 * @param {Sound[]} groups
 * @param {number} k the set of observers
 * @param {Axes} axes
 */
function comparable(groups, k, axes) {
  /** @type {(sound: Sound) => string} */
  const layout = ({ strouhal, observers: { [k]: set } }) =>
    JSON.stringify(set && [strouhal, set.variable, observerAxis(set, axes)]);
  return groups.filter((sound) => layout(sound) === layout(groups[0])).slice(0, MOST_CURVES);
}

/**
 * The index of the value nearest to the one asked for, or else of the loudest.
 * @param {(number | null)[]} values
 * @param {string} asked
 * @param {(k: number) => number | null} level
 */
function pick(values, asked, level) {
  const scores = values.map((value, k) =>
    asked ? -Math.abs((value ?? NaN) - Number(asked)) : level(k),
  );
  return Math.max(scores.indexOf(range(scores).max), 0);
}

/**
 * A list that stays open, and keeps the focus, while members finish.
 * @param {string} name
 * @param {(value: string) => void} change
 */
function steadyChoice(name, change) {
  const element = el('span', { hidden: true });
  let shown = '';
  /** @type {(title: string, options: [string, string][], value: string) => void} */
  const show = (title, options, value) => {
    const list = element.querySelector('select');
    if (list && shown === JSON.stringify([title, options])) {
      list.value = value;
      return;
    }
    shown = JSON.stringify([title, options]);
    element.hidden = options.length < 2;
    fill(element, labelled(title, select(options, value, change, { name })));
  };
  return { element, show };
}

/**
 * @param {Sweep} sweep
 * @param {URLSearchParams} query
 */
export function soundPanel({ id, job }, query) {
  const axes = axesOf(job);
  const asked = Object.fromEntries(['set', 'at', 'st'].map((key) => [key, query.get(key) ?? '']));
  const [sets, places, frequencies] = Object.keys(asked).map((key) =>
    steadyChoice(key, (value) => {
      asked[key] = value;
      remember({ [key]: value });
      draw();
    }),
  );
  const toolbar = el(
    'div',
    { class: 'toolbar' },
    sets.element,
    places.element,
    frequencies.element,
  );
  const body = el('div', { class: 'stack' });
  const element = card('Sound', toolbar, body);
  element.hidden = true;
  /** @type {Pick<Study, 'sound' | 'warnings' | 'groups'>} */
  let study = { sound: [], warnings: [], groups: [] };

  /** @param {View} view */
  function showChoices({ sound, set, axis, point, row }) {
    const arc = set.type === 'arc';
    /** @type {(values: (number | null)[], unit?: string) => [string, string][]} */
    const options = (values, unit = '') =>
      values.map((each) => [String(each), number(each) + unit]);
    sets.show(
      'Observers',
      sound.observers.map((each, k) => [String(k), `${k + 1}: ${observersName(each)}`]),
      String(sound.observers.indexOf(set)),
    );
    places.show(
      arc ? 'Angle' : axis.title,
      options(axis.values, arc ? '°' : ''),
      String(axis.values[point]),
    );
    frequencies.show(
      WAVE_TITLES.strouhal,
      options(set.x.length > 1 ? sound.strouhal : []),
      String(sound.strouhal[row]),
    );
    const at = number(axis.values[point]);
    return set.x.length === 1 ? '' : arc ? `${at}°` : `${axis.title} = ${at}`;
  }

  function draw() {
    const heard = study.sound.filter(({ observers }) => observers.length > 0);
    const notes = warningNotes(study.warnings.filter(({ code }) => WARNINGS.includes(code)));
    element.hidden = heard.length + notes.length === 0;
    toolbar.hidden = heard.length === 0;
    if (heard.length === 0) {
      fill(body, notes);
      return;
    }
    const k = heard[0].observers[Number(asked.set)] ? Number(asked.set) : 0;
    const [groups, several] = [comparable(heard, k, axes), study.groups.length > 1];
    const [sound] = groups;
    const set = sound.observers[k];
    const [axis, levels] = [observerAxis(set, axes), levelsOf(set.sum)];
    const point = pick(axis.values, asked.at, (j) => range(levels.map((each) => each[j])).max);
    const row = pick(sound.strouhal, asked.st, (j) => range(levels[j]).max);
    const view = { sound, set, series: seriesOf(groups, k, several), axis, point, row };
    fill(
      body,
      several &&
        groups.length < study.groups.length &&
        el(
          'p',
          { class: 'note warning' },
          `${groups.length} of ${count(study.groups.length)} conditions are drawn. `,
          'The rest have no levels, or other observers or frequencies, or are too many. ',
          'Choose one under “Show”.',
        ),
      el('div', { class: 'pair' }, figures(view, showChoices(view))),
      overallText(view),
      caption(groups, view, several),
      doubtfulWaves(id, groups, k, several),
      notes,
    );
  }

  return {
    element,
    /** @param {Study} latest */
    update(latest) {
      study = latest;
      draw();
    },
  };
}
