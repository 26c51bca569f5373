// The members of a sweep, a page at a time.

import { get } from '../api/client.js';
import { valuesText } from '../plot/study.js';
import { action, table } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { count, label, number, percent } from '../ui/format.js';

const PAGE = 25;

/**
 * @param {string} sweep
 * @param {StudyMember} member
 */
function memberRow(
  sweep,
  { index, values, state, error, max_n: n, gains, error_estimate: estimate, warnings },
) {
  return [
    [
      el('a', { href: `#/jobs/${sweep}-${index}` }, valuesText(values)),
      el('small', {}, state === 'failed' ? error?.message : warnings?.map(label).join('; ')),
    ],
    el('span', { class: `badge ${state === 'pending' ? 'queued' : state}` }, label(state)),
    number(gains?.[0] ?? n, 3),
    percent(estimate),
  ];
}

/**
 * @param {Sweep} sweep
 * @param {AbortSignal} signal
 */
export function memberList({ id, members: total, analysis }, signal) {
  let offset = 0;
  const rows = el('div');
  const position = el('span', { class: 'muted' });
  /** @type {(step: number) => () => Promise<void>} */
  const turn = (step) => () => {
    offset += step;
    return load();
  };
  const [previous, next] = [action('Previous', turn(-PAGE)), action('Next', turn(PAGE))];

  async function load() {
    const first = offset;
    /** @type {Study} */
    const { members } = await get(
      `/v1/sweeps/${id}/result?points=2&levels=0&limit=${PAGE}&offset=${first}`,
      signal,
    );
    if (first === offset) {
      fill(
        rows,
        table(
          ['Member', 'State', analysis === 'resolvent' ? 'First gain' : 'Largest N', 'Error'],
          members.map((member) => memberRow(id, member)),
        ),
      );
      position.textContent = `${first + 1} to ${first + members.length} of ${count(total)}`;
      previous.disabled = first === 0;
      next.disabled = first + PAGE >= total;
    }
  }

  const pager = total > PAGE && el('div', { class: 'actions' }, previous, next, position);
  return { content: [rows, pager], load };
}
