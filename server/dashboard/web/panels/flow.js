// What was understood of an uploaded file, in pictures and in words.

import { get } from '../api/client.js';
import { curvePlot, points, range } from '../plot/curves.js';
import { layerOf, planePlot, profilePlot } from '../plot/flow.js';
import { choice, facts } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { count, label, number } from '../ui/format.js';

/** @param {Flow} flow */
export function flowTitle({ name, id }) {
  return name || `Flow #${id.slice(0, 6)}`;
}

/** @param {Flow} flow */
export function gridText({ grid: { type, stations, points: total } }) {
  if (type === 'tensor') {
    return `${count(stations)} × ${count(total / stations)}`;
  }
  return `${stations} ${stations === 1 ? 'profile' : 'profiles'}, ${count(total)} points`;
}

/** @param {number[] | null} ends */
export function extentText(ends) {
  return ends ? `${number(ends[0])} to ${number(ends[1])}` : 'any (parallel)';
}

/**
 * @param {Flow} flow
 * @param {AbortSignal} signal
 */
export async function flowPictures(flow, signal) {
  /** @type {Preview} */
  const preview = await get(`/v1/flows/${flow.id}/preview?stations=120&points=240`, signal);
  const { variables, profiles, centreline } = preview;
  const plots = el('div', { class: 'pair' });
  const view = { variable: variables.includes('u') ? 'u' : variables[0], span: 'layer' };

  /** @param {Partial<typeof view>} changes */
  function show(changes) {
    const { variable, span } = Object.assign(view, changes);
    const value = { title: `${flow.kind === 'mean' ? 'Mean' : 'Amplitude of'} ${label(variable)}` };
    const ends =
      span === 'layer' ? layerOf(profiles, variable) : range(profiles.flatMap(({ y }) => y));
    const y = { title: 'y', ...ends };
    fill(
      plots,
      profiles.length > 1 && planePlot(profiles, variable, value, y),
      profilePlot(profiles, variable, value, y),
      centreline &&
        curvePlot('Centreline', { title: 'x' }, { title: 'u on the centreline' }, [
          { label: '', data: points(centreline.x, centreline.u) },
        ]),
    );
  }

  show({});
  return [
    el(
      'div',
      { class: 'toolbar' },
      choice(
        'Variable',
        variables.map((name) => [name, label(name)]),
        view.variable,
        (variable) => show({ variable }),
      ),
      choice(
        'Range of y',
        [
          ['layer', 'The layer'],
          ['all', 'All of y'],
        ],
        view.span,
        (span) => show({ span }),
      ),
    ),
    plots,
    profiles.length > 1 &&
      el(
        'p',
        { class: 'caption' },
        'The file’s own values. The map joins profiles linearly; a march does so smoothly.',
      ),
  ];
}

/** @param {Flow} flow */
export function flowNotes({ notes }) {
  return el(
    'ul',
    { class: 'notes' },
    notes.map(({ message, doubt }) =>
      el('li', {}, doubt && el('strong', {}, 'In doubt: '), message),
    ),
  );
}

/** @param {Flow} flow */
export function flowFacts(flow) {
  /** @type {[string, string][]} */
  const scales = Object.entries(flow.scales)
    .filter(([, { source }]) => source !== 'none')
    .map(([name, { value, source }]) => [`${label(name)} scale`, `${number(value)} (${source})`]);
  return [
    facts([
      ['Holds', flow.kind === 'mean' ? 'A mean flow' : 'A disturbance'],
      ['Format', label(flow.format) + (flow.gzip ? ', gzipped' : '')],
      ['Grid', gridText(flow)],
      ['x', extentText(flow.extent.x)],
      ['y', extentText(flow.extent.y)],
      ...scales,
    ]),
    el('h3', {}, 'Columns'),
    el(
      'div',
      { class: 'chips' },
      flow.columns.map(({ name, role }) =>
        el('code', { class: role ? null : 'muted' }, `${name} → ${role ?? 'not used'}`),
      ),
    ),
  ];
}
