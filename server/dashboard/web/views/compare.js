// Jobs side by side: their costs, their curves and their fields.

import { get } from '../api/client.js';
import { follow } from '../api/events.js';
import { maySubmit } from '../api/session.js';
import { costTable } from '../panels/costs.js';
import { fieldPanel } from '../panels/field.js';
import { overlays } from '../panels/overlays.js';
import { rivalsButton } from '../panels/rivals.js';
import { workTable } from '../panels/work-table.js';
import { isActive, titleOf, axesOf } from '../panels/work.js';
import { currentAddress, withQuery } from '../ui/address.js';
import { action, card, heading, select } from '../ui/controls.js';
import { el, fill } from '../ui/dom.js';
import { label, moment } from '../ui/format.js';
import { empty } from '../ui/states.js';

/** @import { Entry } from '../panels/costs.js' */

const MOST_JOBS = 8;
const MOST_FIELDS = 4;

/** @param {string[]} ids */
function addressOf(ids) {
  return withQuery('#/compare', { jobs: ids.join() });
}

/**
 * The shortest names that tell the jobs apart.
 * @param {Job[]} jobs
 */
function namesOf(jobs) {
  const alike = new Set(jobs.map(({ name }) => name)).size === 1 && jobs.length > 1;
  /** @type {((job: Job) => string)[]} */
  const ways = [
    alike ? ({ method }) => label(method) : titleOf,
    (job) => `${titleOf(job)} (${label(job.method)})`,
  ];
  return (
    ways.map((way) => jobs.map(way)).find((names) => new Set(names).size === jobs.length) ??
    jobs.map((job) => `${titleOf(job)} (${job.id.replace(/^(\w{6})\w*/, '$1')})`)
  );
}

/**
 * @param {HTMLElement} root
 * @param {Job[]} recent
 */
function chooser(root, recent) {
  const chosen = new Set();
  const go = action('Compare', () => location.assign(addressOf([...chosen])), {
    class: 'primary',
    disabled: true,
  });
  const list = workTable(chosen, () => {
    go.disabled = !chosen.size;
  });
  list.show(recent);
  fill(
    root,
    heading(
      'Compare',
      `Tick up to ${MOST_JOBS} jobs, to overlay their curves and set their costs side by side.`,
      go,
    ),
    el(
      'div',
      { class: 'card' },
      list.element,
      !recent.length &&
        empty(
          'Nothing to compare yet',
          'Run a job, and then choose “Compare with OWNS-P and PSE” on its page.',
          el('a', { class: 'button', href: '#/run' }, 'New job'),
        ),
    ),
  );
}

/**
 * @param {Entry[]} entries
 * @param {Page} page
 */
function figures(entries, page) {
  const finished = entries.flatMap(({ result, ...entry }) =>
    result ? [{ ...entry, result }] : [],
  );
  const titles = entries.map(({ job }) => axesOf(job.job));
  const axes = titles.every(({ x }) => x === titles[0].x) ? titles[0] : { x: 'x', y: 'y' };
  const sources = finished
    .filter(({ job }) => job.has_fields && job.analysis === 'march')
    .slice(0, MOST_FIELDS)
    .map(({ name, job }) => ({ title: name, job: job.id }));
  /** @type {(tone: string, name: string, text: string) => HTMLElement} */
  const note = (tone, name, text) =>
    el('p', { class: `note ${tone}` }, el('strong', {}, `${name}: `), text);
  return [
    ...entries.map(({ job, name }) => job.error && note('bad', name, job.error.message)),
    ...finished.flatMap(({ name, result }) =>
      result.warnings.map(({ message }) => note('warning', name, message)),
    ),
    ...overlays(finished, axes, page.query),
    sources.length > 0 && fieldPanel('Fields', sources, { variable: 'p', axes }, page),
  ];
}

/** @param {Page} page */
export async function compareView(page) {
  const { root, query, signal } = page;
  const ids = [...new Set(query.get('jobs')?.match(/[\w-]+/g))].slice(0, MOST_JOBS);
  /** @type {Job[]} */
  const recent = (await get('/v1/jobs?state=succeeded', signal)).jobs;
  if (!ids.length) {
    chooser(root, recent);
    return;
  }
  /** @type {Map<string, Result>} */
  const results = new Map();
  const [costs, plots] = [el('div'), el('div', { class: 'stack comparison' })];
  let showing = new AbortController();

  async function load() {
    /** @type {Job[]} */
    const jobs = await Promise.all(ids.map((id) => get(`/v1/jobs/${id}`, signal)));
    await Promise.all(
      jobs
        .filter(({ id, state }) => state === 'succeeded' && !results.has(id))
        .map(async ({ id }) => results.set(id, await get(`/v1/jobs/${id}/result`, signal))),
    );
    const names = namesOf(jobs);
    const entries = jobs.map((job, index) => ({
      job,
      index,
      name: names[index],
      result: results.get(job.id),
    }));
    const table = costTable(entries, ({ job }) => addressOf(ids.filter((id) => id !== job.id)));
    showing.abort();
    showing = new AbortController();
    fill(costs, table.element);
    fill(
      plots,
      figures(entries, {
        ...page,
        query: currentAddress().query,
        signal: AbortSignal.any([signal, showing.signal]),
      }),
    );
    return { jobs, update: table.update };
  }

  let shown = await load();
  const [first] = shown.jobs;
  /** @type {[string, string][]} */
  const others = recent
    .filter(({ id }) => !ids.includes(id))
    .map((job) => [job.id, `${titleOf(job)} · ${label(job.method)} · ${moment(job.created)}`]);
  let added = others[0]?.[0];
  const alike = shown.jobs.every(({ name }) => name === first.name);
  fill(
    root,
    heading(
      'Compare',
      alike ? first.name : `${ids.length} jobs`,
      ids.length === 1 && maySubmit() && rivalsButton(first),
      ids.length < MOST_JOBS &&
        others.length > 0 && [
          select(others, added, (id) => (added = id), {
            'aria-label': 'Another job',
            class: 'short-list',
          }),
          action('Add', () => location.assign(addressOf([...ids, added]))),
        ],
    ),
    card('Cost', costs),
    plots,
  );
  if (shown.jobs.some(isActive)) {
    await follow('/v1/events', signal, async (event, job) => {
      const waiting = shown.jobs.filter(isActive).map(({ id }) => id);
      if (event === 'job' && waiting.includes(job.id) && isActive(job)) {
        shown.update(job);
      } else if (event === 'reset' ? waiting.length : waiting.includes(job.id)) {
        shown = await load();
      }
    });
  }
}
