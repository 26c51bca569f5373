// Running one job by other methods, to compare them.

import { send } from '../api/client.js';
import { label } from '../ui/format.js';
import { toast } from '../ui/states.js';

const METHODS = ['owns-r', 'owns-p', 'pse'];

/** @param {Job} job */
export function rivalsOf({ method }) {
  return METHODS.filter((other) => other !== method);
}

/** @param {Job} job */
export function rivalsText(job) {
  return `Compare with ${new Intl.ListFormat('en-GB').format(rivalsOf(job).map(label))}`;
}

/**
 * Submits the job again by each rival that can do it, and opens the comparison.
 * @param {Job} job
 */
export async function compareMethods(job) {
  /** @type {Record<string, string>} */
  const ids = { [job.method]: job.id };
  // The cheapest first, so that it does not wait for a worker behind the dearest.
  for (const method of rivalsOf(job).toReversed()) {
    const request = { ...job.job, method };
    /** @type {Check} */
    const { valid, errors } = await send('POST', '/v1/check', request);
    if (valid) {
      ids[method] = (await send('POST', '/v1/jobs', request)).id;
    } else {
      toast(`${label(method)} was left out: ${errors[0].detail}`, 'warning');
    }
  }
  const jobs = [job.method, ...rivalsOf(job)].flatMap((method) => ids[method] ?? []);
  location.hash = `#/compare?jobs=${jobs}`;
}
