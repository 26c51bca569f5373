// What stands beside a result: how far to trust it, what it started from and what it cost.

import { card, facts, table } from '../ui/controls.js';
import { el } from '../ui/dom.js';
import { bytes, complex, count, label, number, percent, seconds } from '../ui/format.js';
import { observersName, probeName } from './curves.js';
import { axesOf } from './work.js';

/** @param {Note[]} warnings */
export function warningNotes(warnings) {
  return warnings.map(({ code, message }) =>
    el('p', { class: 'note warning' }, el('strong', {}, `${label(code)}: `), message),
  );
}

/** @param {string} source such as /flow or /forcing/0 */
function sourceTitle(source) {
  const [, part, index] = source.split('/');
  return part === 'flow' ? 'the mean flow' : `the ${part}${index ? ` ${Number(index) + 1}` : ''}`;
}

/**
 * What was assumed about each file, less what the warnings already say.
 * @param {Note[]} [notes] a result that an earlier release stored has none
 */
export function assumptions(notes = []) {
  const plain = notes.filter(({ doubt }) => !doubt);
  return [...new Set(plain.map(({ source }) => source ?? ''))].flatMap((source) => [
    el('h3', {}, `Assumed about ${sourceTitle(source)}`),
    el(
      'ul',
      { class: 'notes' },
      plain.filter((note) => note.source === source).map(({ message }) => el('li', {}, message)),
    ),
  ]);
}

/** @param {Result} result */
function verdict({ error_estimate: estimate, tolerance_met: met, warnings, numerics }) {
  if (estimate === null) {
    return el(
      'p',
      { class: 'muted' },
      'The error was not estimated.',
      ' To measure it, run again with “Estimate the error” on, under Numerics.',
    );
  }
  const tone = met ? (warnings.length ? 'warning' : 'good') : 'bad';
  const tolerance = `the tolerance of ${percent(numerics.tolerance)}`;
  return [
    el('p', { class: `headline ${tone}` }, percent(estimate), el('small', {}, 'estimated error')),
    el(
      'p',
      {},
      met ? `Within ${tolerance}` : `Outside ${tolerance}`,
      warnings.length ? '.' : ', with no warnings.',
    ),
  ];
}

/**
 * Each output that has an error of its own.
 * @param {Result} result
 * @param {Json} request
 */
function outputErrors({ amplitude, probes, observers }, request) {
  const outputs = [
    ...observers.map((set, k) => ({
      ...set,
      name: observersName({ ...request.observers[k], ...set }),
    })),
    ...probes.map((probe) => ({ ...probe, name: probeName(probe, axesOf(request)) })),
    { ...amplitude, name: 'N-factor' },
  ].filter(({ error_estimate: estimate }) => typeof estimate === 'number');
  return (
    outputs.length > 1 &&
    table(
      ['Output', 'Error'],
      outputs.map(({ name, error_estimate: estimate, tolerance_met: met }) => [
        name,
        el(
          'span',
          { class: `badge ${met ? 'good' : 'bad'}` },
          `${percent(estimate)}, ${met ? 'met' : 'missed'}`,
        ),
      ]),
    )
  );
}

/** @param {Result} result */
function refinementNote({ tolerance_met: met, amplitude }) {
  const unrefined = met && amplitude?.error_estimate && !amplitude.tolerance_met;
  return (
    Boolean(unrefined) &&
    el(
      'p',
      { class: 'caption' },
      'It was refined for its probes and observers. ',
      'For the rest too, set “Refine for” to All, under Numerics.',
    )
  );
}

/**
 * @param {Result} result
 * @param {Json} request
 */
export function trustCard(result, request) {
  const trust = card(
    'Accuracy',
    verdict(result),
    outputErrors(result, request),
    refinementNote(result),
    warningNotes(result.warnings),
    assumptions(result.notes),
  );
  trust.classList.add('first');
  return trust;
}

/** @param {Result} result */
export function inletCard({ inlet_mode: mode, runners_up: others }) {
  return (
    mode &&
    card(
      'Inlet mode',
      facts([
        ['Kind', label(mode.kind ?? 'unnamed')],
        ['α', complex(mode.alpha)],
        ['Phase speed', number(mode.phase_speed)],
      ]),
      others.length > 0 &&
        el(
          'details',
          { class: 'more' },
          el('summary', {}, 'Runners-up'),
          table(
            ['Kind', 'α'],
            others.map(({ kind, alpha }) => [label(kind ?? 'unnamed'), complex(alpha)]),
          ),
        ),
    )
  );
}

/**
 * @param {Cost} cost
 * @param {Result} result
 */
export function costCard(cost, { numerics, recursion }) {
  const { symmetry = 'none', plane } = numerics;
  return card(
    'Cost',
    el('p', { class: 'headline' }, seconds(cost.wall_seconds), el('small', {}, 'wall time')),
    facts([
      ['CPU time', seconds(cost.cpu_seconds)],
      ['Peak memory', bytes(cost.peak_bytes)],
      cost.steps > 0 && ['Steps', `${count(cost.steps)} at ${seconds(cost.seconds_per_step)}`],
      cost.marches > 1 && ['Marches', count(cost.marches)],
      ['Grid points', count(numerics.points)],
      symmetry !== 'none' && ['Pressure', label(symmetry)],
      symmetry !== 'none' && ['Its plane', `y = ${number(plane)}`],
      recursion && ['Recursion order', recursion.order],
      ['Linear solves', count(cost.linear_solves)],
      ['Kernel', label(cost.kernel ?? 'none')],
    ]),
  );
}
