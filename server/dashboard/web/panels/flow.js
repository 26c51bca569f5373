// What was understood of an uploaded file, in pictures and in words.

import { get } from '../api/client.js';
import { curvePlot, points } from '../plot/curves.js';
import { planePlot, profilePlot } from '../plot/flow.js';
import { choice, facts } from '../ui/controls.js';
import { el, fill, uniqueId } from '../ui/dom.js';
import { count, label, number } from '../ui/format.js';

/** @param {Flow} flow */
export function flowTitle({ name, id }) {
  return name || `Flow ${id.slice(0, 6)}`;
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
  const plots = el('div', { class: 'stack' });
  /** @param {string} variable */
  function show(variable) {
    fill(
      plots,
      flow.grid.type === 'tensor' && planePlot(profiles, variable),
      el(
        'div',
        { class: 'pair' },
        profilePlot(profiles, variable),
        centreline &&
          curvePlot('Centreline', { title: 'x' }, { title: 'u on the centreline' }, [
            { label: '', data: points(centreline.x, centreline.u) },
          ]),
      ),
    );
  }
  const first = variables.includes('u') ? 'u' : variables[0];
  show(first);
  const variable = choice(
    uniqueId(),
    variables.map((name) => [name, label(name)]),
    first,
    show,
  );
  variable.ariaLabel = 'Variable';
  return [el('div', { class: 'toolbar' }, variable), plots];
}

/** @param {Flow} flow */
export function flowNotes({ notes }) {
  return notes.map(({ message }) => el('p', { class: 'note plain' }, message));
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
