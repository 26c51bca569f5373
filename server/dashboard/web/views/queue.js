// The lab's jobs and sweeps, live.

import { get } from '../api/client.js';
import { follow } from '../api/events.js';
import { schemaOfJobs } from '../form/schema.js';
import { exampleCards } from '../panels/examples.js';
import { workTable } from '../panels/work-table.js';
import { remember, withQuery } from '../ui/address.js';
import { action, heading, labelled, select } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { bytes, count, label } from '../ui/format.js';
import { paced } from '../ui/pace.js';
import { deferred, empty, failed, loading } from '../ui/states.js';

const PAGE = 50;
const MOST = 1000;
const STATES = ['queued', 'running', 'succeeded', 'failed', 'cancelled'];

/** @typedef {Record<'name' | 'state' | 'owner' | 'method' | 'analysis', string>} Filters */

/**
 * The API's filters, for work that arrives by event.
 * @param {Work} work
 * @param {Filters} filters
 */
function matches(work, { name, state, owner, method, analysis }) {
  return (
    (work.name ?? '').toLowerCase().includes(name.toLowerCase()) &&
    (!state || state.split(',').includes(work.state)) &&
    (!owner || work.owner === owner) &&
    (!method || work.method === method) &&
    (!analysis || work.analysis === analysis)
  );
}

/**
 * @param {Filters} filters changed in place
 * @param {() => void} change
 * @param {AbortSignal} signal
 */
async function filterBar(filters, change, signal) {
  const [usage, { properties = {} }] = await Promise.all([
    get('/v1/usage', signal),
    schemaOfJobs(),
  ]);
  /** @type {(key: keyof Filters, value: string) => void} */
  const set = (key, value) => {
    filters[key] = value;
    remember({ [key]: value });
    change();
  };
  /** @type {(key: keyof Filters, options: [string, string][]) => HTMLElement} */
  const filter = (key, options) =>
    labelled(
      label(key),
      select([['', 'Any'], ...options], filters[key], (value) => set(key, value), { name: key }),
    );
  /** @type {(values?: string[]) => [string, string][]} */
  const named = (values = []) => values.map((value) => [value, label(value)]);
  const search = el('input', {
    type: 'search',
    name: 'name',
    value: filters.name,
    oninput: () => set('name', search.value),
  });
  return el(
    'div',
    { class: 'toolbar filters', role: 'search' },
    labelled('Name', search),
    filter('state', [['queued,running', 'Queued or running'], ...named(STATES)]),
    filter(
      'owner',
      usage.members.map((/** @type {Member} */ { name }) => [name, name]),
    ),
    filter('method', named(properties.method.enum)),
    filter('analysis', named(properties.analysis.enum)),
  );
}

/** @param {Json} status */
function tiles({ counts, workers, stored_bytes: stored }) {
  return [
    ['Running', count(counts.running)],
    ['Queued', count(counts.queued)],
    ['Succeeded', count(counts.succeeded)],
    ['Failed', count(counts.failed)],
    ['Workers', count(workers)],
    ['Stored', bytes(stored)],
  ].map(([name, value]) => el('div', {}, el('dt', {}, name), el('dd', {}, value)));
}

/** @param {boolean} filtered */
function nothingToShow(filtered) {
  if (filtered) {
    return empty(
      'Nothing matches',
      'Work that matches will appear here as it is submitted.',
      el('a', { class: 'button', href: '#/queue' }, 'Clear the filters'),
    );
  }
  return [
    empty('No jobs yet', 'Start from an example: most take well under a second.'),
    deferred('Loading the examples…', exampleCards),
  ];
}

/** @param {Page} page */
export async function queueView({ root, query, signal }) {
  const filters = /** @type {Filters} */ (
    Object.fromEntries(
      ['name', 'state', 'owner', 'method', 'analysis'].map((key) => [key, query.get(key) ?? '']),
    )
  );
  /** @type {Map<string, Work>} */
  let known = new Map();
  /** @type {Map<string, Work | null>} Events since the lists were last asked for: they are newer. */
  const news = new Map();
  let [limit, more, foot] = [PAGE, false, ''];

  const chosen = new Set();
  const compare = el('a', { class: 'button', hidden: true });
  const table = workTable(chosen, () =>
    Object.assign(compare, {
      hidden: !chosen.size,
      href: `#/compare?jobs=${[...chosen]}`,
      text: `Compare ${chosen.size}`,
    }),
  );
  const status = el('dl', { class: 'tiles' });
  const footer = el('div', { class: 'stack' }, loading('Loading the queue…'));
  const older = action('Show older', () => {
    limit += Math.min(limit, MOST - limit);
    return load();
  });

  function show() {
    news.forEach((work, id) =>
      work && matches(work, filters) ? known.set(id, work) : known.delete(id),
    );
    const list = [...known.values()].sort((a, b) => b.created.localeCompare(a.created));
    more ||= list.length > limit;
    list.splice(limit).forEach(({ id }) => known.delete(id));
    table.show(list);
    const filtered = Object.values(filters).some(Boolean);
    const next = JSON.stringify([list.length > 0, filtered, more, limit]);
    if (foot !== next) {
      foot = next;
      fill(
        footer,
        list.length
          ? more &&
              (limit < MOST ? older : el('p', { class: 'caption' }, 'Filter to find older work.'))
          : nothingToShow(filtered),
      );
    }
  }

  /** @param {unknown} error */
  function fail(error) {
    foot = '';
    fill(footer, failed(error));
  }

  let reading = 0;
  const load = paced(
    async () => {
      reading++;
      const [jobs, sweeps] = await Promise.all(
        ['jobs', 'sweeps'].map((kind) =>
          get(withQuery(`/v1/${kind}`, { ...filters, limit }), signal),
        ),
      ).finally(() => reading--);
      known = new Map([...jobs.jobs, ...sweeps.sweeps].map((work) => [work.id, work]));
      more = Boolean(jobs.next ?? sweeps.next);
      show();
    },
    150,
    fail,
  );
  const loadStatus = paced(
    async () => fill(status, tiles(await get('/v1/status', signal))),
    1000,
    () => fill(status),
  );

  fill(
    root,
    heading(
      'Queue',
      'Everything that the lab has submitted, newest first.',
      compare,
      el('a', { class: 'button primary', href: '#/run' }, 'New job'),
    ),
    status,
    el('section', { class: 'card' }, await filterBar(filters, load, signal), table.element, footer),
  );
  await follow('/v1/events', signal, (event, data) => {
    if (!reading || event === 'reset') {
      news.clear();
    }
    if (event === 'reset') {
      load();
    } else {
      news.set(data.id, event === 'deleted' ? null : data);
      show();
    }
    loadStatus();
  });
}
