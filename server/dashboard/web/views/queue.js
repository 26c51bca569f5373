// The lab's jobs and sweeps, live.

import { get } from '../api/client.js';
import { follow } from '../api/events.js';
import { WorkList } from '../api/work-list.js';
import { schemaOfJobs } from '../form/schema.js';
import { exampleCards } from '../panels/examples.js';
import { workTable } from '../panels/work-table.js';
import { remember } from '../ui/address.js';
import { action, heading, labelled, select } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { bytes, count, label } from '../ui/format.js';
import { paced } from '../ui/pace.js';
import { deferred, empty, failed, loading } from '../ui/states.js';

const FILTERS = ['name', 'state', 'owner', 'method', 'analysis'];
const STATES = ['queued', 'running', 'succeeded', 'failed', 'cancelled'];

/** @import { Filters } from '../api/work-list.js' */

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
    filter('method', named(properties.method.enum?.filter((name) => name !== 'auto'))),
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
    Object.fromEntries(FILTERS.map((key) => [key, query.get(key) ?? '']))
  );
  const list = new WorkList(filters);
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
  const pause = el('p', { class: 'note bad', role: 'alert', hidden: true });
  const footer = el('div', { class: 'stack' }, loading('Loading the queue…'));
  const older = action('Show older', () => {
    list.lengthen();
    return load();
  });
  /** What the footer was drawn for, so that events do not redraw it under the user. */
  let drawnFor = '';

  function show() {
    const { items, more, longest } = list;
    const filtered = Object.values(filters).some(Boolean);
    const situation = [items.length > 0, filtered, more, longest].join();
    table.show(items);
    if (drawnFor !== situation) {
      drawnFor = situation;
      const onward = longest ? el('p', { class: 'caption' }, 'Filter to find older work.') : older;
      fill(footer, items.length ? more && onward : nothingToShow(filtered));
    }
  }

  const load = paced(
    () => list.load(signal).then(show),
    150,
    (error) => {
      drawnFor = '';
      fill(footer, failed(error));
    },
  );
  const loadStatus = paced(
    async () => {
      const now = await get('/v1/status', signal);
      fill(status, tiles(now));
      Object.assign(pause, { hidden: !now.paused, textContent: now.paused?.message ?? '' });
    },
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
    pause,
    status,
    el('section', { class: 'card' }, await filterBar(filters, load, signal), table.element, footer),
  );
  await follow('/v1/events', signal, (event, data) => {
    if (event === 'reset') {
      load();
    } else {
      list.change(data.id, event === 'deleted' ? null : data);
      show();
    }
    loadStatus();
  });
}
