// Several jobs' costs, side by side.

import { table } from '../ui/controls.js';
import { el } from '../ui/dom.js';
import { UNKNOWN, bytes, count, label, number, percent, seconds } from '../ui/format.js';
import { cancelButton, isActive, progressBar, stateBadge } from './work.js';

/** @typedef {{job: Job, name: string, index: number, result?: Result}} Entry */

/**
 * A cost, and how many times the first job's it is.
 * @param {keyof Cost} key
 * @param {(value: number) => string} format
 * @returns {(entry: Entry, first: Entry) => import('../ui/dom.js').Child}
 */
function relative(key, format) {
  return (entry, first) => {
    const [value, base] = [entry, first].map(({ job }) =>
      Number(job.state === 'succeeded' && job.cost?.[key]),
    );
    return value
      ? [
          format(value),
          base > 0 && entry !== first && el('small', {}, `× ${number(value / base, 2)}`),
        ]
      : UNKNOWN;
  };
}

/** @type {[string, ReturnType<typeof relative>][]} */
const COLUMNS = [
  ['Wall time', relative('wall_seconds', seconds)],
  ['CPU time', relative('cpu_seconds', seconds)],
  ['Time a step', relative('seconds_per_step', seconds)],
  ['Peak memory', relative('peak_bytes', bytes)],
  ['Marches', ({ job }) => count(job.cost?.marches)],
  ['Steps', ({ job }) => count(job.cost?.steps)],
  ['Linear solves', ({ job }) => count(job.cost?.linear_solves)],
  ['Kernel', ({ job }) => label(job.cost?.kernel ?? UNKNOWN)],
  ['Tolerance', ({ job }) => percent(job.job.numerics?.tolerance)],
  [
    'Estimated error',
    ({ result }) => [
      percent(result?.error_estimate),
      result?.warnings.length ? el('small', {}, 'with warnings') : null,
    ],
  ],
];

/**
 * The table is rebuilt when a job ends; `update` moves a running job's progress in place.
 * @param {Entry[]} entries
 * @param {(entry: Entry) => string} without the address of the comparison less one job
 */
export function costTable(entries, without) {
  const states = new Map(entries.map(({ job }) => [job.id, el('span')]));
  /** @param {Job} job */
  function update(job) {
    states
      .get(job.id)
      ?.replaceChildren(job.state === 'running' ? progressBar(job) : stateBadge(job));
  }
  entries.forEach(({ job }) => update(job));
  const element = table(
    ['Job', 'State', ...COLUMNS.map(([title]) => title), 'Change'],
    entries.map((entry) => {
      const { job, name, index } = entry;
      const swatch = el('span', { class: 'swatch' });
      swatch.style.background = `var(--series-${index})`;
      return [
        [swatch, el('a', { href: `#/jobs/${job.id}` }, name)],
        states.get(job.id),
        ...COLUMNS.map(([, cell]) => cell(entry, entries[0])),
        (isActive(job) && cancelButton(job)) ||
          el('a', { href: without(entry), 'aria-label': `Leave out ${name}` }, 'Leave out'),
      ];
    }),
  );
  element.classList.add('costs');
  return { element, update };
}
