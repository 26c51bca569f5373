// What is being edited. A draft always has the form of a sweep, {job, vary}; without `vary` it is
// submitted as its job alone.

import { get, send } from '../api/client.js';
import { examples } from '../panels/examples.js';
import { requestOf } from '../panels/work.js';
import { isObject, withoutDefaults } from './schema.js';

/**
 * A sweep goes by its job's name, so that the form has one place for it.
 * @param {Json} request
 * @returns {Json}
 */
export function toDraft(request) {
  if (!('vary' in request)) {
    return { job: request };
  }
  const { name, description, job, ...rest } = request;
  return { job: { ...job, ...(name && { name }), ...(description && { description }) }, ...rest };
}

/** @param {Json} draft */
export function toRequest(draft) {
  return 'vary' in draft ? draft : draft.job;
}

/**
 * A job for an uploaded flow. The physics that a file does not hold is left to be asked for.
 * @param {Flow} flow
 * @param {Json} job kept, if it is for an upload already
 */
export function jobFor({ id, name, extent }, job = {}) {
  if (job.flow?.type === 'upload') {
    return { ...job, flow: { ...job.flow, id } };
  }
  const x = extent.x ? { start: extent.x[0], end: extent.x[1] } : {};
  return {
    ...(name && { name }),
    flow: { type: 'upload', id },
    wave: {},
    x,
    inlet: { type: 'mode' },
  };
}

/**
 * A stored job always names its method. If that is the one it would be given, it is left to be
 * chosen again, so that it suits whatever the job is changed into.
 * @param {Json} job
 * @param {AbortSignal} signal
 */
async function withoutChosenMethod(job, signal) {
  const { method, ...unnamed } = job;
  /** @type {Check} */
  const check = await send('POST', '/v1/check', unnamed, signal);
  return check.job?.method === method ? unnamed : job;
}

/**
 * The draft that an address names: an example, an earlier job or sweep, or an uploaded flow. Edits
 * are kept in the browser's history, so a reload or Back finds them again.
 * @param {Schema} schema
 * @param {Page} page
 * @returns {Promise<Json>}
 */
export async function startingDraft(schema, { query, signal }) {
  if (isObject(history.state?.draft)) {
    return history.state.draft;
  }
  /** @type {(kind: string) => Promise<any>} */
  const read = (kind) => get(`/v1/${kind}s/${encodeURIComponent(query.get(kind) ?? '')}`, signal);
  if (query.has('job')) {
    const { job, sweep } = await read('job');
    const stated = withoutDefaults(schema, sweep ? { ...job, output: {} } : job);
    return { job: await withoutChosenMethod(stated, signal) };
  }
  if (query.has('sweep')) {
    return toDraft(requestOf(await read('sweep')));
  }
  if (query.has('flow')) {
    return { job: jobFor(await read('flow')) };
  }
  const all = await examples();
  return toDraft((all.find(({ id }) => id === (query.get('example') ?? 'jet')) ?? all[0]).request);
}
