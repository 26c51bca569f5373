// A table of jobs and sweeps that changes in place, so that focus and a click are never lost.

import { el, fill } from '../ui/dom.js';
import { moment, seconds } from '../ui/format.js';
import {
  cancelButton,
  isActive,
  isSweep,
  kindOf,
  pathOf,
  progressBar,
  stateBadge,
  titleOf,
} from './work.js';

/** @param {Work} work */
export function isComparable(work) {
  return !isSweep(work) && work.state === 'succeeded';
}

/**
 * @param {Work} first the work as it is first seen
 * @param {(id: string, chosen: boolean) => void} choose
 * @param {boolean} chosen
 */
function workRow(first, choose, chosen) {
  const box = el('input', {
    type: 'checkbox',
    checked: chosen,
    'aria-label': `Choose ${titleOf(first)} to compare`,
    onchange: () => choose(first.id, box.checked),
  });
  const [state, time] = [el('td'), el('td', { class: 'wide numeric' })];
  const cancel = cancelButton(first);
  const row = el(
    'tr',
    { 'data-id': first.id },
    el('td', { class: 'tight' }, box),
    el(
      'td',
      { class: 'name' },
      el('a', { href: `#${pathOf(first)}` }, titleOf(first)),
      el('small', {}, kindOf(first), el('span', { class: 'narrow' }, ` · ${first.owner}`)),
    ),
    el('td', { class: 'wide' }, first.owner),
    state,
    el('td', { class: 'wide muted' }, moment(first.created)),
    time,
    el('td', { class: 'tight' }, cancel),
  );
  /** @param {Work} work */
  function update(work) {
    box.hidden = !isComparable(work);
    if (cancel) {
      cancel.hidden = !isActive(work);
    }
    fill(state, stateBadge(work), work.state === 'running' && progressBar(work));
    state.title = (!isSweep(work) && (work.error?.message ?? work.stage)) || '';
    time.textContent = seconds(work.cost?.wall_seconds);
  }
  return { row, update };
}

/**
 * @param {Set<string>} chosen the ids that are ticked, which it keeps up to date
 * @param {() => void} change called when they change
 */
export function workTable(chosen, change) {
  /** @type {Map<string, ReturnType<typeof workRow> & {work?: Work}>} */
  const rows = new Map();
  const body = el('tbody');
  /** @type {(text: string, kind?: string) => HTMLElement} */
  const head = (text, kind) => el('th', { scope: 'col', class: kind }, text);
  /** @type {(text: string) => HTMLElement} */
  const unseen = (text) => el('th', { scope: 'col' }, el('span', { class: 'unseen' }, text));
  const element = el(
    'table',
    { class: 'work' },
    el(
      'thead',
      {},
      el(
        'tr',
        {},
        unseen('Compare'),
        head('Name'),
        head('Owner', 'wide'),
        head('State', 'state-column'),
        head('Submitted', 'wide'),
        head('Time', 'wide numeric'),
        unseen('Cancel'),
      ),
    ),
    body,
  );

  /** @type {(id: string, on: boolean) => void} */
  function choose(id, on) {
    chosen[on ? 'add' : 'delete'](id);
    change();
  }

  /** @param {Work[]} list */
  function show(list) {
    const ids = new Set(list.map(({ id }) => id));
    for (const [id, { row }] of rows) {
      if (!ids.has(id)) {
        row.remove();
        rows.delete(id);
      }
    }
    let next = body.firstElementChild;
    for (const work of list) {
      const entry = rows.get(work.id) ?? workRow(work, choose, chosen.has(work.id));
      if (rows.get(work.id)?.work !== work) {
        entry.update(work);
        rows.set(work.id, { ...entry, work });
      }
      if (entry.row === next) {
        next = next.nextElementSibling;
      } else {
        body.insertBefore(entry.row, next);
      }
    }
    element.hidden = !list.length;
  }

  return { element, show };
}
