// A sweep's combined result, as cards.

import { WAVE_TITLES, envelopePlot, fieldName, gainPlot, neutralPlot } from '../plot/study.js';
import { card, facts } from '../ui/controls.js';
import { el } from '../ui/dom.js';
import { anything, count, label, number, percent } from '../ui/format.js';
import { assumptions, warningNotes } from './trust.js';
import { axesOf } from './work.js';

/**
 * @param {Sweep} sweep
 * @param {Study} study
 */
export function studyFigures(sweep, study) {
  const pointers = Object.keys(sweep.vary);
  const wave = Object.keys(WAVE_TITLES).find((key) => pointers.includes(`/wave/${key}`));
  const along = wave
    ? `/wave/${wave}`
    : pointers.find((each) => Number.isFinite(study.members[0]?.values[each]));
  const axes = axesOf(sweep.job);
  const marched = study.x.length > 0;
  return [
    marched &&
      el(
        'div',
        { class: 'high' },
        card(
          'N-factors',
          envelopePlot(study, axes),
          warningNotes(study.warnings.filter(({ code }) => code === 'envelope-inexact')),
          study.next_offset !== null &&
            el(
              'p',
              { class: 'caption' },
              `Thin lines: from the first ${count(study.members.length)}. Envelope: of all.`,
            ),
        ),
      ),
    marched &&
      wave &&
      card(
        'Neutral curve',
        study.neutral.x.length
          ? neutralPlot(study, axes, wave)
          : el(
              'p',
              { class: 'muted' },
              'No wave begins or ceases to grow here. Widen the range of x or of frequency.',
            ),
      ),
    along &&
      study.members.some(({ gains }) => gains?.length) &&
      card('Gains', gainPlot(study, along)),
  ];
}

/** @param {Study} study */
export function transitionFacts({ transition, max_n: most, n_critical: critical, warnings }) {
  if (!transition) {
    return el(
      'p',
      {},
      `No wave reaches N = ${number(critical)}. The largest N is ${number(most, 3)}.`,
    );
  }
  return [
    el('p', { class: 'headline' }, `x = ${number(transition.x)}`),
    facts([
      ['Reynolds number', number(transition.reynolds_x)],
      ...Object.entries(transition.values).map(
        ([pointer, value]) =>
          /** @type {[string, string]} */ ([fieldName(pointer), anything(value)]),
      ),
      ['Largest N', number(most, 3)],
    ]),
    ...warningNotes(warnings.filter(({ code }) => ['narrow-range', 'late-start'].includes(code))),
  ];
}

/** @param {Study} study */
export function studyTrust({ counts, members, notes, next_offset: more }) {
  const done = members.filter(({ state }) => state === 'succeeded');
  const estimates = done.flatMap(({ error_estimate: estimate }) => estimate ?? []);
  const missed = done.filter(
    (member) => member.error_estimate !== null && !member.tolerance_met,
  ).length;
  const codes = [...new Set(done.flatMap(({ warnings }) => warnings ?? []))].map(label).join('; ');
  const tone = missed ? 'bad' : counts.warned || counts.failed ? 'warning' : 'good';
  return [
    estimates.length
      ? el(
          'p',
          { class: `headline ${tone}` },
          percent(Math.max(...estimates)),
          el('small', {}, 'largest estimated error'),
        )
      : el('p', { class: 'muted' }, 'No error has been estimated.'),
    more !== null &&
      el('p', { class: 'caption' }, `Of the first ${count(members.length)} members.`),
    missed > 0 && el('p', { class: 'note bad' }, `${count(missed)} missed the tolerance.`),
    counts.warned > 0 &&
      el(
        'p',
        { class: 'note warning' },
        `${count(counts.warned)} with warnings: ${codes}. Open a member to read them.`,
      ),
    counts.failed > 0 &&
      el(
        'p',
        { class: 'note bad' },
        `The plots leave out ${count(counts.failed)} that failed. The members say why.`,
      ),
    ...warningNotes(notes.filter(({ doubt }) => doubt)),
    ...assumptions(notes),
  ];
}
