// What jobs and sweeps have in common, in the queue and on their own pages.

import { send } from '../api/client.js';
import { mayChange, maySubmit } from '../api/session.js';
import { action, ask, heading } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { count, label, moment, percent, prettyJson } from '../ui/format.js';
import { curlButton } from './curl.js';

/**
 * @param {Work} work
 * @returns {work is Sweep}
 */
export function isSweep(work) {
  return 'members' in work;
}

/** @param {Work} work */
export function isActive({ state }) {
  return state === 'queued' || state === 'running';
}

/**
 * Its path, after "/v1" in the API and after "#" in the page.
 * @param {Work} work
 */
export function pathOf(work) {
  return `/${isSweep(work) ? 'sweeps' : 'jobs'}/${work.id}`;
}

/** @param {Work} work */
export function titleOf(work) {
  return work.name || `${label(work.flow_type)} #${work.id.replace(/^(\w{6})\w*/, '$1')}`;
}

/** @param {Work} work */
export function kindOf(work) {
  return [
    isSweep(work) && `Sweep of ${count(work.members)}`,
    label(work.flow_type),
    work.analysis !== 'march' && label(work.analysis),
    label(work.method),
  ]
    .filter(Boolean)
    .join(' · ');
}

/** Units of length that have a name, in metres. */
const UNITS = new Map([
  [1, ' (m)'],
  [0.01, ' (cm)'],
  [0.001, ' (mm)'],
]);

/**
 * @param {Json} job a job's document
 * @returns {Axes}
 */
export function axesOf({ flow = {} }) {
  if (flow.type === 'jet') {
    return { x: 'x/D', y: 'r/D' };
  }
  const unit = UNITS.get(flow.length_unit ?? (flow.unit_reynolds && 1)) ?? '';
  return { x: `x${unit}`, y: (flow.geometry === 'axisymmetric' ? 'r' : 'y') + unit };
}

/** @param {Work} work */
export function stateBadge(work) {
  const stopping = work.cancel_requested && isActive(work);
  return el('span', { class: `badge ${work.state}` }, stopping ? 'Stopping' : label(work.state));
}

/** @param {Work} work */
export function progressBar(work) {
  return el(
    'span',
    { class: 'progress' },
    el('progress', { value: work.progress ?? 0, max: 1, 'aria-label': 'Progress' }),
    el('span', { class: 'muted' }, percent(Math.floor(100 * work.progress) / 100)),
  );
}

/** @param {Work} work */
export function cancelButton(work) {
  return (
    mayChange(work) &&
    action('Cancel', () => send('POST', `/v1${pathOf(work)}/cancel`), {
      'aria-label': `Cancel ${titleOf(work)}`,
    })
  );
}

/**
 * Asks, deletes, and goes to the list.
 * @param {string} title
 * @param {string} path
 * @param {string} list
 */
export function deleteButton(title, path, list) {
  return action(
    'Delete',
    async () => {
      const warning = el('p', {}, 'It will be gone for everyone, and cannot be brought back.');
      if ((await ask(`Delete “${title}”?`, warning, ['Keep', 'Delete'])) === 'Delete') {
        await send('DELETE', `/v1${path}`);
        location.hash = list;
      }
    },
    { class: 'danger' },
  );
}

/**
 * The request that would run it again.
 * @param {Work} work
 * @returns {Json}
 */
export function requestOf(work) {
  if (!isSweep(work)) {
    return work.job;
  }
  const { name, description, job, vary, n_critical } = work;
  return { ...(name && { name }), ...(description && { description }), job, vary, n_critical };
}

/** @param {Work} work */
export function requestCard(work) {
  return el(
    'details',
    { class: 'card' },
    el('summary', {}, 'The request'),
    el('pre', { class: 'code' }, prettyJson(requestOf(work))),
  );
}

/**
 * The head of its page. `update` takes its later states, while it runs.
 * @param {Work} work
 * @param {import('../ui/dom.js').Child} [firstActions]
 */
export function workHeading(work, firstActions) {
  const sweep = !isSweep(work) && work.sweep;
  const again = `#/run?${isSweep(work) ? 'sweep' : 'job'}=${work.id}`;
  const badge = el('span', {}, stateBadge(work));
  const detail = [
    badge,
    [kindOf(work), work.owner, moment(work.created)].join(' · '),
    sweep && ' · ',
    sweep && el('a', { href: `#/sweeps/${sweep}` }, 'Its sweep'),
  ];
  const element = heading(
    titleOf(work),
    detail,
    firstActions,
    maySubmit() && el('a', { class: 'button', href: again }, 'Run again with changes'),
    curlButton(() => requestOf(work)),
    isActive(work)
      ? cancelButton(work)
      : mayChange(work) && !sweep && deleteButton(titleOf(work), pathOf(work), '#/queue'),
  );
  return { element, update: (/** @type {Work} */ latest) => fill(badge, stateBadge(latest)) };
}
