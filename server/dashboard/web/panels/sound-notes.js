// What the plots of a sweep's sound add up, and what they lack.

import { marginText } from '../plot/band.js';
import { STATUS_TEXTS, isLacking } from '../plot/levels.js';
import { valuesText } from '../plot/study.js';
import { facts } from '../ui/controls.js';
import { el } from '../ui/dom.js';
import { count, number } from '../ui/format.js';
import { MOST_CURVES, modeName } from './sound-figures.js';

/** @import { View } from './sound-figures.js' */

const MOST_LISTED = 12;

/** @param {View} view */
export function overallText({ set, series }) {
  /** @type {[string, string][]} */
  const rows = series.map(({ label: name, curve: { overall } }) => {
    const [level, status] = [overall?.partial[0] ?? null, overall?.status ?? 'absent'];
    const bound = level !== null && isLacking(status);
    const doubt = bound ? 'lower bound' : STATUS_TEXTS[status];
    const margin = bound ? null : overall?.uncertainty[0];
    return [
      name,
      `${number(level, 3)} dB${margin ? ` ${marginText(margin)}` : ''}${doubt && ` (${doubt})`}`,
    ];
  });
  return (
    set.x.length === 1 &&
    set.sum.overall &&
    el('div', { class: 'stack overall' }, el('h3', {}, 'Overall level'), facts(rows))
  );
}

/**
 * How the modes count.
 * @param {Sound} sound
 */
function sumText({ modes }) {
  const terms = modes.map(({ m, beta, weight }) =>
    weight === 2 ? `±${number(Math.abs(m ?? beta ?? NaN))}` : number(m ?? beta),
  );
  const listed = terms.length > MOST_LISTED ? [...terms.slice(0, 3), '…', terms.at(-1)] : terms;
  const twice = modes.some(({ weight }) => weight === 2);
  return (
    `${modes[0].m === undefined ? 'β' : 'm'} = ${listed.join(', ')}` +
    (twice ? ', where ± counts one mode twice, for its mirror image' : ', each once')
  );
}

/**
 * @param {Sound[]} groups that are drawn
 * @param {View} view
 * @param {boolean} several
 */
export function caption(groups, { set, series }, several) {
  const sums = [...new Set(groups.map(sumText))];
  const summed = several || series[0].bold;
  const each = groups.map((sound) => `${sumText(sound)} (${valuesText(sound.values)})`);
  return el(
    'p',
    { class: 'caption' },
    summed && `${several ? 'Each curve' : 'The sum'} adds the powers of `,
    summed && `${(sums.length > 1 ? each : sums).join('; ')}. `,
    !several &&
      set.modes.length > MOST_CURVES &&
      `${MOST_CURVES} of the ${count(set.modes.length)} are drawn alone. `,
    set.sum.overall && 'The overall level is the integral of power over the Strouhal number. ',
    set.sum.uncertainty.flat().some(Boolean) && 'Shading is the estimated error.',
  );
}

/**
 * The waves that the sums lack, and those in them that missed the tolerance.
 * @param {string} sweep
 * @param {Sound[]} groups
 * @param {number} k the set of observers
 * @param {boolean} several
 */
export function doubtfulWaves(sweep, groups, k, several) {
  const waves = groups.flatMap(({ values, strouhal, modes, observers }) =>
    observers[k].modes.flatMap((curve, mode) =>
      curve.status.map((status, row) => ({
        status,
        member: curve.member?.[row] ?? null,
        name: [
          several && valuesText(values),
          modeName(modes[mode]),
          `St = ${number(strouhal[row])}`,
        ]
          .filter(Boolean)
          .join(', '),
      })),
    ),
  );
  /** @type {[SoundStatus, string][]} */
  const kinds = [
    ['failed', 'Failed, so the sums lack them: '],
    ['cancelled', 'Cancelled, so the sums lack them: '],
    ['absent', 'Not in the sweep, so the sums lack them: '],
    ['missed', 'In the sums, but missed the tolerance: '],
  ];
  return kinds.map(([kind, text]) => {
    const found = waves.filter(({ status }) => status === kind);
    const links = found
      .slice(0, MOST_LISTED)
      .map(({ member, name }) =>
        member === null
          ? el('span', { class: 'wave' }, name)
          : el('a', { class: 'wave', href: `#/jobs/${sweep}-${member}` }, name),
      );
    const more = found.length > MOST_LISTED && `and ${count(found.length - MOST_LISTED)} more`;
    return found.length > 0 && el('p', { class: 'note bad' }, el('strong', {}, text), links, more);
  });
}
