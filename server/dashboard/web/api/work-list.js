// The newest jobs and sweeps that pass some filters, kept up to date by events.

import { withQuery } from '../ui/address.js';
import { get } from './client.js';

const PAGE = 50;
const MOST = 1000;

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

export class WorkList {
  /** @type {Work[]} Newest first. */
  items = [];
  limit = PAGE;
  /** Whether there is older work than this. */
  more = false;
  /** @type {Map<string, Work | null> | null} What has happened while the lists are being read. */
  meanwhile = null;

  /** @param {Filters} filters read again by every load */
  constructor(filters) {
    this.filters = filters;
  }

  get longest() {
    return this.limit === MOST;
  }

  lengthen() {
    this.limit = Math.min(2 * this.limit, MOST);
  }

  /**
   * One at a time.
   * @param {AbortSignal} signal
   */
  async load(signal) {
    const query = { ...this.filters, limit: this.limit };
    const news = (this.meanwhile = new Map());
    const [jobs, sweeps] = await Promise.all(
      ['jobs', 'sweeps'].map((kind) => get(withQuery(`/v1/${kind}`, query), signal)),
    ).finally(() => (this.meanwhile = null));
    this.more = Boolean(jobs.next ?? sweeps.next);
    this.keep([...jobs.jobs, ...sweeps.sweeps]);
    news.forEach((work, id) => this.change(id, work));
  }

  /**
   * @param {string} id
   * @param {Work | null} work null when it has been deleted
   */
  change(id, work) {
    this.meanwhile?.set(id, work);
    const stays = work && matches(work, this.filters) ? [work] : [];
    const known = this.items.some((item) => item.id === id);
    const others = this.items.flatMap((item) => (item.id === id ? stays : [item]));
    this.keep(known ? others : [...stays, ...others]);
  }

  /** @param {Work[]} items */
  keep(items) {
    this.more ||= items.length > this.limit;
    this.items = items.sort((a, b) => b.created.localeCompare(a.created)).slice(0, this.limit);
  }
}
